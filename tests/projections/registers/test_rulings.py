"""Duty, the day's end, signatures, notes, and whatever else belongs to no train."""

from datetime import UTC, datetime, timedelta

import pytest

from api.service import Caller
from projections.registers import passages
from projections.wording.catalogue import FACT_WORDS
from register.application.access import Viewer
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.catalogue.facts import FACTS
from register.kernel.errors import Invalid, NotFound
from register.section.model.facts import SectionFact
from tests.projections.registers.support import (
    DAY,
    NEXT_DAY,
    at,
    cancel,
    hand_over,
    printed,
    restore,
    rows,
    set_clock,
)


def test_a_handover_is_ruled_at_its_own_station_with_both_names_and_the_readings(quick_railway):
    line = quick_railway.line("daido")
    cancel(line, "1")
    line.do("Y", do.AskLineClear("2", "goods"))
    line.do("X", do.GiveLineClear("2", 7351))
    hand_over(line, "X", occupied_by=("2",))

    row = rows(line, "duty")[-1]

    assert (row["outgoing_name"], row["incoming_name"], row["instrument_test"]) == ("Staff X", "Staff X2", "ok")
    assert (row["counters"], row["last_pn"], row["trains_in_hand"]) == ({"s1": 1, "s2": 0}, 7351, ["2"])
    assert "Taken over by Staff X2 (X2) from Staff X (X)" in printed(line)
    assert [row["how"] for row in rows(line, "duty", station="Y")] == ["in_charge"]
    assert "7351" not in str(rows(line, viewer=Viewer("Y")))


def test_a_day_ends_with_a_red_line_and_then_its_signatures_whenever_made(railway):
    line = railway.line("neale_ball")
    line.run("1")
    assert rows(line, "day_end") == []
    set_clock(line, 9, 0, days=5)
    railway.service.sign(Caller(railway.tokens["X"]), line.id, "X", DAY)
    railway.service.sign(Caller(railway.tokens["X"]), line.id, "X", NEXT_DAY)
    railway.service.remark(Caller(railway.tokens["S"]), line.id, "X", DAY, "Entries in order")

    end, signature, inspection = rows(line)[-3:]

    assert (end["kind"], end["red"], end["token_balance"]) == ("day_end", True, 17)
    assert (signature["kind"], signature["by"], signature["time"][:10]) == ("signature", "X", "2025-11-17")
    assert inspection["remarks"].endswith("Staff S (S), supervisor: Entries in order")
    assert rows(line, "signature", "inspection", station="Y") == []
    assert "Not yet checked and signed" in printed(line, station="Y")
    assert "Not yet checked and signed" not in printed(line)


def test_a_failure_is_at_both_stations_with_the_last_trains(quick_railway):
    line = quick_railway.line("daido")
    line.run("17663")
    line.fail()
    restore(line)

    failure = rows(line, "failure")

    assert failure == rows(line, "failure", station="Y") and all(row["red"] for row in failure)
    assert f"17663 from X, PN {rows(line, 'train')[0]['pn']}, left 10:00, arrived 10:05" in failure[2]["remarks"]
    assert failure[-1]["remarks"] == "10:05 Block working resumed"


@pytest.mark.parametrize("stated", [datetime(1, 2, 1, tzinfo=UTC), datetime(9999, 12, 1, tzinfo=UTC)])
def test_a_mistimed_entry_is_filed_under_the_day_it_was_recorded(quick_railway, stated):
    line = quick_railway.line("daido")
    line.do("X", do.Suspend("link_failure", "Cable cut", at=stated))

    (row,) = rows(line, "failure")

    assert (row["date"], row["flags"]) == (str(DAY), ["mistimed"])
    assert "is out of range; recorded 10:00" in printed(line)
    assert "Cable cut" in printed(line, "failures")


def test_a_late_note_is_flagged_and_a_call_that_led_to_nothing_has_its_own_row(quick_railway):
    line = quick_railway.line("daido")
    line.do("X", do.SendBell("call_attention"))
    line.do("Y", do.Acknowledge("call_attention"))
    line.wait(600)
    line.do("Y", do.Note("Wagon stabled on the loop", True, at=line.clock() - timedelta(minutes=2)))
    line.run("1")

    signal, note, train = rows(line, "signal", "note", "train")

    assert signal["signals"][0]["acknowledged"] == at("10:00") and not signal["red"]
    assert (note["red"], note["flags"]) == (True, ["late"])
    assert "call_attention" not in [each["code"] for each in train["signals"]]


def test_a_call_just_before_midnight_is_not_lost_to_the_next_days_train(quick_railway):
    line = quick_railway.line("daido")
    set_clock(line, 23, 59, 55)
    line.do("X", do.SendBell("call_attention"))
    line.do("Y", do.Acknowledge("call_attention"))
    line.wait(10)
    line.run("1")

    assert len(rows(line, "signal")) == 1
    assert rows(line, last=NEXT_DAY) == rows(line) + rows(line, first=NEXT_DAY)


def test_every_fact_has_a_place_on_the_page_or_is_known_to_have_none():
    written_out = {*(kind for kind, words in FACT_WORDS.items() if words.remark), *passages._COLUMNS}
    elsewhere = {f.BellSignalSent, f.BellSignalAcknowledged, f.BellSignalLapsed, f.PrivateNumberRepeated, f.TokenDrawn}
    elsewhere |= {f.DutyChanged, f.EntryCorrected, f.RegisterSigned, f.InspectionRemarkMade}
    elsewhere |= {f.TokenRead, f.StepsConfirmed, f.AccountGiven, f.EntryRetracted}
    said_by_their_bell = {f.SectionObstructed, f.TrainWarningRaised}
    not_on_paper = {f.CautionsRenumbered, f.SectionOpened, f.HandleTurned, f.SwitchTurned, f.SignalWorked}
    not_on_paper |= {f.PaperRegisterSet, f.SectionRestated, f.LineSet}

    facts = {fact for fact in FACTS.values() if issubclass(fact, SectionFact)}

    assert facts - written_out == elsewhere | said_by_their_bell | not_on_paper


def test_a_range_is_at_most_31_days_and_runs_forwards(quick_railway):
    line = quick_railway.line("daido")
    assert len(rows(line, "day_end", first=DAY - timedelta(days=31), last=DAY - timedelta(days=1))) == 31
    for days in (31, -1):
        with pytest.raises(Invalid) as error:
            rows(line, last=DAY + timedelta(days=days))
        assert error.value.field == "to"
    with pytest.raises(NotFound, match="Z is not at either end"):
        rows(line, station="Z")
