import threading
from datetime import timedelta

import pytest

from projections.evidence import chain, stored
from projections.evidence.verify import verify_database, verify_section
from register.catalogue import commands as do
from tests.support.audit import told
from tests.support.evidence import EVENT, SECTION, dump
from tests.support.railway import START


def first_fault(office):
    fault = verify_database(office.record).ranked[0]
    return fault.check, fault.stream, fault.version


def test_an_untouched_record_is_sound_and_verifying_writes_nothing(office):
    office.branch.run("202")  # which leaves the index behind
    before = dump(office.url)
    result = office.tsr("verify")
    assert result.exit_code == 0
    assert result.output.startswith(f"Sound: {len(before['stored_events'])} events in ")
    assert dump(office.url) == before


def test_an_altered_event_is_named_with_exit_status_1(office):
    asked = office.first_of("line_clear_asked")
    office.alter(asked, '"101"', '"109"')
    result = office.tsr("verify")
    assert result.exit_code == 1
    assert result.output.startswith(f"NOT SOUND: 1 fault. Event {asked} of {SECTION} does not match its hash.")


def test_of_several_bad_events_the_earliest_recorded_comes_first(quick_office):
    quick_office.alter(90, "2025", "2024")
    quick_office.alter(2, "2025", "2024", "station/Y")
    assert [(each.stream, each.version) for each in verify_database(quick_office.record).ranked] == [
        ("station/Y", 2),
        (SECTION, 90),
    ]


@pytest.mark.parametrize("version", [1, 40])
def test_a_deleted_event_is_named(office, version):
    office.tamper(f"DELETE FROM stored_events WHERE {EVENT}", SECTION, version)
    assert first_fault(office) == ("chain", SECTION, version)


def test_events_that_changed_places_are_named(office):
    for old, new in ((40, 9999), (41, 40), (9999, 41)):
        office.tamper(f"UPDATE stored_events SET originator_version = ? WHERE {EVENT}", new, SECTION, old)
    assert first_fault(office) == ("chain", SECTION, 40)
    office.rechain()  # their ids still tell
    assert first_fault(office) == ("chain", SECTION, 41)


def test_a_cut_tail_leaves_a_gap_in_the_ids(office):
    last = office.last("staff/M")
    office.cut(last - 1, "staff/M")
    (fault,) = verify_database(office.record).faults
    assert fault.check == "numbering"
    assert "just before event" in fault.message


def test_a_cut_tail_is_told_by_the_stations_though_ids_and_projections_were_mended(office):
    office.cut(60)
    office.cover_tracks()
    assert first_fault(office) == ("reference", SECTION, 61)


def test_a_handover_cut_from_the_station_is_told_by_the_section(quick_office):
    quick_office.cut(quick_office.last("station/X") - 1, "station/X")
    quick_office.cover_tracks()
    (fault,) = verify_database(quick_office.record).faults
    assert "a change of duty that station/X does not" in fault.message


@pytest.mark.parametrize("stream", [SECTION, "station/Z", "staff/Y"])
def test_a_removed_stream_is_told_by_those_that_name_it(quick_office, stream):
    quick_office.cut(0, stream)
    quick_office.cover_tracks()
    assert first_fault(quick_office) == ("reference", stream, 1)


def test_a_rewritten_private_number_disagrees_with_the_stations_sheet(quick_office):
    given = quick_office.first_of("line_clear_given")
    pn = quick_office.main.events()[given - 1].fact.pn
    quick_office.alter(given, f'"pn":{pn}', '"pn":7')
    quick_office.rechain()
    quick_office.cover_tracks()
    assert first_fault(quick_office) == ("reference", SECTION, given)


def test_the_very_latest_events_cut_off_leave_the_index_ahead(office):
    office.cut(office.last("section/Y-Z") - 1, "section/Y-Z")
    assert "the latest may be cut off" in office.tsr("verify").output


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("state = 'not JSON'", "is damaged"),
        ("topic = 'teleported'", "from a later release"),
        ("state = replace(state, '+05:30', '')", "no offset"),
    ],
)
def test_a_forged_event_that_cannot_be_read_is_named_though_its_hash_is_right(quick_office, change, words):
    quick_office.tamper(f"UPDATE stored_events SET {change} WHERE {EVENT}", SECTION, 40)
    quick_office.rechain()
    assert first_fault(quick_office) == ("chain", SECTION, 40)
    assert words in quick_office.tsr("verify").output


@pytest.mark.parametrize(
    "change",
    [
        "state = CAST(x'ff80' AS TEXT)",
        "hash = x'00ff'",
        "topic = CAST(x'ff' AS TEXT)",
        "originator_version = 'forty'",
        "originator_version = 40.5",
        "originator_id = CAST(x'ff' AS TEXT)",
        "originator_id = 'elsewhere'",
    ],
)
def test_rubbish_in_any_column_is_located(quick_office, change):
    quick_office.tamper(f"UPDATE stored_events SET {change} WHERE {EVENT}", SECTION, 40)
    result = quick_office.tsr("verify")
    assert result.exit_code == 1
    assert f"Event 40 of {SECTION} " in result.output


def test_a_file_with_a_ruined_page_is_located(quick_office, tmp_path):
    copy = tmp_path / "copy.db"
    quick_office.tsr("backup", copy)
    content, hash = bytearray(copy.read_bytes()), quick_office.main.events()[59].hash
    page = content.index(hash.encode()) // 4096 * 4096
    content[page : page + 4096] = b"\xff" * 4096
    copy.write_bytes(content)
    result = quick_office.tsr("verify", "--database", f"sqlite:///{copy}")
    assert result.exit_code == 1
    named = int(result.output.split("Event ")[1].split()[0])
    assert f"of {SECTION} " in result.output
    assert 45 < named <= 60


def test_one_section_is_verified_with_its_stations_and_staff_and_no_others(quick_office):
    quick_office.alter(1, "Staff Z", "Someone", "staff/Z")
    assert verify_section(quick_office.record, "X-Y").sound
    assert verify_section(quick_office.record, "Y-Z").ranked[0].stream == "staff/Z"


def test_logging_and_indexing_between_any_two_reads_raises_no_alarm(quick_office, monkeypatch):
    office, database = quick_office, quick_office.database
    monkeypatch.setattr(chain, "PAGE", 64)
    query, busy, reads = database.query, threading.Lock(), []

    def interleaved(sql, parameters=()):
        if any("/Y-Z" in str(each) or each in ("Y-Z", "station/Z") for each in parameters) and busy.acquire(False):
            reads.append(sql)
            office.branch.wait(3600)
            office.branch.run(str(len(reads)))
            office.branch.do("Y", *[do.Note("Fog")] * 20)
            office.record.index.catch_up()
            busy.release()
        return query(sql, parameters)

    monkeypatch.setattr(database, "query", interleaved)
    monkeypatch.setattr(stored, "PAGE", 200)
    assert verify_database(office.record).faults == []
    assert len(reads) > 6


def test_a_snapshot_hidden_below_every_version_changes_no_past_state(office):
    stood = office.record.section_at("X-Y", START + timedelta(seconds=1))
    sql = "INSERT INTO stored_snapshots SELECT originator_id, ?, topic, state, 0 FROM stored_snapshots"
    office.database.query(sql + " WHERE originator_id = ?", [-(2**62), SECTION])
    assert office.record.section_at("X-Y", START + timedelta(seconds=1)) == stood


def test_a_replay_marks_an_altered_entry_and_no_other(office):
    version = office.first_of("line_clear_given")
    office.alter(version, '"101"', '"199"')
    steps = told(office, "section", "X-Y")
    assert [step["events"] for step in steps if step["altered"]] == [[version]]
    result = office.tsr("replay", "--section", "X-Y", "--from", "2025-11-12")
    assert result.exit_code == 1 and "NOT AS RECORDED" in result.output


def test_a_section_named_the_wrong_way_round_gets_a_hint(quick_office):
    for command in ("replay", "checkpoint"):
        assert "Did you mean X-Y?" in quick_office.tsr(command, "--section", "y-x").output
