import pytest

from api.service import Caller
from register.catalogue import commands as do
from register.section.instruments import INSTRUMENTS
from register.station.duty.commands import HandOver, Relieve, SignOn, TakeOver
from tests.support.audit import DAY, NEXT_DAY, at, codes, enter, findings


def sign(line, who, station, day=DAY):
    assert line.service.sign(Caller(line.railway.tokens[who]), line.id, station, day).status == 201


@pytest.mark.parametrize("instrument", INSTRUMENTS)
def test_a_cleanly_worked_day_has_no_finding(quick_railway, instrument):
    line = quick_railway.line(instrument)
    line.run("1")
    quick_railway.duty("X", HandOver("X2"))
    line.wait(120)
    quick_railway.duty("X2", TakeOver("ok"))
    line.do("Y", do.AskLineClear("2", "goods"))
    line.follow(lambda section: section.movements[0].place == "inside", pace=10)
    line.wait(300)
    line.follow(pace=10)
    line.do("X2", do.AskLineClear("3", "goods"))
    line.do("Y", do.RefuseLineClear("3", "No line free"), do.Note("Rain"))
    at(line, 8, days=1)
    sign(line, "X", "X")
    sign(line, "Y2", "Y")
    at(line, 8, days=5)
    assert codes(line) == codes(line, NEXT_DAY) == []


def test_a_day_is_unsigned_only_after_noon_next_day_and_until_its_station_master_signs(railway):
    line = railway.line("daido")
    at(line, 12, days=1)
    assert codes(line) == []
    line.wait(1)
    sign(line, "X", "X")
    sign(line, "S", "Y")
    sign(line, "Y", "Y", NEXT_DAY)
    assert [(f.code, f.station) for f in findings(line)] == [("day_not_signed", "Y")]
    sign(line, "Y", "Y")
    assert codes(line) == []


def test_a_handover_refused_and_then_made_with_a_train_in_hand(quick_railway):
    line = quick_railway.line("daido")
    enter(line, "17663")
    assert quick_railway.duty("X", HandOver("X2")).status == 409
    quick_railway.duty("X", HandOver("X2", ("17663",), "Taken ill"))
    quick_railway.duty("X2", TakeOver("ok"))
    refused, made = findings(line)
    assert (refused.code, refused.train, made.code, made.train) == (
        *("refused_action", "17663"),
        *("handover_with_train", "17663"),
    )
    assert "Hand over" in refused.message and "Taken ill" in made.message


def test_a_relief_and_the_taking_over_after_it_are_one_finding(quick_railway):
    line = quick_railway.line("daido")
    enter(line, "17663")
    quick_railway.duty("S", Relieve("X2", "Collapsed"), "X")
    quick_railway.duty("X2", TakeOver("ok"))
    assert [(f.code, f.station, f.by, f.train) for f in findings(line)] == [
        ("station_master_relieved", "X", "S", "17663")
    ]


def test_a_refused_sign_on_is_found_though_the_section_has_no_event_for_it(railway):
    line = railway.line("daido")
    at(line, 9, days=1)
    for _ in range(2):
        assert railway.duty("X2", SignOn()).status == 409
    [found] = findings(line, day=NEXT_DAY)
    assert (found.code, found.by, found.events) == ("refused_action", "X2", ())
    assert "2 times" in found.message


def test_a_retried_refusal_is_one_finding_but_another_trains_is_its_own(quick_railway):
    line = quick_railway.line("daido")
    line.line_clear("1")
    for train in ("2", "2", "3", "2"):
        line.refused("Y", do.AskLineClear(train, "passenger"))
        line.wait(10)
    line.refused("Y", do.Acknowledge("testing"))
    found = [(f.train, f.severity, len(f.events)) for f in findings(line)]
    assert found == [("2", "high", 3), ("3", "high", 1), (None, "medium", 1)]
    assert "BWM B 3.9(c)" in findings(line)[0].rule


def test_a_refusal_that_names_no_train_is_kept_apart_for_each_train_in_hand(quick_railway):
    line = quick_railway.line("daido")
    for train in "12":
        line.do("X", do.AskLineClear(train, "goods"))
        line.refused("X", do.WorkSignal("lss", "off"))
        line.do("X", do.WithdrawEnquiry(train))
    assert ["with 1 in hand" in f.message for f in findings(line)] == [True, False]
