"""Worlds of temporary single line working, and of a total interruption of communications."""

from tests.safety.worlds.steps import DESPATCH, INTERRUPTION, ORDINARY, ROUTINE_BELLS, TICKETS, WRITTEN, named, signals
from tests.safety.worlds.world import World, is_double, only

_FORMS_602 = ("T/C 602", "T/B 602", "T/G 602", "T/H 602")

WORLDS = (
    World(
        "single_line",
        (*DESPATCH, *named("*_single_line, issue_ticket, report_arrival, resume")),
        suits=is_double,
        begins=lambda play: play.suspend("obstruction", "Y"),
        only_while_suspended=("ask_line_clear",),
        both_ways=True,
        lss_failed=(False,),
    ),
    World(
        "shared_failure",
        (*ORDINARY, *TICKETS, "end_single_line", "suspend"),
        suits=is_double,
        begins=lambda play: play.single_line().ask(),
        never=("ask_line_clear",),
        only_while_suspended=("suspend",),
        both_ways=True,
        lines=("X", "Y"),
        lss_failed=(True, False),
    ),
    World(
        "shared_relief",
        (*WRITTEN, *named("give_line_clear, button tgt, issue_ticket, signal lss *, end_single_line")),
        suits=only("panel"),
        begins=lambda play: play.single_line().ask(),
        both_ways=True,
        forms=("T/A 602",),
        lines=("Y",),
        lss_failed=(False,),
    ),
    World(
        "interruption",
        (*INTERRUPTION, *WRITTEN, *named("advise_push_back, train_returned")),
        forms=_FORMS_602,
    ),
    World(
        "cut_off",
        (*ORDINARY, *INTERRUPTION, *WRITTEN, "certify"),
        (*ROUTINE_BELLS, "report_total_interruption"),
        begins=lambda play: play.ask(),
        never=("ask_line_clear",),
        forms=("T/C 602", "T/B 602"),
        in_hand=1,
    ),
    World(
        "shared_cut_off",
        (*INTERRUPTION, *WRITTEN, "end_single_line"),
        suits=is_double,
        begins=lambda play: play.single_line(),
        forms=_FORMS_602,
    ),
    World(
        "suspect",
        (*WRITTEN, *signals("stop_and_examine", "obstruction_removed"), "report_communication_restored"),
        suits=only("panel"),
        begins=lambda play: play.interrupted().send("T1", "T/C 602"),
        forms=("T/C 602",),
        answered=True,
        only_by={"issue_authority": "X", "bell stop_and_examine": "X"},
    ),
)
