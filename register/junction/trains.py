"""The trains that a station has on its hands: approaching it, or standing in it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

from register.kernel.vocabulary import Category
from register.section.model.state import PastTrain, Section
from register.section.running.rules import is_expected
from register.section.running_lines.claims import own_claims
from register.station.state import Station

# Where no running lines are listed, nobody logs that a train has ended its run. It is forgotten after this long.
PRESUMED_GONE_AFTER = timedelta(hours=2)


@dataclass(frozen=True)
class Calling:
    train: str
    category: Category | None
    state: Literal["approaching", "standing"]
    section: str | None  # by which it comes, or came
    line: str | None
    since: datetime | None


def trains_at(station: Station, sections: Sequence[Section], clock: datetime) -> list[Calling]:
    standing = [
        Calling(x.train, x.category, "standing", x.came_by and x.came_by[0], x.line, x.since) for x in station.standing
    ]
    seen = {} if station.lines else {each.train: each for each in _last_seen(station, sections, clock)}
    standing += [each for train, each in seen.items() if all(train != placed.train for placed in station.standing)]
    return standing + [each for section in sections for each in _approaching(section, station.code)]


def _approaching(section: Section, code: str) -> Iterator[Calling]:
    for m in section.movements:
        if is_expected(section, m, code) and m.category != "testing" and not (m.pushing_back and m.receiver == code):
            line = next((each.line for each in own_claims(section, code) if each.name == m.train), None)
            yield Calling(m.train, m.category, "approaching", section.id, line or None, m.entered_at)


def _last_seen(station: Station, sections: Sequence[Section], clock: datetime) -> Iterator[Calling]:
    """Those of each section's last three trains that came in here, and are known not to have gone on."""
    for section in sections:
        for past in section.last_trains:
            if (past.sender == station.code) != past.returned or clock - past.came_out_at > PRESUMED_GONE_AFTER:
                continue
            removed = any(
                x.train.upper() == past.train.upper() and x.at >= past.came_out_at for x in station.departures
            )
            if not (removed or any(_may_have_taken(each, station.code, section, past) for each in sections)):
                yield Calling(past.train, past.category, "standing", section.id, None, past.came_out_at)


def _may_have_taken(section: Section, code: str, came_by: Section, past: PastTrain) -> bool:
    own = section is came_by
    since = past.came_out_at if own else past.entered_at or past.came_out_at
    sent = [(m.id, m.train, m.entered_at) for m in section.movements if m.sender == code]
    sent += [(each.row, each.train, each.entered_at) for each in section.last_trains if each.sender == code]
    if any(
        train.upper() == past.train.upper() and at and at >= since and not (own and row <= past.row)
        for row, train, at in sent
    ):
        return True
    return not own and len(section.last_trains) == 3 and section.last_trains[0].came_out_at > since
