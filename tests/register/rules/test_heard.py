"""One end writes both halves of an exchange, and the other confirms or disputes it."""

import json
import re

import pytest

from projections.reading.secrecy import event_view
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.errors import Invalid
from register.section.model.layout import Gate
from tests.support.accounts import PN, UNHEARD, alone, before, heard, live, passage, trains
from tests.support.memory import DOWN, NEXT, UP, M, X, Y, line_of


def run_of(line, sender, *more):
    return passage(line.section.layout.instrument, sender, *more)


def presumed(line):
    return [event for event in line.events() if event.presumed and event.action]


def instruments(line):
    return [(end.handle, len(end.tokens), end.counters, end.signals_off) for end in line.section.ends]


def agree_alone(line, sender):
    line.do(sender, do.AskLineClear(UP, "goods"), heard(do.GiveLineClear(UP, PN)), do.RepeatPn(UP, PN))


@pytest.mark.parametrize("writer", [X, Y])
def test_one_end_alone_leaves_the_instruments_as_both_would(line, x, writer):
    twin = line_of(line.section.layout.instrument)
    live(twin, run_of(line, x))
    start = line.section.version
    alone(line, writer, run_of(line, x))
    assert (line.outcomes(), instruments(line)) == (["completed"], instruments(twin))
    for event in (each for each in line.events()[start:] if each.action):
        assert event.by == (None if event.presumed else writer)
        assert event.heard_by == (None if event.station == writer else writer)
        assert event.presumed == (event.station != writer and event.action["type"] in UNHEARD)
    assert presumed(line) or writer == x
    line.run(DOWN, line.other(x))
    assert line.outcomes() == ["completed", "completed"]


def test_a_heard_step_is_refused_as_the_other_ends_own_would_be(single, x, y):
    single.line_clear(UP, x)
    for action in (do.AskLineClear(DOWN, "goods"), do.LogArrival(UP, True), do.SendBell("train_out", UP)):
        assert single.refused(x, heard(action)) == single.refused(y, action)
    assert presumed(single) == [] and trains(single) == [(UP, "waiting")]


@pytest.mark.parametrize(
    "action",
    [
        do.MoveKey("sm", "out"),
        do.TurnHandle("tcf"),
        do.PressButton("tgt"),
        do.WorkSignal("reception", "off"),
        do.DeliverToken(UP, 7),
        do.InsertToken(7),
        do.Note("Fog"),
        do.Confirm(UP),
        do.Dispute("Not so", UP),
        do.Retract(1, "Wrong tap"),
    ],
    ids=lambda action: action.TYPE,
)
def test_controls_and_the_other_ends_own_register_cannot_be_heard(line, action):
    assert line.refused(X, heard(action)) == ["not_heard"]


def test_a_maintainer_hears_nothing(daido):
    with pytest.raises(Invalid) as error:
        daido.attempt(M, heard(do.Certify("Fit")))
    assert error.value.field == "heard"


@pytest.mark.parametrize(
    "action",
    [do.GiveLineClear(UP), do.GrantBlock(), do.Consent(UP), do.ReportArrival(UP), do.ImposeCaution("km 4", "Dip")],
)
def test_a_heard_pn_must_be_typed(daido, action):
    version = daido.section.version
    with pytest.raises(Invalid) as error:
        daido.attempt(X, heard(action))
    [result] = daido.write_up(X, heard(action))
    assert (error.value.field, list(result["errors"]), daido.section.version) == ("pn", ["pn"], version)


def test_a_heard_pn_is_not_struck_off_either_sheet(line, x):
    agree_alone(line, x)
    stations = [line.service.ledger.read(lambda draft, code=code: draft.station(code)) for code in (X, Y)]
    assert [(each.last_pn, each.sheet_lines_used) for each in stations] == [(None, 0), (None, 0)]


def test_nothing_that_a_station_is_told_holds_a_pn_that_it_has_not_repeated(line, x, y):
    line.do(x, do.AskLineClear(UP, "goods"))
    given = line.do(y, do.GiveLineClear(UP, PN))["entry"]
    tries = [heard(do.GiveLineClear(UP, 24)), do.RepeatPn(UP, 24), heard(do.RepeatPn(UP, 24)), do.Retract(given, "No")]
    told = [line.attempt(x, action).body for action in tries] + line.write_up(x, *tries)
    line.write_up(y, do.GiveLineClear(UP, PN), do.GiveLineClear(NEXT, PN))
    viewer = line.service.sight(line.railway.tokens[x], line.id).viewer
    told += [line.state(x), *(event_view(event, viewer) for event in line.events())]
    assert not re.search(rf"\b{PN}\b", json.dumps(told, default=str))


def test_a_refusal_does_not_tell_whether_a_guess_is_the_other_ends_last_pn(line, x, y):
    line.do(y, do.ImposeCaution("km 4", "Dip", pn=PN))
    line.do(x, do.AskLineClear(UP, "goods"))
    assert line.attempt(x, heard(do.GiveLineClear(UP, PN))).status == 201


def test_a_heard_pn_is_not_the_one_heard_last(line, x):
    alone(line, x, run_of(line, x))
    line.do(x, do.AskLineClear(NEXT, "goods"))
    assert line.refused(x, heard(do.GiveLineClear(NEXT, PN))) == ["pn_same_as_last"]


@pytest.mark.parametrize("writer", [X, Y])
def test_no_train_runs_without_its_pn_its_repeat_its_bells_and_their_answers(line, x, writer):
    steps = before(do.LogEntry, run_of(line, x))
    spoken = [step for step in steps[1:] if step[0] != writer and step[1].TYPE not in UNHEARD]
    assert spoken
    for left_out in spoken:
        other = line_of(line.section.layout.instrument)
        with pytest.raises(AssertionError):
            alone(other, writer, [step for step in run_of(line, x) if step is not left_out])
        assert {event.action["type"] for event in presumed(other)} <= UNHEARD
        assert (UP, "inside") not in trains(other)


def test_nothing_is_presumed_of_an_end_that_speaks_for_itself(x, y):
    line = line_of("daido")
    agree_alone(line, x)
    line.do(x, do.SendBell("is_line_clear", UP))
    assert line.refused(y, do.Acknowledge("is_line_clear")) and line.refused(x, do.TurnHandle("tgt"))
    line.do(y, do.TurnHandle("tcf"), do.Acknowledge("is_line_clear"))
    line.work(UP, lambda section, movement: movement.place == "inside")
    assert presumed(line) == []


@pytest.mark.parametrize("instrument", ["neale_ball", "daido", "sge"])
@pytest.mark.parametrize(("kind", "fact"), [(do.LogEntry, f.TrainEntered), (do.LogArrival, f.TrainArrived)])
def test_an_entry_or_an_arrival_is_presumed_from_the_signal_that_tells_of_it(instrument, x, y, kind, fact):
    line, steps = line_of(instrument), passage(instrument, x)
    alone(line, y if kind is do.LogEntry else x, [step for step in steps if not isinstance(step[1], kind)])
    [event] = [each for each in line.events() if isinstance(each.fact, fact)]
    assert (event.presumed, event.by, line.outcomes()) == (True, None, ["completed"])


def test_an_arrival_is_not_presumed_to_make_room_for_the_next_train(line, x):
    alone(line, x, before(do.LogArrival, run_of(line, x)))
    assert "previous_train_not_out" in line.refused(x, do.AskLineClear(NEXT, "goods"))
    assert trains(line) == [(UP, "inside")]


def test_an_entry_is_not_presumed_to_let_a_train_arrive(line, x, y):
    alone(line, y, before(do.LogEntry, run_of(line, x)))
    assert line.refused(y, do.LogArrival(UP, True)) and line.facts(f.TrainEntered) == []


def test_a_presumed_token_has_no_number_until_someone_reads_it(x, y):
    line = line_of("neale_ball")
    alone(line, y, before(do.LogArrival, passage("neale_ball", x)))
    [movement] = line.state()["directions"][x]["movements"]
    assert (movement["token"], line.state()["ends"][x]["tokens"]) == (None, 17)
    token = line.section.end(x).tokens[3]
    line.do(y, do.LogArrival(UP, True))
    assert line.refused(y, do.InsertToken(line.section.end(y).tokens[0]))
    line.do(y, do.WorkSignal("reception", "on"), do.InsertToken(token))
    assert token in line.section.end(y).tokens and token not in line.section.end(x).tokens


@pytest.mark.parametrize("instrument", ["neale_ball", "daido", "panel"])
def test_only_a_stations_own_gates_hold_it_up(instrument, x, y):
    theirs, ours = (line_of(instrument, gates=(Gate("7", code),)) for code in (y, x))
    alone(theirs, x, passage(instrument, x))
    assert theirs.outcomes() == ["completed"]
    with pytest.raises(AssertionError, match="gate"):
        alone(ours, x, passage(instrument, x))


def test_the_end_that_was_spoken_for_confirms_once(line, x, y):
    assert line.refused(y, do.Confirm(UP)) == ["nothing_to_confirm"]
    agree_alone(line, x)
    for who, action in ((x, do.Confirm(UP)), (x, do.Dispute("No", UP)), (y, do.Confirm(NEXT))):
        assert line.refused(who, action) == ["nothing_to_confirm"]
    line.do(y, do.Confirm(UP))
    assert line.refused(y, do.Confirm(UP)) == line.refused(y, do.Dispute("No", UP)) == ["nothing_to_confirm"]
    line.work(UP)
    assert line.outcomes() == ["completed"]


def test_a_confirmation_is_of_the_trains_latest_row(line, x, y):
    alone(line, x, run_of(line, x))
    line.do(x, do.AskLineClear(UP, "goods"), heard(do.GiveLineClear(UP, 24)))
    line.do(y, do.Confirm(UP))
    assert {each.row for each in line.section.unconfirmed} == {1}


def test_a_dispute_voids_an_unused_line_clear(line, x, y):
    steps = before(do.LogEntry, run_of(line, x))
    alone(line, x, steps)
    line.do(y, do.Dispute("I gave no Line Clear", UP))
    assert [movement.void for movement in line.section.movements] == [True]
    assert do.LogEntry(UP) not in [each.action for each in line.proposals(x)]


def test_a_dispute_does_not_hide_a_train_that_is_inside(line, x, y):
    alone(line, x, before(do.LogArrival, run_of(line, x)))
    line.do(y, do.Dispute("I gave no Line Clear", UP))
    assert trains(line) == [(UP, "inside")]


def test_a_disputed_arrival_puts_the_train_back_and_voids_the_next_line_clear(line, x, y):
    alone(line, x, run_of(line, x))
    line.do(x, do.AskLineClear(NEXT, "goods"), heard(do.GiveLineClear(NEXT, 24)), do.RepeatPn(NEXT, 24))
    line.do(y, do.Dispute("It has not come in", UP))
    assert {(m.train, m.place, m.void) for m in line.section.movements} == {
        (UP, "inside", False),
        (NEXT, "waiting", True),
    }
    assert line.section.suspension(x)


@pytest.mark.parametrize("writer", [X, Y])
def test_a_neighbour_on_paper_is_awaited_for_nothing(line, x, writer):
    paper = line.other(writer)
    line.service.amend_station(line.railway.admin, paper, {"on_paper": True})
    alone(line, writer, run_of(line, x))
    assert (line.outcomes(), line.section.unconfirmed) == (["completed"], ())
    assert [line.state()["ends"][code]["on_paper"] for code in (writer, paper)] == [False, True]


def test_a_refusal_gives_no_number_to_a_token_that_was_only_presumed_drawn():
    line = line_of("neale_ball")
    alone(line, "Y", before(do.InsertToken, passage("neale_ball", "X")))
    [violation] = line.attempt("Y", do.SendBell("train_out", UP)).body["violations"]
    assert violation["message"] == "Token (number not read) is out. Insert it first."
