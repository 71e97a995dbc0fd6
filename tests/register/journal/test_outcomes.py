"""What becomes of each entry of a journal, and what follows when it cannot be reconciled."""

from datetime import timedelta

import pytest

from api.service import Caller
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.errors import Forbidden
from register.kernel.immutable import replace
from register.section.model.layout import Gate
from register.station.duty.commands import HandOver, Relieve, SignOn, TakeOver
from tests.support.accounts import (
    PN,
    account,
    alone,
    before,
    heard,
    live,
    minute,
    outcomes,
    passage,
    trains,
    violated,
)
from tests.support.memory import DOWN, KINDS, NEXT, UP, M, MemoryRailway, X, Y, line_of

each_way = pytest.mark.parametrize(("x", "y"), [(X, Y), (Y, X)])
WEEK = timedelta(days=7)


@pytest.fixture(params=KINDS)
def line(request):
    return line_of(request.param)


@pytest.fixture
def panel():
    return line_of("panel", gates=(Gate("7", X), Gate("8", X)))


def run_of(line, sender, *more):
    return passage(line.section.layout.instrument, sender, *more)


def timed(minutes, action):
    return replace(action, at=minute(minutes))


def set_clock(line, minutes):
    line.clock.now = minute(minutes)


def off_duty(line, *entries):
    """X's relief, who has not taken over, sends them."""
    results = line.write_up("X2", *entries)
    assert [violated(each) for each in results] == [["not_on_duty"]] * len(entries)


@each_way
def test_the_first_account_is_recorded_and_the_second_confirms_it(line, x, y):
    steps = run_of(line, X)
    set_clock(line, 120)
    assert set(outcomes(line.write_up(x, *account(x, steps)))) == {"recorded"}
    assert line.section.unconfirmed
    entries = account(y, steps)
    for entry, outcome in zip(entries, outcomes(line.write_up(y, *entries)), strict=True):
        assert outcome == "confirms" or (outcome, entry.KNOWN_BY) == ("recorded", "sight"), entry
    assert (line.outcomes(), line.section.unconfirmed, len(line.facts(f.TrainEntered))) == (["completed"], (), 1)


@each_way
def test_a_journal_sent_in_pieces_comes_to_the_same(line, x, y):
    alone(line, x, steps := run_of(line, X))
    set_clock(line, 120)
    piece, results = [], []
    for entry in account(y, steps):
        piece.append(entry)
        # A signal that is taken off and never put back would contradict the record.
        if sum(isinstance(each, do.WorkSignal) for each in piece) % 2 == 0:
            piece, results = [], results + line.write_up(y, *piece)
    assert (piece, set(outcomes(results)) - {"recorded", "confirms"}) == ([], set())
    assert (line.outcomes(), line.section.unconfirmed, trains(line)) == (["completed"], (), [])


@pytest.mark.parametrize(
    ("seconds", "pn", "outcome", "differences"),
    [
        (120, PN, "confirms", None),
        (-120, PN, "confirms", None),
        (121, PN, "differs", ["time"]),
        (900, PN, "differs", ["time"]),
        (-900, PN, "differs", ["time"]),
        (0, 24, "differs", ["pn"]),
        (300, 24, "differs", ["pn", "time"]),
        (901, PN, "unreconciled", None),
    ],
)
def test_how_near_an_account_must_be(line, seconds, pn, outcome, differences):
    set_clock(line, 20)
    line.do(X, do.AskLineClear(UP, "goods"), heard(do.GiveLineClear(UP, PN)))
    set_clock(line, 60)
    [result] = line.write_up(Y, timed(20 + seconds / 60, do.GiveLineClear(UP, pn)))
    assert (result["outcome"], result.get("differences")) == (outcome, differences)
    assert [number.number for number in line.section.movements[0].numbers] == [PN]


def test_another_token_differs():
    line, steps = line_of("neale_ball"), passage("neale_ball", X)
    alone(line, Y, steps)
    told = [replace(each, token=each.token + 1) if getattr(each, "token", None) else each for each in account(X, steps)]
    results = line.write_up(X, *told)
    assert {tuple(each["differences"]) for each in results if each["outcome"] == "differs"} == {("token",)}


def test_a_step_whose_answer_was_lost_is_not_doubled(line):
    line.do(X, do.AskLineClear(UP, "goods"))
    giving = timed(0, do.GiveLineClear(UP))
    line.do(Y, giving)
    set_clock(line, 3)
    assert outcomes(line.write_up(Y, giving)) == ["confirms"] and len(line.facts(f.LineClearGiven)) == 1


def test_a_pn_that_is_drawn_for_a_journal_is_never_the_last_again():
    drawn = iter([24, 24, 31])
    line = MemoryRailway(lambda: next(drawn)).line("panel")
    line.do(Y, do.ImposeCaution("km 4", "Dip"))
    line.do(X, do.AskLineClear(UP, "goods"))
    [result] = line.write_up(Y, do.GiveLineClear(UP))
    assert (result["outcome"], result.get("pn")) == ("recorded", 31)


def test_an_id_gets_its_first_result_whatever_comes_with_it(panel):
    note, wrong = ("a", do.Note("Fog")), ("b", do.LogArrival(UP, True))
    first = panel.write_up(X, note, wrong, ("a", do.Note("Rain")))
    assert outcomes(first) == ["recorded", "unreconciled", "recorded"] and first[0] == first[2]
    version = panel.section.version
    panel.wait(60)
    assert panel.write_up(X, ("b", do.Note("Hail")), note) == [first[1], first[0]] and panel.section.version == version
    panel.write_up(Y, ("a", do.Note("Sun")))
    assert [fact.text for fact in panel.facts(f.NoteMade)] == ["Fog", "Sun"]


@pytest.mark.parametrize(
    ("entry", "field"),
    [
        (do.Certify("Fit"), "type"),
        (do.Retract(999, "Wrong tap"), "entry"),
        (do.LogEntry(UP, actual_time=minute(1)), "actual_time"),
    ],
)
def test_an_invalid_entry_stores_nothing_blocks_nothing_and_leaves_its_id_free(panel, entry, field):
    version = panel.section.version
    bad, good = panel.write_up(X, ("a", entry), do.Note("Fog"))
    assert (bad["outcome"], list(bad["errors"]), good["entry"]) == ("invalid", [field], version + 1)
    assert outcomes(panel.write_up(X, ("a", do.Note("Rain")))) == ["recorded"]


def test_an_entry_that_the_rules_refuse_is_kept_and_changes_nothing(line):
    wrong, right = line.write_up(Y, do.GiveLineClear(UP, PN), do.AskLineClear(DOWN, "goods"))
    assert violated(wrong) and right["outcome"] == "recorded" and trains(line) == [(DOWN, "waiting")]
    [kept] = line.facts(f.EntryUnreconciled)
    assert (kept.stated["type"], kept.stated["pn"]) == ("give_line_clear", PN)


def test_only_those_posted_there_send_a_journal(panel):
    for who in ("S", "I", Y):
        with pytest.raises(Forbidden):
            panel.service.write_up(Caller(panel.railway.tokens[who]), X, [])


def test_a_maintainer_writes_up_a_certificate(panel):
    panel.fail()
    set_clock(panel, 60)
    assert outcomes(panel.write_up(M, timed(30, do.Certify("Fit")), do.Note("Fog")))[0] == "recorded"
    assert not any(each.awaits_certificate for each in panel.section.suspensions)


def test_the_author_must_have_been_on_duty_then(panel):
    set_clock(panel, 30)
    panel.railway.duty(X, HandOver("X2"))
    panel.railway.duty("X2", TakeOver("ok"))
    set_clock(panel, 60)
    assert panel.railway.duty("S", Relieve(X, "Taken ill"), X).status == 201
    set_clock(panel, 90)
    notes = [timed(minutes, do.Note("Fog")) for minutes in (-1, 29, 31, 59, 61)]
    kept = [[each["outcome"] == "recorded" for each in panel.write_up(who, *notes)] for who in (X, "X2")]
    assert kept == [[False, True, False, False, True], [False, False, True, True, False]]


@pytest.mark.parametrize(
    ("offset", "is_kept"),
    [
        (-WEEK, True),
        (-WEEK - timedelta(seconds=1), False),
        (timedelta(seconds=30), True),
        (timedelta(seconds=31), False),
    ],
)
def test_the_limits_on_time(panel, offset, is_kept):
    panel.wait(8 * 86400)
    [result] = panel.write_up(X, do.AskLineClear(UP, "goods", at=panel.clock() + offset))
    assert bool(trains(panel)) == is_kept
    assert result["outcome"] == "recorded" if is_kept else violated(result) == ["time_out_of_range"]


def test_a_change_of_duty_is_written_up_with_the_steps_around_it(panel):
    set_clock(panel, 60)
    panel.do(Y, do.Note("All quiet"))
    outgoing = panel.write_up(X, timed(5, do.Note("Fog")), timed(10, HandOver("X2")))
    incoming = panel.write_up("X2", timed(9, do.Note("Early")), timed(11, TakeOver("ok")), timed(12, do.Note("Mine")))
    assert outcomes(outgoing + incoming) == ["recorded", "recorded", "unreconciled", "recorded", "recorded"]
    assert (panel.section.end(X).station_master, panel.section.end(X).duty_since) == ("X2", minute(11))


@pytest.mark.parametrize("action", [TakeOver("ok"), SignOn(), HandOver(X)], ids=lambda action: action.TYPE)
def test_a_change_of_duty_that_is_not_allowed_is_kept(panel, action):
    assert violated(panel.write_up("X2", action)[0])
    assert panel.section.end(X).station_master == X and len(panel.facts(f.EntryUnreconciled)) == 1


@each_way
def test_a_train_that_fits_the_past_leaves_the_one_in_hand_alone(line, x, y):
    live(line, before(do.LogArrival, later := run_of(line, x, NEXT, 24, minute(60))))
    in_hand = line.section.movements
    assert set(outcomes(line.write_up(x, *account(x, run_of(line, y))))) == {"recorded"}
    assert line.section.movements == in_hand
    live(line, later[len(before(do.LogArrival, later)) :])
    assert line.outcomes() == ["completed", "completed"]


def test_an_enquiry_that_a_later_train_contradicts_is_not_recorded(line):
    live(line, before(do.LogArrival, run_of(line, X, NEXT, 24, minute(60))))
    results = line.write_up(X, *account(X, before(do.LogEntry, run_of(line, X))))
    assert violated(results[0]) == ["contradicts_record"] and trains(line) == [(NEXT, "inside")]


@each_way
@pytest.mark.parametrize("minutes", [5, -8 * 1440, 600])
def test_an_unreconciled_entry_of_a_train_counts_as_irregular(line, x, y, minutes):
    set_clock(line, 10)
    line.line_clear(DOWN, y)
    assert violated(line.write_up(x, timed(minutes, do.LogEntry(UP)))[0])
    assert {(m.train, m.place, m.void) for m in line.section.movements} == {
        (UP, "inside", False),
        (DOWN, "waiting", True),
    }
    assert line.section.suspension(x)
    line.write_up(y, heard(timed(minutes, do.LogEntry(UP))))
    assert len(line.facts(f.IrregularEntryReported)) == 1


@pytest.mark.parametrize(
    ("after", "is_inside"),
    [
        (heard(do.LogArrival(UP, True)), False),
        (do.LogReturn(UP, True), False),
        (heard(do.SendBell("train_out", UP)), False),
        (heard(do.LogArrival(UP, False)), True),
        (heard(do.LogArrival(NEXT, True)), True),
    ],
)
def test_unless_the_journal_also_brings_it_out(panel, after, is_inside):
    set_clock(panel, 30)
    panel.write_up(X, timed(5, do.LogEntry(UP)), timed(15, after))
    assert trains(panel) == [(UP, "inside")] * is_inside


def test_or_the_record_does(line):
    live(line, run_of(line, X))
    off_duty(line, timed(1, do.LogEntry(UP)))
    assert (trains(line), line.section.suspensions) == ([], ())


def test_an_arrival_before_an_entry_does_not_bring_it_out(line):
    live(line, run_of(line, X))
    line.wait(300)
    assert violated(line.write_up(X, do.LogEntry(UP))[0]) and trains(line) == [(UP, "inside")]


DANGER = do.SendBell("obstruction_danger", reason="Rail fracture")
PROTECTIONS = {
    "danger": (DANGER, do.SendBell("obstruction_removed"), "obstructions"),
    "suspension": (do.Suspend("instrument_failure", "No bell"), do.Resume(), "suspensions"),
    "caution": (do.ImposeCaution("km 4", "Dip"), do.CancelCaution("Packed"), "cautions"),
    "gate": (do.ReportGateFailure("7", "Boom broken"), do.LogGateRestored("7", "Mended"), "cautions"),
    "interruption": (do.ReportTotalInterruption("No line"), do.ReportCommunicationRestored(), "interruption"),
}
each_protection = pytest.mark.parametrize(("step", "ending", "held"), PROTECTIONS.values(), ids=PROTECTIONS)


@each_protection
@pytest.mark.parametrize(("who", "minutes"), [(X, 5), ("X2", 5), (X, -8 * 1440), (X, 600)])
def test_a_protective_step_takes_effect_however_late(panel, step, ending, held, who, minutes):
    set_clock(panel, 60)
    panel.do(Y, do.AskLineClear(DOWN, "goods"))
    [result] = panel.write_up(who, timed(minutes, step))
    assert (result["outcome"] == "recorded") == ((who, minutes) == (X, 5)) and getattr(panel.section, held)


@each_protection
def test_unless_the_same_journal_ends_it(panel, step, ending, held):
    set_clock(panel, 60)
    off_duty(panel, timed(5, step), timed(10, ending))
    assert not getattr(panel.section, held)


def test_or_the_record_has_ended_it(panel):
    set_clock(panel, 5)
    panel.exchange(X, "obstruction_danger")
    set_clock(panel, 10)
    panel.exchange(X, "obstruction_removed")
    off_duty(panel, timed(5, DANGER))
    assert panel.section.obstructions == ()


def test_a_protective_step_that_the_record_holds_is_not_doubled(panel):
    panel.do(X, DANGER, do.ImposeCaution("km 4", "Dip"))
    off_duty(panel, DANGER, do.ImposeCaution("km 4", "Dip"))
    assert (len(panel.section.obstructions), len(panel.section.cautions)) == (1, 1)


def test_a_danger_is_not_ended_by_a_removal_that_came_before_it(panel):
    panel.exchange(X, "obstruction_danger")
    set_clock(panel, 30)
    panel.exchange(X, "obstruction_removed")
    set_clock(panel, 60)
    off_duty(panel, timed(31, DANGER))
    assert panel.section.obstructions


def test_nor_a_failed_gate_by_the_mending_of_another(panel):
    set_clock(panel, 60)
    off_duty(panel, timed(5, do.ReportGateFailure("7", "Boom broken")), timed(9, do.LogGateRestored("8", "Mended")))
    assert len(panel.section.cautions) == 1


def test_nor_a_caution_by_the_cancelling_of_another(panel):
    panel.do(X, do.ImposeCaution("km 9", "Cattle"))
    panel.do(Y, do.AcknowledgeCaution())
    set_clock(panel, 30)
    panel.do(X, do.CancelCaution("Gone"))
    panel.do(Y, do.AcknowledgeCaution())
    off_duty(panel, timed(5, do.ImposeCaution("km 4", "Dip")))
    assert [each.place for each in panel.section.cautions] == ["km 4"]


def test_nor_two_dangers_by_one_removal(panel):
    set_clock(panel, 60)
    second = do.SendBell("running_away", reason="Two wagons")
    off_duty(panel, timed(5, DANGER), timed(6, second), timed(9, do.SendBell("obstruction_removed")))
    assert len(panel.section.obstructions) == 1


def test_nor_the_report_of_a_train_by_a_resumption_without_it(panel):
    panel.fail()
    set_clock(panel, 30)
    panel.do(M, do.Certify("Fit"))
    panel.resume()
    off_duty(panel, timed(5, do.ReportIrregularEntry(UP, X, "Ran past")))
    assert trains(panel) == [(UP, "inside")]


def test_a_danger_too_old_to_record_is_ended_by_its_removal_days_ago(panel):
    panel.exchange(X, "obstruction_danger")
    set_clock(panel, 2 * 1440)
    panel.exchange(X, "obstruction_removed")
    set_clock(panel, 8 * 1440)
    assert violated(panel.write_up(X, timed(0, DANGER))[0]) and panel.section.obstructions == ()


@pytest.mark.parametrize(("minutes", "signals_off"), [(5, {"lss"}), (15, set())])
def test_a_signal_goes_back_unless_it_was_taken_off_since(minutes, signals_off):
    line = line_of("panel")
    set_clock(line, 10)
    line.authorise(UP)
    set_clock(line, 20)
    off_duty(line, timed(minutes, do.WorkSignal("lss", "on")))
    assert line.section.end(X).signals_off == signals_off


def test_a_gate_that_was_opened_is_not_left_closed(panel):
    panel.do(X, do.AskLineClear(UP, "goods"), do.AskGate(UP, "7"), do.LogGateClosed(UP, "7", 24))
    set_clock(panel, 20)
    off_duty(panel, timed(5, do.LogGateOpened("7", "For an ambulance")))
    assert not panel.section.movements[0].gates_closed


def test_one_caution_in_two_wordings_is_known_by_its_pn(panel):
    panel.do(Y, heard(do.ImposeCaution("Kilometre 4", "Dip", pn=24)))
    assert outcomes(panel.write_up(X, do.ImposeCaution("km 4", "Dip", pn=24))) == ["confirms"]


def test_two_cautions_heard_and_written_up_are_not_taken_for_one(panel):
    panel.do(Y, heard(do.ImposeCaution("km 9", "Cattle", pn=24)))
    set_clock(panel, 30)
    panel.write_up(X, timed(5, do.ImposeCaution("km 4", "Dip", pn=31)))
    assert sorted(each.place for each in panel.section.cautions) == ["km 4", "km 9"]


@each_way
def test_a_late_danger_voids_the_line_clear_given_in_ignorance_of_it(line, x, y):
    set_clock(line, 30)
    line.line_clear(UP, x)
    assert outcomes(line.write_up(y, timed(5, DANGER))) == ["recorded"]
    assert line.section.obstructions and all(movement.void for movement in line.section.movements)


@each_way
@pytest.mark.parametrize("who", ["on duty", "relief"])
def test_a_late_dispute_voids_the_line_clear(line, x, y, who):
    alone(line, x, before(do.LogEntry, run_of(line, x)))
    set_clock(line, 20)
    line.do(x, do.Note("Waiting for the driver"))
    line.write_up(y if who == "on duty" else y + "2", timed(10, do.Dispute("I gave no Line Clear", UP)))
    assert [movement.void for movement in line.section.movements] == [True]


@each_way
def test_an_incomplete_arrival_against_a_heard_complete_one_suspends_block_working(line, x, y):
    alone(line, x, steps := run_of(line, x))
    set_clock(line, 30)
    [arrival] = [action for _, action in steps if isinstance(action, do.LogArrival)]
    [result] = line.write_up(y, replace(arrival, complete=False))
    assert (result["outcome"], result["differences"]) == ("differs", ["complete"])
    assert line.section.suspension(x) and trains(line) == [(UP, "inside")]
