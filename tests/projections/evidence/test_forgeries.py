"""Events that were added behind the server's back, with good hashes; and honest ones that look like them."""

from datetime import UTC, timedelta
from random import Random

import pytest

from api.service import Caller
from projections.evidence import restatements
from projections.evidence.verify import verify_database, verify_section
from register.catalogue import commands as do
from register.kernel.immutable import replace
from register.station.duty.commands import HandOver, Relieve, SignOn, TakeOver
from tests.support.evidence import SECTION, tsr
from tests.support.histories import wander
from tests.support.railway import START


def note(office, who="Y"):
    office.main.do(who, do.Note("Fog"))
    return office.main.events()[-1]


def faults(office):
    return [(each.check, each.stream, each.version) for each in verify_database(office.record).faults]


def test_the_events_that_no_checkpoint_covers_are_counted_and_dated(office):
    total = office.mark()
    assert f"FOR: {total} of the {total} events, recorded from 2025-11-12T04:30:00" in office.tsr("verify").output
    taken = office.tsr("checkpoint").output
    assert "Every event is covered" in office.tsr("verify", "--checkpoint", taken).output
    office.main.wait(600)
    since = note(office).recorded_at.astimezone(UTC).isoformat()
    office.main.wait(600)
    office.enrol("N", "supervisor")
    result = office.tsr("verify", "--checkpoint", taken)
    assert result.exit_code == 0
    assert f"FOR: 3 of the {total + 3} events, recorded from {since} on" in result.output


def test_an_event_backdated_behind_a_checkpoint_is_a_fault_in_the_database_and_in_a_bundle(office, tmp_path):
    old = note(office)
    office.main.wait(3600)
    taken = office.tsr("checkpoint").output
    note(office)
    forged, _ = office.forge(old), office.forge(old)
    assert office.tsr("export", tmp_path / "bundle.zip", "--section", "X-Y").exit_code == 0
    for result in (office.tsr("verify", *bundle, "--checkpoint", taken) for bundle in ([], [tmp_path / "bundle.zip"])):
        assert result.exit_code == 1
        assert f"1 fault. Event {forged} of {SECTION} says that it was recorded at" in result.output
        assert "So it is with 1 more" in result.output and "FOR: 3 of the" in result.output


def test_an_event_still_being_stored_or_a_journal_of_earlier_times_is_not_called_backdated(quick_office):
    office, old = quick_office, note(quick_office)
    office.main.wait(30)
    taken = office.tsr("checkpoint").output
    office.forge(old)
    office.reopen()
    office.main.wait(3600)
    assert office.main.write_up("Y", do.Note("Mist", at=START + timedelta(minutes=1)))[0]["outcome"] == "recorded"
    result = office.tsr("verify", "--checkpoint", taken)
    assert result.exit_code == 0 and "within the minute before a checkpoint that lacks them: 1 event" in result.output


def test_an_entry_by_someone_who_has_handed_over_is_a_fault_and_is_not_sealed(office, tmp_path):
    forged = office.forge(note(office, "X2"), by="X", at=START, recorded_at=START)
    result = office.tsr("verify")
    assert result.exit_code == 1
    assert f"Event {forged} of {SECTION} is by X, who was not on duty at X." in result.output
    assert "Nothing was sealed" in office.tsr("export", tmp_path / "bundle.zip").output


@pytest.mark.parametrize(
    "changes",
    [
        {"by": "Y2"},
        {"by": "S"},
        {"by": None},
        {"by": "Y2", "follows": 1},
        {"by": "Y2", "presumed": True},
        {"by": "Y2", "journal": True},
        {"by": "Y2", "journal": True, "action": None},
        {"station": "X"},
        {"station": None},
        {"station": "Z", "by": "Y2"},
        {"heard_by": "X"},
        {"station": "X", "by": "X", "journal": True},
        {"station": "X", "by": "X2", "journal": True, "at": START},
    ],
    ids=str,
)
def test_no_mark_on_an_entry_excuses_an_author_who_was_not_on_duty(quick_office, changes):
    old = note(quick_office)
    forged = quick_office.forge(old, **{"at": old.at + timedelta(seconds=1), **changes})
    assert faults(quick_office) == [("duty", SECTION, forged)]
    assert not verify_section(quick_office.record, "X-Y").sound


def test_an_entry_dated_before_its_author_came_on_duty_is_doubted_but_a_clock_put_back_is_no_fault(quick_office):
    quick_office.clock.now = START
    version = note(quick_office, "X2").originator_version
    report = verify_database(quick_office.record)
    assert report.sound
    assert any(f"on duty: 1 event. The first is event {version} of {SECTION}, by X2" in x for x in report.notes)


def test_reliefs_late_journals_heard_steps_and_paperwork_raise_no_alarm(quick_office):
    office, line, service = quick_office, quick_office.main, quick_office.service
    on_duty = office.clock()
    line.wait(600)
    assert office.duty("X", SignOn()).status == office.duty("X", TakeOver("ok")).status == 409
    assert office.duty("S", Relieve("Y2", "Taken ill"), "Y").status == 201
    line.do("Y2", do.Note("In charge"))
    line.wait(600)
    assert office.duty("Y2", TakeOver("ok")).status == 201
    late = line.write_up("Y", do.Note("Before", at=on_duty), do.Note("After"), do.SendBell("obstruction_danger"))
    assert [each["outcome"] for each in late] == ["recorded", "unreconciled", "unreconciled"]
    assert line.section.obstructions
    office.branch.do("Y2", do.AskLineClear("301", "goods"), replace(do.GiveLineClear("301", pn=12), heard=True))
    line.write_up("X2", HandOver("X"))
    line.write_up("X", TakeOver("failed"))
    line.do("M", do.Certify("Fit"))
    service.sign(Caller(office.tokens["Y"]), "X-Y", "Y", START.date())
    service.remark(Caller(office.tokens["S"]), "X-Y", "Y", START.date(), "Seen")
    service.amend_station(office.admin, "Z", {"on_paper": True})
    service.amend_staff(office.admin, "Y", {"stations": ()})
    report = verify_database(office.record)
    assert report.faults == [] and len(report.notes) == 1


def test_what_a_neighbour_heard_needs_no_roster_from_outside_the_section(quick_office):
    office = quick_office
    office.service.amend_station(office.admin, "Y", {"lines": ("1", "2")})
    heard = (replace(each, heard=True) for each in (do.GiveLineClear("301", pn=12), do.LogArrival("301", True)))
    office.branch.do("Z", do.AskLineClear("301", "goods"), next(heard), do.RepeatPn("301", 12))
    office.branch.follow(lambda section: section.movements[0].place == "inside")
    office.branch.do("Z", next(heard))
    assert any(event.heard_by == "Z" for event in office.record.archive.stream("station/Y"))
    assert verify_section(office.record, "X-Y").sound


@pytest.mark.parametrize("seed", range(3))
def test_random_working_with_late_entries_and_retractions_raises_no_alarm(quick_railway, seed, monkeypatch):
    monkeypatch.setattr(restatements, "STATE_EVERY", 7)
    random = Random(seed)
    line = quick_railway.line(("daido", "panel", "neale_ball")[seed])
    for _ in range(12):
        wander(line, random, 8)
        who, entries = random.choice(line.section.ends).station_master, line.events()[-12:]
        line.write_up(who, do.Note("Late", at=random.choice(entries).filed_at))
        for event in (each for each in entries[:-4:-1] if each.by == who and each.action):
            line.attempt(who, do.Retract(event.originator_version, "Wrong button"))
    assert sum(event.fact.TOPIC == "section_restated" for event in line.events()) > 3
    assert verify_database(quick_railway.record).faults == []


def test_a_restatement_that_the_events_do_not_bear_out_is_a_fault(office, tmp_path):
    office.main.despatch("106")
    office.main.wait(120)
    office.main.write_up("Y", do.Note("Late", at=START + timedelta(minutes=1)))
    restated = office.main.events()[-1]
    assert restated.fact.state.movements and faults(office) == []
    emptied = replace(restated.fact.state, movements=())
    version = office.forge(restated, fact=replace(restated.fact, since=office.last(), state=emptied))
    assert office.record.archive.section("X-Y").movements == ()
    assert faults(office) == [("restatement", SECTION, version)]
    assert "it differs in movements" in tsr("verify", "--database", office.url).output
