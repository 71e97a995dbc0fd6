"""What a witness keeps: numbered checkpoints, each of which `tsr verify` takes as it is, and its alarms."""

import re
from datetime import UTC, datetime
from itertools import count
from pathlib import Path
from typing import NamedTuple

from projections.sealing.checkpoint import Checkpoint, parse_checkpoint
from register.kernel.errors import Unreadable
from register.store.files import new_file

_NAME = re.compile(r"checkpoint-([0-9]+)\.txt")
_THROUGH = re.compile(rb"^Through: ([0-9]{1,19})\r?$", re.MULTILINE)


class Kept(NamedTuple):
    number: int
    checkpoint: Checkpoint
    through: int  # the id of its last event, which says where to read on from, and proves nothing


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path
        path.mkdir(parents=True, exist_ok=True)

    def last(self) -> Kept | None:
        numbered = {int(found[1]): each for each in self.path.iterdir() if (found := _NAME.fullmatch(each.name))}
        if not numbered:
            return None
        content = (file := numbered[max(numbered)]).read_bytes()
        try:
            if not (through := _THROUGH.search(content)):
                raise Unreadable("It has no line that begins `Through:`.")
            return Kept(max(numbered), parse_checkpoint(content), int(through[1]))
        except Unreadable as error:
            raise Unreadable(f"{file} is damaged. {error} Move it away to go on from the one before.") from error

    def keep(self, kept: Kept, now: datetime, standing: str) -> Path:
        """A number is used once, so two witnesses on one folder cannot both go on from the same checkpoint."""
        heading = f"Witnessed: {_utc(now)}\nStanding: {standing}\nThrough: {kept.through}\n\n"
        with new_file(path := self.path / f"checkpoint-{kept.number:06}.txt", 0o644) as draft:
            draft.write_bytes(heading.encode() + kept.checkpoint.as_file())
        return path

    def alarms(self) -> list[Path]:
        return sorted(self.path.glob("ALARM-*.txt"))

    def raise_alarm(self, now: datetime, why: str, exhibit: str) -> Path:
        path = next(x for number in count(1) if not (x := self.path / f"ALARM-{number:06}.txt").exists())
        with new_file(path, 0o644) as draft:
            draft.write_text(f"Raised: {_utc(now)}\n{why}\n\n{exhibit}\n", encoding="utf-8", errors="replace")
        return path


def _utc(time: datetime) -> str:
    return time.astimezone(UTC).isoformat(timespec="seconds")
