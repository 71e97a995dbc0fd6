"""Keeps a sample of what this release stores and exports: `python -m tests.formats.make_sample NAME`.

Make one for each release that changes a format. A released sample is never made again or edited.
Its signing key and its sign-in tokens are thrown away.
"""

import json
import shutil
import sys
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import msgspec

from api.witness.folder import Folder, Kept
from projections.evidence.export import export_bundle
from projections.sealing.checkpoint import Tip
from projections.sealing.keys import ensure_key
from projections.sealing.memory import open_memory
from projections.sealing.restores import NewRestore, declare_restore
from projections.state import state_view
from register.application.access import AUDITOR
from register.catalogue.facts import FACTS
from tests.formats.invented_day import work
from tests.formats.shapes import current_shapes
from tests.support.evidence import dump
from tests.support.railway import Railway

KEPT = ("stored_events", "stored_snapshots", "requests")


def make(sample, folder):
    public_key = ensure_key(folder / "key")
    twice_each = (1000 + number // 2 * 37 for number in count())  # so that some are skipped on the sheet
    railway = Railway(f"sqlite:///{folder}/tsr.db", signing_key=folder / "key", draw_pn=twice_each.__next__)
    with patch("register.store.commit.SNAPSHOT_EVERY", 12):  # each one pins what `evolve` makes of the events
        work(railway)
    record, notary = railway.record, railway.record.notary
    with open_memory(notary.memory) as memory:
        memory.advance([Tip("section/LOST", 1, "0" * 64)], {})
    declare_restore(railway.service.ledger, notary, NewRestore("An invented officer", "An invented restore"))
    tables, now = dump(railway.url), railway.clock()
    if missing := FACTS.keys() - {row[3] for row in tables["stored_events"]}:
        sys.exit(f"First add to invented_day.py something that records: {', '.join(sorted(missing))}.")

    sample.mkdir()
    for table in KEPT:
        (sample / f"{table}.jsonl").write_bytes(msgspec.json.Encoder().encode_lines(tables[table]))
    states = {id: state_view(record.archive.section(id), now, AUDITOR) for id in record.archive.names("section")}
    for state in states.values():
        state.pop("next", None)  # advice, which a later release may better
    (sample / "states.json").write_bytes(msgspec.json.encode({"at": now, "sections": states}) + b"\n")
    shapes = (f"{json.dumps(name)}: {json.dumps(shape)}" for name, shape in current_shapes().items())
    (sample / "shapes.json").write_text("{\n" + ",\n".join(shapes) + "\n}\n")
    checkpoint, through = notary.whole()
    (sample / "checkpoint.txt").write_bytes((signed := notary.sign(checkpoint, None)).as_file())
    Folder(sample / "witness").keep(Kept(1, signed, through), now, "the first, taken on trust")
    shutil.copyfile(notary.memory, sample / "signer-memory.sqlite")
    shutil.copy(public_key, sample / "public-key.pem")
    with (sample / "bundle.zip").open("wb") as file:
        export_bundle(record, file, ["P-Q"])
    railway.service.close()


if __name__ == "__main__":
    if len(sys.argv) != 2 or (sample := Path(__file__).parent / "samples" / sys.argv[1]).exists():
        sys.exit("Give the new sample a name that is not taken, such as the release's number.")
    sample.parent.mkdir(exist_ok=True)
    with TemporaryDirectory() as folder:
        make(sample, Path(folder))
