import pytest

from register.catalogue import commands as do
from register.section.model.layout import Gate
from tests.support.audit import NEXT_DAY, at, codes, enter, findings


def signal(line, sender, code, **more):
    line.do(sender, do.SendBell(code, **more))
    line.do(line.section.layout.other(sender), do.Acknowledge(code))


def resume(line):
    signal(line, "X", "testing")
    line.do("M", do.RecordTest("ok", "In order"), do.Certify("Tested"))
    for station in "XY":
        line.do(station, do.Resume())


def test_a_suspension_and_all_that_flows_from_it_is_one_finding(quick_railway):
    line = quick_railway.line("daido")
    line.fail()
    line.run("1")
    line.run("2", "Y")
    resume(line)
    [found] = findings(line)
    assert (found.code, found.train) == ("block_suspended", None)
    assert "for 10 min" in found.message and "for 1 and 2" in found.message
    topics = [line.events()[version - 1].fact.TOPIC for version in found.events]
    assert topics.count("ticket_issued") == 2 and topics[-1] == "block_working_resumed"


def test_kovilpatti_a_suspension_hides_no_refusal_or_overdue_train(quick_railway):
    line = quick_railway.line("daido")
    line.fail()
    enter(line, "1")
    line.wait(1300)
    line.refused("X", do.AskLineClear("2", "passenger"))
    found = [(f.code, f.train) for f in findings(line)]
    assert found == [("train_overdue", "1"), ("refused_action", "2"), ("block_suspended", None)]


def test_a_suspension_is_brought_forward_with_every_cause(railway):
    line = railway.line("panel")
    line.do("X", do.Suspend("link_failure", "Mended since"))
    line.do("X", do.Resume())
    line.do("Y", do.Resume())
    at(line, 11)
    line.do("X", do.Suspend("link_failure", "Cable cut", "X"))
    at(line, 12)
    line.do("Y", do.Suspend("maintenance", "New relay", "Y"))
    at(line, 8, days=1)
    [found] = findings(line, day=NEXT_DAY)
    assert "both lines was suspended from 11:00:00 on 2025-11-12" in found.message
    assert "Cable cut" in found.message and "New relay" in found.message and "Mended" not in found.message


def test_an_obstruction_takes_in_the_line_clear_it_voids_and_the_suspension_for_it(quick_railway):
    line = quick_railway.line("daido")
    line.line_clear("17663")
    signal(line, "Y", "obstruction_danger", reason="Tree down")
    line.do("Y", do.Suspend("obstruction", "Tree down"))
    line.wait(3600)
    [found] = findings(line)
    assert (found.code, found.severity) == ("obstruction", "high")
    assert all(words in found.message for words in ("Tree down", "17663 was voided", "suspended"))


def test_a_runaway_is_critical(quick_railway):
    line = quick_railway.line("daido")
    signal(line, "X", "running_away")
    assert [(f.code, f.severity) for f in findings(line)] == [("obstruction", "critical")]


def test_each_irregular_entry_is_one_finding_with_its_suspension(quick_railway):
    line = quick_railway.line("daido")
    line.do("Y", do.ReportIrregularEntry("1", "X", "Ran past the starter"))
    line.do("Y", do.ReportIrregularEntry("2", "X", "Followed it"))
    assert [(f.code, f.train) for f in findings(line)] == [("irregular_entry", "1"), ("irregular_entry", "2")]


@pytest.mark.parametrize(
    ("cause", "expected"), [("token_lost", ["token_lost"]), ("instrument_failure", ["token_lost", "block_suspended"])]
)
def test_a_lost_token_is_reported_once(quick_railway, cause, expected):
    line = quick_railway.line("neale_ball")
    line.line_clear("17663")
    line.do("X", do.Suspend(cause, "Cannot be found"), do.AccountForToken(1, "lost"))
    line.attempt("M", do.RemoveToken(1, "lost", "Written off"))
    assert [code for code in codes(line) if code != "refused_action"] == expected
    assert "Token 1 was recorded as lost" in findings(line)[0].message


def test_an_incomplete_train_and_a_warning(quick_railway):
    line = quick_railway.line("panel")
    enter(line, "G1", category="goods")
    signal(line, "X", "no_tail_lamp", train="G1")
    line.wait(180)
    line.do("Y", do.LogArrival("G1", False), do.LogArrival("G1", False))
    line.wait(120)
    line.do("Y", do.LogArrival("G1", True))
    assert [(f.code, f.train) for f in findings(line)] == [("train_incomplete", "G1"), ("train_warning", "G1")]
    assert "logged complete at 10:05:00" in findings(line)[0].message


def test_a_low_token_balance_is_one_finding_however_far_it_falls(quick_railway):
    line = quick_railway.line("neale_ball", tokens={"X": tuple(range(1, 9)), "Y": (20, 21)})
    line.run("1")
    assert codes(line) == []
    line.run("2")
    line.run("3")
    [found] = findings(line)
    assert (found.code, found.station) == ("low_token_balance", "X")
    assert "fell to 5 tokens" in found.message


@pytest.mark.parametrize(("category", "expected"), [("goods", 0), ("passenger", 1)])
def test_vhf_is_a_finding_only_for_passenger_trains(quick_railway, category, expected):
    line = quick_railway.line("daido")
    line.do("X", do.Suspend("link_failure", "Cable cut"), do.AgreeMeans("vhf"))
    line.do("Y", do.AgreeMeans("vhf"))
    line.run("1", category=category)
    line.run("2", category=category)
    assert len(findings(line, "vhf_for_passenger_train")) == expected


@pytest.mark.parametrize("instrument", ["panel", "panel_single"])
def test_an_axle_counter_fault_becomes_its_reset(quick_railway, instrument):
    line = quick_railway.line(instrument, **({"evaluator": "Y"} if instrument == "panel_single" else {}))
    line.do("Y", do.ReportAxleCounter("Red with no train", "X"))
    assert codes(line) == ["axle_counter_fault"]
    line.do("Y", do.VerifyClear())
    line.do("X", do.VerifyClear(), do.PressButton("reset_coop"))
    line.do("Y", do.PressButton("reset"))
    [found] = findings(line)
    assert (found.code, found.station) == ("axle_counter_reset", "Y")
    assert "counter reads 1" in found.message


def test_a_ticket_to_pass_a_failed_last_stop_signal(quick_railway):
    line = quick_railway.line("daido")
    line.line_clear("17663")
    line.do("X", do.IssueTicket("17663", lss_failed=True))
    assert [(f.code, f.train) for f in findings(line)] == [("lss_failed", "17663")]


def close_gate(line, train, seconds, pn):
    line.do("Y", do.AskGate(train, "12"))
    line.wait(seconds)
    line.do("Y", do.LogGateClosed(train, "12", pn))


@pytest.mark.parametrize(("seconds", "expected"), [(19, ["gate_answer_too_quick"]), (20, [])])
def test_cuddalore_a_gateman_who_answers_at_once(quick_railway, seconds, expected):
    line = quick_railway.line("panel", gates=(Gate("12", "Y"),))
    at(line, 23, 59, 50)
    line.do("X", do.AskLineClear("1", "passenger"))
    close_gate(line, "1", seconds, 41)
    assert (codes(line), codes(line, NEXT_DAY)) == (expected, [])


def test_a_gate_already_shut_for_another_train_may_answer_at_once(quick_railway):
    line = quick_railway.line("panel", gates=(Gate("12", "Y"),))
    line.do("X", do.AskLineClear("1", "passenger"))
    close_gate(line, "1", 60, 41)
    line.do("Y", do.AskLineClear("2", "passenger"))
    close_gate(line, "2", 2, 42)
    assert codes(line) == []


@pytest.mark.parametrize(("left", "expected"), [(False, [("gate_opened", "1")]), (True, [])])
def test_a_gate_opened_before_a_signalled_train_has_left(quick_railway, left, expected):
    line = quick_railway.line("panel", gates=(Gate("12", "Y"),))
    line.do("X", do.AskLineClear("1", "passenger"))
    close_gate(line, "1", 60, 41)
    line.follow(lambda s: s.movements[0].place == "inside" if left else s.movements[0].lss_off)
    line.do("Y", do.LogGateOpened("12"))
    assert [(f.code, f.train) for f in findings(line)] == expected
