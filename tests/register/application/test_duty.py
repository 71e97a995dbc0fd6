"""Signing on, handing over and relief (BWM A 2.6(e), 2.9)."""

from datetime import timedelta

import pytest

from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.errors import Forbidden, Invalid
from register.kernel.event import ActionRefused
from register.station.duty.commands import HandOver, Relieve, SignOn, TakeOver
from tests.support.memory import NEXT, UP, M, X, Y, line_of
from tests.support.railway import START


def refused(line, who, action, station=None):
    answer = line.railway.duty(who, action, station)
    assert answer.status == 409
    return [violation["code"] for violation in answer.body["violations"]]


def forbidden(attempt, *arguments):
    with pytest.raises(Forbidden) as error:
        attempt(*arguments)
    return error.value.code


def change_over(line, test="ok", sections=None, **offer):
    assert line.railway.duty(X, HandOver("X2", **offer)).status == 201
    answer = line.railway.duty("X2", TakeOver(test, sections))
    assert answer.status == 201
    return answer.body


def ruled(line):
    return [event.fact for event in line.events() if isinstance(event.fact, f.DutyChanged)][-1]


def test_a_manned_station_is_taken_only_by_handover_to_that_person(line):
    line.railway.enrol("X3", "station_master", X)
    assert refused(line, "X2", SignOn()) == ["station_manned"]
    assert refused(line, "X2", TakeOver("ok")) == ["no_handover"]
    line.railway.duty(X, HandOver("X2"))
    assert refused(line, "X3", TakeOver("ok"), X) == ["no_handover"]


def test_the_outgoing_station_master_is_on_duty_until_the_relief_takes_over(line):
    line.railway.duty(X, HandOver("X2"))
    line.do(X, do.Note("Still here"))
    assert forbidden(line.attempt, "X2", do.Note("Early")) == "not_on_duty"
    line.railway.duty("X2", TakeOver("ok"))
    line.do("X2", do.Note("In charge"))
    assert forbidden(line.attempt, X, do.SendBell("obstruction_danger")) == "not_on_duty"
    assert forbidden(line.railway.duty, X, HandOver("X2")) == "not_on_duty"


def test_the_line_is_ruled_with_both_names_the_counters_the_last_pn_and_the_test(railway):
    line = railway.line("daido")
    line.line_clear(UP)
    line.do(X, do.AskCancellation(UP, "Engine failed", 77))
    line.follow()
    change_over(line)
    fact = ruled(line)
    assert (fact.outgoing_name, fact.incoming_name, fact.instrument_test) == ("Staff X", "Staff X2", "ok")
    assert (dict(fact.counters), fact.last_pn, fact.since) == ({"s1": 1, "s2": 0}, 77, railway.clock())


def test_a_token_station_rules_off_its_balance():
    line = line_of("neale_ball")
    line.run(UP)
    change_over(line)
    assert ruled(line).token_balance == 17


def test_a_handover_names_every_train_in_hand_on_all_the_stations_sections(line):
    other = line.railway.line("panel", "W", X)
    line.despatch(UP)
    other.do("W", do.AskLineClear(NEXT, "goods"))
    assert refused(line, X, HandOver("X2", (UP,))) == ["train_entries_open"]
    assert [fact.train for fact in other.facts(ActionRefused)] == [NEXT]
    change_over(line, occupied_by=(UP, NEXT), reason="Long delayed")
    assert (ruled(line).trains_in_hand, ruled(other).trains_in_hand) == ((UP,), (NEXT,))
    line.follow()
    assert line.outcomes() == ["completed"]


def test_a_cancellation_whose_timer_has_run_out_is_no_longer_in_hand():
    line = line_of("panel")
    line.line_clear(UP)
    line.do(X, do.AskCancellation(UP, "Engine failed"))
    line.follow(lambda s: s.movements[0].counted)
    assert refused(line, X, HandOver("X2")) == ["train_entries_open"]
    line.wait(120)
    change_over(line)
    assert ruled(line).trains_in_hand == ()


def test_an_open_block_is_shown_at_handover(line):
    line.block("line_block")
    [shown] = change_over(line)["open_blocks"]
    assert shown == "X-Y: line block 1 by X, in force: Work in hand"
    assert len(ruled(line).open_blocks) == 1


@pytest.mark.parametrize(("named", "suspended"), [(None, [True, True]), (("W-X",), [False, True])])
def test_a_failed_test_suspends_the_instruments_concerned(line, named, suspended):
    sections = (line, line.railway.line("panel", "W", X))
    change_over(line, "failed", named)
    assert [bool(each.section.suspensions) for each in sections] == suspended
    assert [ruled(each).instrument_test == "failed" for each in sections] == suspended
    assert sections[1].refused("X2", do.Resume()) == ["not_certified"]


@pytest.mark.parametrize(
    ("who", "action", "field"),
    [
        (X, HandOver("nobody"), "to"),
        (X, HandOver(X), "to"),
        (X, HandOver("Y2"), "to"),
        (X, HandOver(M), "to"),
        ("X2", TakeOver("failed", ("P-Q",)), "sections"),
        ("X2", TakeOver("ok", ("X-Y",)), "sections"),
    ],
)
def test_a_duty_action_that_cannot_be_right_names_its_field(line, who, action, field):
    with pytest.raises(Invalid) as error:
        line.railway.duty(who, action)
    assert error.value.field == field


def test_a_supervisor_relieves_at_once_and_the_relief_then_records_the_test(line):
    line.despatch(UP)
    assert forbidden(line.railway.duty, "X2", Relieve("X2", "Taken ill")) == "forbidden"
    assert line.railway.duty("S", Relieve("X2", "Taken ill"), X).status == 201
    fact = ruled(line)
    assert (fact.how, fact.outgoing, fact.reason, fact.trains_in_hand) == ("relieved", X, "Taken ill", (UP,))
    assert forbidden(line.attempt, X, do.Note("Back")) == "not_on_duty"
    line.do("X2", do.WorkSignal("lss", "on"))

    line.wait(300)
    line.railway.duty("X2", TakeOver("ok"))
    assert (ruled(line).instrument_test, ruled(line).since) == ("ok", START)


def test_nobody_is_in_charge_of_two_stations(line):
    line.railway.enrol("R", "station_master", X, Y)
    line.railway.duty("S", Relieve("R", "Taken ill"), X)
    line.railway.duty(Y, HandOver("R"))
    assert refused(line, "R", TakeOver("ok"), Y) == ["on_duty_elsewhere"]


def test_nobody_whose_certificate_has_expired_is_put_on_duty(line):
    line.service.amend_staff(line.railway.admin, "X2", {"competency_expires": START.date() - timedelta(days=1)})
    with pytest.raises(Invalid, match="certificate of X2 expired"):
        line.railway.duty("S", Relieve("X2", "Taken ill"), X)
