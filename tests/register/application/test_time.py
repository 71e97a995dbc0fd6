"""The limits on when an action may be said to have happened, and the timers that run on it."""

from datetime import timedelta

import pytest

from api.service import Caller
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.errors import Invalid
from register.section.decide import elapse
from register.station.duty.commands import HandOver, TakeOver
from tests.support.memory import NEXT, UP, X, Y, line_of
from tests.support.railway import START

WEEK = 7 * 24 * 3600


def at(seconds):
    return START + timedelta(seconds=seconds)


def note(seconds):
    return do.Note("Seen", at=at(seconds))


def invalid_field(line, who, *actions):
    events = line.events()
    with pytest.raises(Invalid) as error:
        line.attempt(who, *actions)
    assert line.events() == events
    return error.value.field


def start_timer(line):
    """A panel's cancellation, which closes the line 120 s from now."""
    line.line_clear(UP)
    line.do(X, do.AskCancellation(UP, "Engine failed"), do.PressButton("cancel_coop"))
    line.do(Y, do.Consent(UP), do.PressButton("cancel"))


def closing(line):
    [event] = [event for event in line.events() if isinstance(event.fact, f.LineClosed)]
    return event.at, event.by, event.mistimed


def test_both_times_are_kept_and_the_default_is_now(line):
    line.wait(40)
    line.do(X, note(10), do.Note("Seen"))
    assert [(event.at, event.recorded_at) for event in line.events()[-2:]] == [(at(10), at(40)), (at(40), at(40))]


@pytest.mark.parametrize(("limit", "beyond"), [(30, 31), (-WEEK, -WEEK - 1)])
def test_a_time_is_at_most_30_seconds_ahead_and_7_days_back_even_before_the_section_was_opened(limit, beyond):
    line = line_of("daido", keys_in=False)
    assert invalid_field(line, X, note(beyond)) == "at"
    line.do(X, note(limit))


def test_a_time_is_at_most_a_minute_before_the_latest_action_and_cannot_creep_back(line):
    line.do(X, note(0), note(-60))
    assert invalid_field(line, Y, note(-61)) == "at"


def test_neither_a_refusal_nor_paperwork_is_an_accepted_action(line):
    line.wait(3600)
    line.refused(X, do.LogEntry(UP))
    line.railway.duty(X, HandOver("X2"))
    line.railway.duty("X2", TakeOver("ok"))
    line.service.sign(Caller(line.railway.tokens["S"]), line.id, X, START.date())
    assert "mistimed" not in line.do(Y, note(0))


def test_stations_go_on_logging_when_the_servers_clock_steps_back(line):
    line.wait(-3600)
    line.run(UP)
    assert line.outcomes() == ["completed"]


@pytest.mark.parametrize("seconds", [-61, -WEEK - 1, 31, 400 * 24 * 3600])
@pytest.mark.parametrize(
    "action",
    [
        lambda at: do.SendBell("obstruction_danger", at=at),
        lambda at: do.SendBell("no_tail_lamp", at=at),
        lambda at: do.WorkSignal("lss", "on", at=at),
        lambda at: do.MoveKey("lcb", "out", at=at),
        lambda at: do.Suspend("obstruction", "Landslip", at=at),
        lambda at: do.ReportIrregularEntry(UP, X, "Ran past the signal", at=at),
    ],
)
def test_a_protective_action_is_kept_as_stated_flagged_and_sets_no_floor(action, seconds):
    line = line_of("panel")
    assert line.do(X, action(at(seconds)))["mistimed"]
    event = line.events()[-1]
    assert (event.at, event.filed_at, line.section.last_at) == (at(seconds), START, START)


def test_a_signal_taken_off_is_not_protective(line):
    assert invalid_field(line, X, do.WorkSignal("lss", "off", at=at(31))) == "at"


def test_a_duty_action_has_the_same_limits(line):
    for seconds, cause in ((31, "30 seconds ahead"), (-61, "before the last entry here")):
        with pytest.raises(Invalid, match=cause):
            line.railway.duty(X, HandOver("X2", at=at(seconds)))
    assert line.railway.duty(X, HandOver("X2", at=at(-60))).status == 201


def test_a_station_is_not_taken_over_before_it_was_handed_over(line):
    line.wait(3600)
    line.railway.duty(X, HandOver("X2"))
    with pytest.raises(Invalid, match="before the handover"):
        line.railway.duty("X2", TakeOver("ok", at=at(3539)))
    assert line.railway.duty("X2", TakeOver("ok", at=at(3540))).status == 201


def test_an_entry_made_while_the_servers_clock_was_ahead_neither_locks_the_section_nor_lifts_the_limit(line):
    line.wait(52 * WEEK)
    line.do(X, do.Note("Seen"))
    line.wait(600 - 52 * WEEK)
    line.do(X, note(590))
    assert invalid_field(line, Y, note(529)) == "at"


def test_an_actual_time_is_earlier_and_the_train_is_overdue_by_it(line):
    line.authorise()
    assert invalid_field(line, X, do.LogEntry(UP, at(1))) == "actual_time"
    assert invalid_field(line, X, do.LogEntry(UP, at(-WEEK - 1))) == "actual_time"
    line.do(X, do.LogEntry(UP, at(-3600)))
    assert line.facts(f.TrainEntered)[0].actual_time == at(-3600)
    assert (line.section.movements[0].entered_at, line.section.last_at) == (at(-3600), START)
    assert {each["code"] for each in line.state()["obligations"]} == {"train_overdue"}


def test_a_timer_runs_on_the_actions_time_but_never_ahead_of_the_server(line):
    line.line_clear(UP)
    line.speak(X, do.AskCancellation(UP, "Engine failed"))
    line.do(X, do.TurnSwitch("s1", "reversed"))
    line.wait(100)
    assert line.refused(X, do.TurnSwitch("s1", "normal", at=at(125))) == ["time_release_running"]
    line.wait(500)
    assert line.refused(X, do.TurnSwitch("s1", "normal", at=at(119))) == ["time_release_running"]
    line.do(X, do.TurnSwitch("s1", "normal", at=at(120)))


def test_a_panels_closing_is_stored_at_its_timers_moment_with_no_author(railway):
    line = railway.line("panel")
    start_timer(line)
    line.wait(900)
    line.refused(X, do.LogEntry(UP))
    line.do(X, do.AskLineClear(NEXT, "goods"))
    assert closing(line) == (at(120), None, False)

    stood = [elapse(railway.record.section_at(line.id, at(s)), at(s)).stage(X) for s in (119, 120, 900)]
    assert stood == ["closing", "closed", "asked"]


@pytest.mark.parametrize(
    "action", [do.SendBell("obstruction_danger", at=at(-2 * WEEK)), do.Suspend("link_failure", "Dead", at=at(-600))]
)
def test_a_mistimed_action_neither_moves_nor_undoes_a_panels_closing(action):
    line = line_of("panel")
    start_timer(line)
    line.wait(900)
    line.do(X, action)
    assert closing(line) == (at(120), None, False)


def test_nor_does_a_failed_test_that_is_entered_late():
    line = line_of("panel")
    start_timer(line)
    line.wait(900)
    line.railway.duty(X, HandOver("X2", at=at(300)))
    line.railway.duty("X2", TakeOver("failed", at=at(300)))
    assert closing(line) == (at(120), None, False)
    assert line.section.suspensions


def test_a_closing_stored_with_a_mistimed_action_sets_no_floor_either():
    line = line_of("panel")
    start_timer(line)
    line.wait(900)
    line.do(X, do.WorkSignal("lss", "on", at=at(-2 * WEEK)))
    assert "mistimed" not in line.do(X, note(10))
