"""Wrong taps, wrong numbers, and instruments that do not hold what the register says."""

import pytest

from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.errors import Invalid
from register.kernel.immutable import replace
from register.kernel.vocabulary import DANGER_CODES
from register.section.model.layout import Gate
from tests.support.accounts import PN, account, alone, before, heard, live, passage, trains, violated
from tests.support.memory import DOWN, NEXT, UP, X, Y, line_of


def undo(entry):
    return do.Retract(entry, "Wrong tap")


def run_of(line, sender):
    return passage(line.section.layout.instrument, sender)


def shown(line):
    state = line.state()
    return {name: value for name, value in state.items() if name not in ("version", "last_at")}


@pytest.mark.parametrize("writer", [None, X, Y])
def test_each_step_of_a_train_can_be_taken_back_and_taken_again(line, x, writer):
    steps = run_of(line, x) if writer is None else [(writer, each) for each in account(writer, run_of(line, x))]
    for who, action in steps:
        line.clock.now = action.at
        was, mistake = shown(line), action.with_pn(24) if isinstance(action, do.GiveLineClear) else action
        line.do(who, undo(line.do(who, mistake)["entry"]))
        assert shown(line) == was, action
        line.do(who, action)
    assert trains(line) == []


def test_it_takes_the_stations_later_entries_for_that_train_and_no_others(double, x, y):
    asked = double.do(x, do.AskLineClear(UP, "goods"))["entry"]
    given = double.do(x, heard(do.GiveLineClear(UP, PN)))["entry"]
    double.do(y, do.AskLineClear(DOWN, "goods"))
    double.do(x, do.GiveLineClear(DOWN), do.Note("Fog"))
    repeated = double.do(x, do.RepeatPn(UP, PN))["entry"]
    double.do(x, undo(asked))
    assert double.facts(f.EntryRetracted)[0].entries == (asked, given, repeated)
    assert [(m.train, m.stage) for m in double.section.movements] == [(DOWN, "line_clear")]
    assert double.section.unconfirmed == ()


def test_a_block_is_taken_back_in_reverse_order(line, x, y):
    asked = line.do(x, do.AskBlock("line_block", "Rail renewal"))["entry"]
    granted = line.do(y, do.GrantBlock())["entry"]
    assert line.refused(x, undo(asked)) == ["already_answered"]
    line.do(y, undo(granted))
    line.do(x, undo(asked))
    assert line.section.blocks == ()
    assert line.do(x, do.AskBlock("line_block", "Rail renewal"))["block"] == 2


@pytest.mark.parametrize("instrument", ["daido", "push_button", "panel", "panel_single"])
def test_a_counter_goes_back(instrument, x):
    line = line_of(instrument)
    line.line_clear(UP, x)
    line.do(x, do.AskCancellation(UP, "Engine failed"))
    was = [line.counters(code) for code in (X, Y)]
    who, _ = next(step for step in line.stepwise() if [line.counters(code) for code in (X, Y)] != was)
    line.do(who, undo(line.section.version))
    assert [line.counters(code) for code in (X, Y)] == was


def test_a_pn_stays_spent(line, x, y):
    line.do(x, do.AskLineClear(UP, "goods"))
    first = line.do(y, do.GiveLineClear(UP))
    line.do(y, undo(first["entry"]))
    assert line.refused(y, do.GiveLineClear(UP, first["pn"])) == ["pn_same_as_last"]
    line.do(y, do.GiveLineClear(UP))
    assert line.service.ledger.read(lambda draft: draft.station(y)).sheet_lines_used >= 2


def test_a_tickets_serial_stays_spent(line, x):
    line.fail()
    line.agree(UP, x)
    first = line.do(x, do.IssueTicket(UP))
    line.do(x, undo(first["entry"]))
    assert line.section.movements[0].ticket is None
    assert line.do(x, do.IssueTicket(UP))["ticket"] == first["ticket"] + 1


def test_only_its_writer_retracts_an_entry(line, x, y):
    asked = line.do(x, do.AskLineClear(UP, "goods"))["entry"]
    given = line.do(x, heard(do.GiveLineClear(UP, PN)))["entry"]
    assert line.refused(y, undo(asked)) == line.refused(y, undo(given)) == ["wrong_station"]
    with pytest.raises(Invalid):
        line.attempt(x, undo(9999))


@pytest.mark.parametrize("answer", ["confirm", "dispute", "journal"])
def test_a_heard_step_stands_once_the_other_end_has_had_its_say(line, x, y, answer):
    line.do(x, do.AskLineClear(UP, "goods"))
    given = line.do(x, heard(do.GiveLineClear(UP, PN)))["entry"]
    if answer == "journal":
        line.write_up(y, do.GiveLineClear(UP, PN))
    else:
        line.do(y, do.Confirm(UP) if answer == "confirm" else do.Dispute("Not so", UP))
    assert line.refused(x, undo(given)) == ["already_answered"]


@pytest.mark.parametrize("asker", [X, Y])
def test_an_arrival_stands_once_another_train_is_asked_for_on_its_line(line, x, y, asker):
    alone(line, y, run_of(line, x))
    arrived = next(event.originator_version for event in line.events() if isinstance(event.fact, f.TrainArrived))
    line.do(asker, do.AskLineClear(NEXT, "goods"))
    if asker == y and line.section.layout.double_line:
        line.do(y, undo(arrived))
        assert (UP, "inside") in trains(line)
    else:
        assert line.refused(y, undo(arrived)) == ["already_answered"]


@pytest.mark.parametrize(
    "action",
    [
        *(do.SendBell(code, reason="Seen") for code in sorted(DANGER_CODES)),
        do.Suspend("instrument_failure", "No bell"),
        do.ReportAxleCounter("Shows red"),
        do.ReportIrregularEntry(DOWN, Y, "Ran past"),
        do.ReportTotalInterruption("No line"),
        do.ReportGateFailure("7", "Boom broken"),
        do.ImposeCaution("km 4", "Dip"),
    ],
    ids=lambda action: action.step,
)
@pytest.mark.parametrize("as_heard", [False, True])
def test_a_report_of_danger_is_not_taken_back(action, as_heard):
    line = line_of("panel", gates=(Gate("7", Y if as_heard else X),))
    action = heard(action.with_pn(24) if isinstance(action, do.ImposeCaution) else action) if as_heard else action
    assert line.refused(X, undo(line.do(X, action)["entry"])) == ["not_retractable"]


def test_nor_is_a_step_that_would_take_a_danger_signal_with_it(line, x):
    line.despatch(UP, x)
    entered = line.section.version
    line.do(x, do.SendBell("stop_and_examine", UP, "Hot axle"))
    assert line.refused(x, undo(entered)) == ["not_retractable"]


@pytest.mark.parametrize(("seconds", "status"), [(1800, 201), (1801, 409)])
def test_half_an_hour_is_the_limit(daido, seconds, status):
    asked = daido.do(X, do.AskLineClear(UP, "goods"))["entry"]
    daido.wait(seconds)
    assert daido.attempt(X, undo(asked)).status == status
    assert daido.refused(X, undo(asked)) == ["not_retractable"]


def test_the_limit_runs_to_the_retractions_own_time(daido):
    asked, then = daido.do(X, do.AskLineClear(UP, "goods"))["entry"], daido.clock()
    daido.wait(7200)
    assert violated(daido.write_up(X, undo(asked))[0]) == ["not_retractable"]
    assert daido.write_up(X, replace(undo(asked), at=then))[0]["outcome"] == "recorded"
    assert trains(daido) == []


def test_a_refusal_a_retraction_and_a_presumed_step_are_not_retracted(daido):
    alone(daido, X, before(do.LogEntry, passage("daido", X)))
    daido.refused(X, do.LogArrival(UP, True))
    refusal, presumed = daido.section.version, next(x.originator_version for x in daido.events() if x.presumed)
    retraction = daido.do(X, undo(daido.do(X, do.Note("Fog"))["entry"]))["entry"]
    assert [daido.refused(X, undo(each)) for each in (refusal, presumed, retraction)] == [["not_retractable"]] * 3


@pytest.mark.parametrize("name", ["17636", UP])
def test_either_number_names_a_corrected_train(line, x, name):
    (_, asking), *rest = passage(line.section.layout.instrument, x, name)
    line.clock.now = asking.at
    asked = line.do(x, replace(asking, train="17636"))["entry"]
    line.do(x, do.Correct(asked, "train", UP, "Mistyped"))
    for step in rest:
        assert "17636" not in str([line.state(who) for who in (X, Y)])
        live(line, [step])
    assert [fact.train for fact in line.facts(f.LineClosed)] == [UP]


def test_a_category_is_corrected_to_another_kind_of_train(line, x):
    asked = line.do(x, do.AskLineClear(UP, "passenger"))["entry"]
    line.do(x, do.Correct(asked, "category", "goods", "Mistyped"))
    assert line.state()["directions"][x]["movements"][0]["category"] == "goods"
    for value in ("testing", "camel"):
        with pytest.raises(Invalid):
            line.attempt(x, do.Correct(asked, "category", value, "Mistyped"))


@pytest.mark.parametrize("name", ["BCN/E", "N-BOX 12", "Boxn/e 12-345 Up"])
def test_a_number_is_matched_in_any_case_and_kept_as_first_written(line, x, name):
    asking, *rest = passage(line.section.layout.instrument, x, name)
    live(line, [asking, *((who, replace(a, train=name.swapcase()) if a.named_train else a) for who, a in rest)])
    assert [fact.train for fact in line.facts(f.LineClosed)] == [name]


def test_a_count_of_tokens_is_adopted(x, y):
    line = line_of("neale_ball")
    (lost, *kept), (strayed, *left) = (line.section.end(code).tokens for code in (x, y))
    line.do(x, do.CountTokens((*kept, strayed)))
    [counted] = line.facts(f.TokensCounted)
    assert (counted.missing, counted.extra) == ((lost,), (strayed,))
    assert [set(line.section.end(code).tokens) for code in (x, y)] == [{*kept, strayed}, set(left)]
    line.do(x, do.CountTokens((lost, *kept, strayed)))
    line.run(UP, x)
    assert line.outcomes() == ["completed"]


@pytest.mark.parametrize("counter", [X, Y])
def test_a_count_cannot_hold_the_token_that_is_out(x, counter):
    line = line_of("neale_ball")
    line.despatch(UP, x)
    held = line.section.end(counter).tokens
    assert line.refused(counter, do.CountTokens((*held, line.section.token_out.number))) == ["token_not_inserted"]
    line.do(counter, do.CountTokens(held))
    line.work(UP)
    assert line.outcomes() == ["completed"]


def test_a_counter_counts_on_from_its_reading(x, y):
    line = line_of("push_button")
    line.do(x, do.ReadCounter("cancel", 4127))
    line.line_clear(UP, x)
    line.do(x, do.AskCancellation(UP, "Engine failed"))
    line.settle()
    assert (line.counters(x)["cancel"], line.counters(y)["cancel"]) == (4128, 0)


def test_only_what_is_fitted_is_counted():
    assert line_of("neale_ball").refused(X, do.ReadCounter("cancel", 1)) == ["not_fitted"]
    assert line_of("daido").refused(X, do.CountTokens((1,))) == ["not_fitted"]
