"""No rule is dropped or passed over in silence."""

from dataclasses import replace

import pytest

from register.catalogue import commands as do
from register.section.instruments import INSTRUMENTS
from register.section.model.case import Case, Circumstances, NothingInHand
from register.section.model.layout import Gate
from register.section.running import rules as running
from tests.safety.alphabet import tries
from tests.safety.scene import opening
from tests.safety.worlds import EVERYTHING
from tests.support.memory import UP, X, Y, line_of


def test_a_precondition_that_a_step_does_not_require_cannot_be_taken_from_it():
    assert running.train_has_entered not in running.arrive.without(running.train_has_entered).requires
    with pytest.raises(ValueError, match="does not require train_has_entered"):
        running.come_back.without(running.train_has_entered)  # there it cites another paragraph


def test_a_rule_that_reads_a_train_that_is_not_there_is_an_error_unless_it_says_when_it_applies():
    line = line_of("daido")
    case = Case(line.section, INSTRUMENTS["daido"], do.LogStop(UP), Circumstances(Y, line.clock()))
    assert running.train_not_already_out.violation(case) is None
    with pytest.raises(NothingInHand):
        replace(running.train_not_already_out, when=None).violation(case)


@pytest.mark.parametrize("instrument", INSTRUMENTS)
@pytest.mark.parametrize("in_hand", ["nothing", "a train", "a block"])
def test_every_step_is_judged_whatever_is_in_hand(instrument, in_hand):
    """Each action names a train, block or token that this section does not have."""
    scene = opening(instrument, gates=(Gate("12", X),))
    if in_hand != "nothing":
        scene = scene.take(
            X, do.AskLineClear("9", "goods") if in_hand == "a train" else do.AskBlock("line_block", "Work")
        )
    busy = (
        opening(instrument, gates=(Gate("12", X),)).take(X, do.AskLineClear(UP, "goods")).take(Y, do.GiveLineClear(UP))
    )
    others = [do.GrantBlock(), do.RefuseBlock("No"), do.WithdrawBlock(), do.LogShuntEntry(), do.LogShuntReturn()]
    others += [do.GiveBackBlock(), do.ConfirmBlockClear(), do.RepeatBlockPn(1)]
    tried = [*tries(EVERYTHING, EVERYTHING.steps(instrument), busy.section), *((X, each) for each in others)]

    verdicts = [scene.decide(station, action) for station, action in tried]

    assert all(bool(verdict.facts) != bool(verdict.violations) for verdict in verdicts)


def test_a_step_cannot_be_filed_under_another_commands_name():
    with pytest.raises(TypeError, match="filed as `train_entered`"):
        replace(INSTRUMENTS["daido"], steps={"train_entered": running.arrive})


def test_an_instruments_manual_must_cover_every_topic():
    with pytest.raises(TypeError, match="no paragraph on"):
        replace(INSTRUMENTS["daido"], manual={})
