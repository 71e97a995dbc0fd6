"""Running lines, signals put back, and a station's own findings."""

from datetime import timedelta

import pytest

from projections.findings.by_section import section_page
from projections.findings.overview import overview
from projections.findings.search import Search
from register.catalogue import commands as do
from tests.support.audit import DAY, NEXT_DAY, ago, at, codes, findings
from tests.support.http import Api
from tests.support.stations import Junction, is_inside

OFF, ON = do.WorkSignal("lss", "off"), do.WorkSignal("lss", "on")


def own(y, day=DAY, station=None, after="", limit=200):
    report = section_page(y.railway.record, Search(day, day, station), after, limit)
    return [each for each in report.findings if each.section is None]


def in_both(railway, ahead="12721"):
    y = Junction(railway, lines=())
    y.approach("12721")
    y.work(y.ahead, ahead, is_inside, "Y")
    return y


def test_a_train_received_on_a_blocked_line_over_defective_gear_raises_two_until_it_is_struck(quick_railway):
    y = Junction(quick_railway, "sge")
    y.do("Y", do.BlockLine("2", "Wagons stabled"), do.ReportDefect("Home", ("2",), "Lamp out"))
    y.approach("1")
    y.rear.wait(300)
    entry = y.rear.do("Y", do.LogArrival("1", True, line="2"))["entry"]

    obstructed, gear = findings(y.rear)

    assert (obstructed.code, obstructed.station, obstructed.train) == ("received_on_obstructed_line", "Y", "1")
    assert "Wagons stabled" in obstructed.message and entry in obstructed.events
    assert (gear.code, gear.rule) == ("gear_passed", "GR 3.69(3); SR 3.51.8")
    y.rear.do("Y", do.Retract(entry, "Wrong train"))
    assert codes(y.rear) == ["entry_retracted"]


def test_a_train_that_leaves_over_gear_that_failed_after_its_signal_is_flagged(quick_railway):
    y = Junction(quick_railway)
    y.do("Y", do.PlaceTrain("1", "2"))
    y.work(y.ahead, "1", lambda movement: movement.lss_off, "Y")
    y.do("Y", do.ReportDefect("Points 17", ("2",), "Not detected"))
    y.ahead.do("Y", do.LogEntry("1"))

    assert [(each.code, each.rule) for each in findings(y.ahead)] == [("gear_passed", "GR 3.70(1); SR 3.51.8")]


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        ([ON], 1),
        ([ON, ON], 1),
        ([do.WorkSignal("lss", "on", memo="Driver signed")], 0),
        ([ON, do.WorkSignal("lss", "on", memo="Driver signed")], 0),
        ([ON, OFF, do.WorkSignal("lss", "on", memo="Driver signed")], 1),
        ([do.LogEntry("1"), ON], 0),
        ([do.SendBell("obstruction_danger", reason="Tree down"), ON], 0),
    ],
)
def test_a_signal_put_back_needs_the_drivers_word(quick_railway, steps, expected):
    line = quick_railway.line("panel")
    line.line_clear("1")
    line.do("X", OFF, *steps)
    assert len(findings(line, "signal_put_back")) == expected


@pytest.mark.parametrize(("seconds", "expected"), [(40, 0), (10, 1)])
def test_a_signal_is_not_put_back_on_a_train_that_had_really_left(quick_railway, seconds, expected):
    line = quick_railway.line("neale_ball")
    line.line_clear("1")
    line.follow(lambda section: section.movements[0].lss_off and section.movements[0].token_delivered)
    line.wait(60)
    line.do("X", ON)
    line.wait(30)
    line.do("X", do.LogEntry("1", ago(line, seconds)))
    assert len(findings(line, "signal_put_back")) == expected


def test_a_test_and_a_struck_step_put_no_signal_back(quick_railway):
    tested, struck = quick_railway.line("sge"), quick_railway.line("panel", "A", "B")
    tested.do("X", do.SendBell("testing"))
    tested.do("Y", do.Acknowledge("testing"))
    tested.line_clear("1", category="testing")
    tested.do("X", OFF, ON)
    struck.line_clear("2")
    struck.do("A", OFF)
    struck.do("A", do.Retract(struck.do("A", ON)["entry"], "Wrong tap"))

    assert [findings(line, "signal_put_back") for line in (tested, struck)] == [[], []]


def test_a_train_in_two_sections_is_the_stations_finding_after_five_minutes(railway):
    y = in_both(railway)
    y.rear.wait(300)
    assert own(y) == [] and {each["condition"] for each in overview(y.service.ledger)} == {"working"}
    y.rear.wait(1)

    [found] = own(y)

    assert (found.code, found.station, found.train, found.events) == ("train_in_two_sections", "Y", "12721", ())
    assert "still at" in found.message and own(y, station="Y") == [found] and own(y, station="X") == []
    assert (own(y, limit=1), own(y, after="X-Y")) == ([found], [])
    assert [(x["condition"], x["in_two_sections"]) for x in overview(y.service.ledger)] == [
        ("in_two_sections", ["12721"])
    ] * 2
    api, wanted = Api(railway), {"date": str(DAY), "code": found.code, "severity": "high"}
    assert [each["section"] for each in api.get("S", "/v1/findings", **wanted).json["findings"]] == [None]
    assert b"train_in_two_sections,,Y,12721" in api.get("S", "/v1/findings.csv", **wanted).data


def test_a_late_arrivals_actual_time_or_a_struck_entry_leaves_the_train_in_one_section(quick_railway):
    y = in_both(quick_railway)
    y.rear.wait(600)
    entry = y.rear.do("Y", do.LogArrival("12721", True, ago(y.rear, 590)))["entry"]
    assert own(y) == []
    y.rear.do("Y", do.Retract(entry, "Wrong tap"))
    assert len(own(y)) == 1
    y.ahead.do("Y", do.Retract(entered(y.ahead), "It has not left"))
    assert own(y) == []


def entered(line):
    return next(event.originator_version for event in line.events() if event.fact.TOPIC == "train_entered")


def test_numbers_are_compared_as_corrected_and_without_regard_to_case(quick_railway):
    y = in_both(quick_railway, ahead="BCN/E")
    y.rear.wait(600)
    y.rear.do("Y", do.LogArrival("12721", True))
    assert own(y) == []
    y.rear.do("X", do.Correct(entered(y.rear), "train", "bcn/e", "Misheard"))
    assert [each.train for each in own(y)] == ["BCN/E"]


def test_a_train_in_two_sections_at_midnight_is_found_on_both_days(quick_railway):
    y = Junction(quick_railway, lines=())
    at(y.rear, 23, 56)
    y.approach("1")
    y.work(y.ahead, "1", is_inside, "Y")
    y.rear.wait(420)
    y.rear.do("Y", do.LogArrival("1", True))
    at(y.rear, 9, days=2)

    [first], [second] = own(y), own(y, NEXT_DAY)

    assert first.at == second.at and "for 7 min" in first.message
    assert own(y, DAY + timedelta(days=2)) == []


def test_a_refused_or_late_action_at_the_station_is_its_own_finding_and_no_sections(quick_railway):
    y = Junction(quick_railway)
    y.rear.wait(600)
    y.refused("Y", do.ClearLine("1"))
    y.do("Y", do.BlockLine("1", "Wagons", at=ago(y.rear, 300)))

    assert [(each.code, each.station) for each in own(y)] == [("refused_action", "Y"), ("late_entry", "Y")]
    assert codes(y.rear) == codes(y.ahead) == []
