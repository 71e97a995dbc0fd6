"""Worlds with a danger code, a parted train, or a train that entered without authority."""

from register.kernel.vocabulary import DANGER_CODES
from tests.safety.alphabet import WHY
from tests.safety.worlds.steps import (
    COUNTING_OUT,
    DANGER,
    DESPATCH,
    NOTHING_NEW,
    ORDINARY,
    TICKETS,
    named,
    signals,
)
from tests.safety.worlds.world import ONE_OF_EACH_LINE, World, is_double, only

_DIVIDED = signals("train_divided", "obstruction_removed")
_PASSING = (
    *COUNTING_OUT,
    *named("open_under_caution, acknowledge_caution, cancel_caution, issue_caution_order"),
    *named("issue_ticket, train_entered, withdraw_enquiry"),
)
_ASKING = ("ask_line_clear", "give_line_clear")
_Y_PASSES = dict.fromkeys(named("ask_line_clear, bell train_divided, open_under_caution, cancel_caution"), "Y")

WORLDS = (
    World("obstruction", (*ORDINARY, *DANGER), refusals=True),
    World("danger_codes", (*signals(*sorted(DANGER_CODES)), *DANGER)),
    World("two_dangers", (*signals("running_away"), *DANGER), suits=only("daido"), dangers=2),
    World("two_reasons", DANGER, suits=only("daido"), dangers=2, natures=(WHY, "Another")),
    World(
        "warnings",
        (*DESPATCH, *signals("stop_and_examine", "obstruction_removed")),
        suits=only("panel", "daido"),
        in_hand=1,
    ),
    World(
        "two_signalled",
        (*COUNTING_OUT, *_DIVIDED, *signals("stop_and_examine")),
        suits=only("panel"),
        begins=lambda play: play.suspend().ask().entered().ask("T2", "Y").entered(),
        only_by={"bell train_divided": "Y", "bell stop_and_examine": "X"},
    ),
    World("irregular", (*ORDINARY, *TICKETS, "report_irregular_entry"), NOTHING_NEW),
    World("three_trains", (*COUNTING_OUT, "report_irregular_entry"), suits=ONE_OF_EACH_LINE, in_hand=3),
    World(
        "stranded",
        (*COUNTING_OUT, *named("report_irregular_entry, accept_train, issue_caution_order, issue_ticket")),
        in_hand=1,
        wrong_line=(None, True),
    ),
    World(
        "two_stranded",
        (*COUNTING_OUT, *named("report_irregular_entry, accept_train, issue_ticket")),
        suits=ONE_OF_EACH_LINE,
    ),
    World(
        "parting",
        (*_PASSING, *_ASKING),
        suits=is_double,
        begins=lambda play: play.suspend().ask().entered(),
        only_while_suspended=_ASKING,
        only_by=_Y_PASSES,
        both_ways=True,
        complete=(True, False),
    ),
    World(
        "passing",
        (*_PASSING, *_ASKING, *signals("obstruction_removed")),
        suits=is_double,
        begins=lambda play: play.divided(),
        only_while_suspended=_ASKING,
        only_by=_Y_PASSES,
        answered=True,
        both_ways=True,
    ),
    World(
        "parted_again",
        (*_PASSING, *_DIVIDED, "ask_cancellation", "consent"),
        suits=only("panel"),
        begins=lambda play: play.divided().opened_under_caution().ask("T2", "Y").agreed(),
        never=("open_under_caution",),
        only_while_suspended=("bell train_divided",),
        only_by=_Y_PASSES,
        answered=True,
        both_ways=True,
    ),
    World(
        "divided",
        (*COUNTING_OUT, *_DIVIDED, *named("train_returned, report_return, consent, vouch_for_portion, insert_token")),
        begins=lambda play: play.disabled(),
        answered=True,
        complete=(True, False),
    ),
)
