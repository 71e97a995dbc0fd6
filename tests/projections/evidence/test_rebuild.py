from datetime import timedelta
from random import Random

import pytest

from projections.evidence import rebuild as rebuilding
from projections.evidence.index_audit import TABLES
from projections.evidence.rebuild import rebuild
from projections.evidence.verify import verify_database
from projections.registers.documents import register_json
from projections.state import state_view
from register.application.access import AUDITOR
from register.catalogue import commands as do
from register.section.instruments import INSTRUMENTS
from tests.support.evidence import SECTION, dump
from tests.support.histories import wander
from tests.support.railway import START

DAMAGE = [
    "DELETE FROM section_hours WHERE section = 'X-Y'",
    "UPDATE section_hours SET last_version = last_version - 1",
    "UPDATE station_hours SET first_version = first_version + 1",
    "UPDATE station_hours SET last_version = last_version + 1",
    "DELETE FROM train_hours WHERE train = '103'",
    "INSERT INTO train_hours VALUES ('X-Y', '666', 1)",
    "INSERT INTO amendments VALUES ('NOWHERE', 1, 1)",
    "UPDATE tracking SET notification_id = 100000",
    "DELETE FROM tracking",
    "UPDATE stored_snapshots SET state = replace(state, 'daido', 'panel')",
    "UPDATE stored_snapshots SET state = '{'",
    "UPDATE stored_snapshots SET valid_from = 0",
    "INSERT INTO stored_snapshots SELECT originator_id, 5000, topic, state, valid_from FROM stored_snapshots",
    "INSERT INTO stored_snapshots SELECT 'section/NOWHERE', 1, topic, state, valid_from FROM stored_snapshots",
]


def wipe(database):
    for table in (*TABLES, "stored_snapshots"):
        database.query(f"DELETE FROM {table}")


def readings(office, line):
    """What a reader gets through the projections."""
    record, days = office.record, {"first": START.date() - timedelta(days=2), "last": office.clock().date()}
    moments = sorted({event.filed_at for event in line.events()})[::-4]
    return (
        [register_json(record, "tsr", section=line.id, station=code, viewer=AUDITOR, **days) for code in "XY"],
        [state_view(record.section_at(line.id, at), at, AUDITOR) for at in moments],
        record.archive.section(line.id),
    )


def test_each_kind_of_damage_to_a_projection_is_reported_and_mended(office):
    sound = dump(office.url)
    for damage in DAMAGE:
        office.database.query(damage)
        assert {fault.check for fault in verify_database(office.record).faults} == {"projection"}, damage
        assert office.tsr("rebuild").exit_code == 0
        assert dump(office.url) == sound, damage


def test_snapshots_of_another_release_are_no_fault_and_are_replaced(quick_office):
    sound = dump(quick_office.url)
    quick_office.database.query("UPDATE stored_snapshots SET topic = 'snapshot.0', state = '?'")
    assert verify_database(quick_office.record).sound
    assert "0 index rows and 1 snapshot written" in quick_office.tsr("rebuild").output
    assert dump(quick_office.url) == sound


@pytest.mark.parametrize(
    ("database_url", "instrument"),
    [*(("sqlite", each) for each in INSTRUMENTS), ("postgresql", "daido"), ("postgresql", "panel")],
    indirect=["database_url"],
)
def test_a_rebuilt_projection_equals_the_live_one(railway, instrument):
    random = Random(instrument + railway.url[:6])
    line = railway.line(instrument)
    for _ in range(6):
        wander(line, random, 25)
        railway.record.index.catch_up()
    live, seen = dump(railway.url), readings(railway, line)
    assert live["stored_snapshots"] and live["amendments"]
    assert verify_database(railway.record).faults == []

    rebuild(railway.record.archive)
    assert dump(railway.url) == live

    wipe(railway.record.archive.database)
    rebuild(railway.record.archive)
    rebuilt = dump(railway.url)
    assert rebuilt.pop("stored_snapshots")  # they may fall a few events from where they did
    assert rebuilt == {table: live[table] for table in rebuilt}
    assert readings(railway, line) == seen
    assert verify_database(railway.record).faults == []


def test_what_is_logged_and_indexed_during_a_rebuild_is_kept(office, monkeypatch):
    office.database.query("UPDATE section_hours SET first_version = 7")
    mend = rebuilding._mend_index

    def log_first(archive, chain, differences):
        office.main.do("Y", do.Note("Logged after the stream was read"))
        office.record.index.catch_up()
        mend(archive, chain, differences)

    monkeypatch.setattr(rebuilding, "_mend_index", log_first)
    rebuild(office.record.archive)
    assert office.record.span("X-Y", *office.record.bounds(START.date())) == (1, office.last())
    assert verify_database(office.record).faults == []


def test_a_reader_sees_the_whole_register_at_every_stage_of_a_rebuild(quick_office):
    quick_office.database.query("INSERT INTO train_hours VALUES ('X-Y', '666', 1)")
    which = {"section": "X-Y", "station": "X", "first": START.date(), "viewer": AUDITOR}
    whole, seen = register_json(quick_office.record, "tsr", **which), []
    rebuild(quick_office.record.archive, lambda *_: seen.append(register_json(quick_office.record, "tsr", **which)))
    assert seen and all(each == whole for each in seen)


def test_a_broken_chain_is_named_and_the_other_streams_are_rebuilt(quick_office):
    quick_office.alter(40, "2025", "2024")
    wipe(quick_office.database)
    result = quick_office.tsr("rebuild")
    assert result.exit_code == 1
    assert f"Event 40 of {SECTION}" in result.output
    assert [fault.check for fault in verify_database(quick_office.record).faults] == ["chain"]
