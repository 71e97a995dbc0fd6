"""Real failures of block working. Each test closes the kind of fault that its case stands for.

The stations, trains and people here are invented.
"""

from datetime import timedelta
from io import BytesIO

import pytest
from pypdf import PdfReader

from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.errors import Forbidden, Invalid
from register.kernel.event import ActionRefused
from register.section.model.layout import Gate
from register.station.duty.commands import HandOver, TakeOver
from tests.support.http import Api
from tests.support.memory import DOWN, KINDS, NEXT, SINGLE_LINE, UP, MemoryRailway, X, Y, line_of
from tests.support.railway import START

DAY = START.date().isoformat()


def findings(railway):
    answer = Api(railway).get("S", "/v1/sections/X-Y/findings", date=DAY)
    return {(finding["code"], finding["train"]) for finding in answer.json["findings"]}


def codes(railway):
    return {code for code, _ in findings(railway)}


@pytest.mark.parametrize("instrument", SINGLE_LINE)
def test_mirthal_one_exchange_is_never_both_stations_permission(instrument):
    line = line_of(instrument)
    line.fail()
    line.do(X, do.AskLineClear(UP, "passenger"))
    assert line.refused(Y, do.AskLineClear(DOWN, "passenger")) == ["enquiry_open"]
    line.do(Y, do.GiveLineClear(UP, 24))
    line.do(X, do.RepeatPn(UP, 24), do.IssueTicket(UP))

    assert line.refused(Y, do.AskLineClear(DOWN, "passenger")) == ["opposing_line_clear"]
    assert "no_line_clear" in line.refused(Y, do.IssueTicket(DOWN))
    assert "wrong_station" in line.refused(Y, do.IssueTicket(UP))
    assert len(line.facts(f.TicketIssued)) == 1


def test_mirthal_a_pn_belongs_to_one_train_direction_and_giver():
    line = line_of("panel")
    line.fail()
    line.do(X, do.AskLineClear(UP, "passenger"))
    line.do(Y, do.AskLineClear(DOWN, "passenger"), do.GiveLineClear(UP, 24))
    line.do(X, do.GiveLineClear(DOWN, 57))
    assert line.refused(Y, do.RepeatPn(DOWN, 24)) == ["pn_mismatch"]
    assert "wrong_station" in line.refused(Y, do.RepeatPn(UP, 24))
    assert "wrong_train" in line.refused(X, do.RepeatPn(NEXT, 24))
    assert line.refused(Y, do.IssueTicket(DOWN)) == ["no_private_number"]


@pytest.mark.parametrize("left_before_the_failure", [True, False])
@pytest.mark.parametrize("instrument", KINDS)
def test_kovilpatti_no_second_train_until_the_first_is_counted_out(instrument, left_before_the_failure):
    line = line_of(instrument)
    steps = [line.despatch, line.fail]
    for step in steps if left_before_the_failure else reversed(steps):
        step()
    for progress in (do.Note("Not in sight"), do.LogArrival(UP, False), do.LogArrival(UP, True), do.ReportArrival(UP)):
        line.do(Y, progress)
        assert line.refused(X, do.AskLineClear(NEXT, "goods")) == ["previous_train_not_out"]
        assert "no_line_clear" in line.refused(X, do.IssueTicket(NEXT))
    line.follow()
    line.run(NEXT)


def test_kovilpatti_a_train_on_a_ticket_is_flagged_while_it_is_still_out(quick_railway):
    line = quick_railway.line("push_button")
    line.fail()
    line.despatch(UP)
    line.wait(21 * 60)
    assert ("train_overdue", UP) in findings(quick_railway)


def test_abermule_the_tablet_of_the_section_just_left_is_no_authority():
    railway = MemoryRailway()
    rear = railway.line("neale_tablet", "W", X, tokens={"W": (41,), X: ()}, token_class="B")
    ahead = railway.line("neale_tablet")
    rear.do("W", do.AskLineClear(UP, "passenger"))
    rear.follow(lambda s: s.stage("W") == "closing")
    ahead.line_clear(DOWN, Y)

    assert "opposing_line_clear" in ahead.refused(X, do.AskLineClear(UP, "passenger"))
    assert "no_line_clear" in ahead.refused(X, do.DeliverToken(UP, 41))
    assert "no_authority" in ahead.refused(X, do.LogEntry(UP))
    assert "wrong_token" in ahead.refused(X, do.InsertToken(41))


def test_abermule_only_the_token_drawn_for_this_train_and_only_from_the_sm_on_duty():
    line = line_of("neale_tablet")
    line.despatch(DOWN, Y)
    spent = line.section.token_out.number
    line.follow()
    line.line_clear(UP)
    drawn = line.section.token_out.number
    assert line.refused(X, do.DeliverToken(UP, spent)) == ["wrong_token"]
    assert line.refused(X, do.DeliverToken(UP, drawn, "B")) == ["wrong_token"]
    with pytest.raises(Forbidden, match="not on duty"):
        line.attempt("X2", do.DeliverToken(UP, drawn))


def test_quintinshill_entries_copied_in_after_a_late_change_of_shift_are_flagged(quick_railway):
    line = quick_railway.line("sge")
    line.wait(30 * 60)
    quick_railway.duty(X, HandOver("X2"))
    quick_railway.duty("X2", TakeOver("ok"))
    line.do("X2", do.AskLineClear(UP, "passenger", at=START + timedelta(minutes=10)))

    event = line.events()[-1]
    assert event.recorded_at - event.at == timedelta(minutes=20)
    assert "entry_before_duty" in codes(quick_railway)


def test_quintinshill_backdating_the_change_of_shift_itself_is_refused_or_flagged(quick_railway):
    line = quick_railway.line("sge")
    line.wait(8 * 60)
    line.do(X, do.Note("Still waiting for my relief"))
    line.wait(22 * 60)
    with pytest.raises(Invalid, match="before the last entry here"):
        quick_railway.duty(X, HandOver("X2", at=START))
    quick_railway.duty(X, HandOver("X2", at=START + timedelta(minutes=7)))
    quick_railway.duty("X2", TakeOver("ok", at=START + timedelta(minutes=7)))
    line.do("X2", do.AskLineClear(UP, "passenger", at=START + timedelta(minutes=10)))
    assert {"duty_backdated", "late_entry"} <= codes(quick_railway)


def test_khatauli_a_request_that_was_refused_is_kept_as_it_was_made(railway):
    line = railway.line("panel")
    line.despatch(UP)
    line.refused(Y, do.AskBlock("line_block", "Twenty minutes for a glued joint"))
    line.follow()
    asked = line.do(Y, do.AskBlock("line_block", "Fifteen minutes for a glued joint"))["entry"]
    line.do(X, do.RefuseBlock("Express due"))
    line.do(Y, do.Correct(asked, "remark", "Urgent: rail cut", "Second thoughts"))

    facts = {type(event.fact): event.fact for event in line.events()}
    assert facts[ActionRefused].action["reason"] == "Twenty minutes for a glued joint"
    assert facts[f.BlockAsked].reason == facts[f.EntryCorrected].was == "Fifteen minutes for a glued joint"
    assert (facts[f.BlockEnded].outcome, facts[f.BlockEnded].reason) == ("refused", "Express due")


def test_the_bulletins_a_ticket_is_printed_from_the_record_with_full_names_date_and_time(quick_railway):
    quick_railway.station(X, "Kothapalli Junction")
    quick_railway.station(Y, "Pedda Cheruvu")
    line = quick_railway.line("daido")
    line.fail()
    line.do(X, do.AskLineClear(UP, "passenger"))
    line.do(Y, do.GiveLineClear(UP, 4826))
    line.do(X, do.RepeatPn(UP, 4826), do.IssueTicket(UP))

    api = Api(quick_railway)
    pdf = api.get(X, f"/v1/sections/X-Y/forms/X/{DAY}.pdf", id="TC1425-1").data
    text = " ".join(PdfReader(BytesIO(pdf)).pages[0].extract_text().split())
    for printed in ("4826", "Kothapalli Junction", "Pedda Cheruvu", "2025", "10:00"):
        assert printed in text
    rows = api.get(X, f"/v1/sections/X-Y/registers/X/{DAY}").json["rows"]
    assert [(row["pn"], row["ticket"]) for row in rows if row["kind"] == "train"] == [(4826, 1)]


@pytest.mark.parametrize("suspended", [False, True])
def test_cuddalore_a_gatemans_pn_is_neither_traded_in_advance_nor_carried_over(suspended):
    line = line_of("daido", gates=(Gate("170", Y),))
    if suspended:
        line.fail()
    assert line.refused(Y, do.AskGate(UP, "170")) == line.refused(Y, do.LogGateClosed(UP, "170", 55)) == ["no_enquiry"]
    line.do(X, do.AskLineClear(UP, "passenger"))
    assert line.refused(Y, do.LogGateClosed(UP, "170", 55)) == ["gate_not_asked"]
    line.follow()

    line.do(X, do.AskLineClear(UP, "passenger"))
    assert line.refused(Y, do.GiveLineClear(UP)) == ["gate_not_closed"]


@pytest.mark.parametrize(("seconds", "flagged"), [(3, True), (120, False)])
def test_cuddalore_an_answer_too_quick_for_a_gate_to_close_is_flagged(quick_railway, seconds, flagged):
    line = quick_railway.line("daido", gates=(Gate("170", Y),))
    line.do(X, do.AskLineClear(UP, "passenger"))
    line.do(Y, do.AskGate(UP, "170"))
    line.wait(seconds)
    line.do(Y, do.LogGateClosed(UP, "170", 55))
    assert ("gate_answer_too_quick" in codes(quick_railway)) == flagged


def test_shrivenham_both_registers_agree_and_a_slow_clock_is_flagged(quick_railway):
    line = quick_railway.line("sge")
    line.wait(300)
    line.do(X, do.AskLineClear(UP, "passenger"))
    line.do(Y, do.GiveLineClear(UP, at=line.clock() - timedelta(seconds=50)))
    line.follow(pace=10)

    def train_row(station):
        rows = Api(quick_railway).get("S", f"/v1/sections/X-Y/registers/{station}/{DAY}").json["rows"]
        [row] = [row for row in rows if row["kind"] == "train"]
        return [row[name] for name in ("pn", "asked", "line_clear", "entered", "arrived", "closed")]

    assert all(train_row(X)) and train_row(X) == train_row(Y)
    assert "clock_difference" in codes(quick_railway)
