"""A commit whose events are too many for one row of the append."""

import pytest

from projections.evidence.verify import verify_database
from register.store import recorders
from register.store.database import Clash
from register.store.recorders import EventRow


@pytest.fixture(autouse=True)
def small_rows(monkeypatch):
    monkeypatch.setattr(recorders, "EVENTS_IN_A_ROW", 2)


def test_it_is_stored_in_order_with_no_gap(railway):
    railway.line("panel").run("17663")
    ids = [link.id for link in railway.record.archive.everything()]
    assert ids == list(range(1, len(ids) + 1)) and verify_database(railway.record).sound


def test_a_clash_in_its_last_row_stores_none_of_it(railway):
    recorder = railway.record.archive.recorder
    before = recorder.max_notification_id()
    with pytest.raises(Clash):
        recorder.append([], [EventRow("station/X", version, "note", "{}", "hash") for version in (1, 2, 3, 4, 1)])
    assert recorder.max_notification_id() == before
