"""Worlds in which one end writes for the other, or a mistake is put right."""

from functools import partial

from register.catalogue import commands as do
from tests.safety.alphabet import WHY
from tests.safety.hearsay import HearsayExplorer
from tests.safety.worlds.steps import (
    BLOCKS,
    BY_TELEPHONE,
    DANGER,
    DESPATCH,
    NOTHING_NEW,
    ORDINARY,
    PUSH_BACK,
    RECEPTION,
    TICKETS,
    named,
)
from tests.safety.worlds.world import World, has

ANSWERS = named("confirm, dispute")
Imperfect = partial(World, explorer=HearsayExplorer, in_hand=1)
Alone = partial(Imperfect, on_paper="Y", hears=("X",), both_ways=True)
Answered = partial(Imperfect, alphabet=(*DESPATCH, *ANSWERS), ends_at_dispute=True)


def heard_in(play):
    """T1 is out on X's word alone."""
    return play.ask().entered().do("X", do.LogArrival("T1", True, heard=True))


WORLDS = (
    Alone("on_paper", DESPATCH, in_hand=2),
    Alone("paper_undoing", (*ORDINARY, *PUSH_BACK, *TICKETS), NOTHING_NEW, answered=True, lss_failed=()),
    Answered("heard_by_x", hears=("X",)),
    Answered("heard_by_y", hears=("Y",)),
    Imperfect(
        "put_back",
        (*BY_TELEPHONE, *ANSWERS, "insert_token", "signal lss on"),
        never=named("suspend, ask_line_clear"),
        hears=("X",),
        begins=lambda play: heard_in(play).do("Y", do.Dispute(WHY, "T1")).means_agreed(),
    ),
    Imperfect("retraction", (*ORDINARY, "retract"), history=3, in_hand=2),
    Alone("paper_retract", (*DESPATCH, "retract"), history=3),
    Answered("heard_retract", alphabet=(*DESPATCH, *ANSWERS, "retract"), hears=("X",), history=2),
    Imperfect("renumbering", (*DESPATCH, "correct", "retract"), history=2),
    Alone(
        "counting",
        (*DESPATCH, "count_tokens"),
        suits=has("count_tokens"),
        layout={"tokens": {"X": (1,), "Y": (2,)}},
        guided=False,
    ),
    World("readings", (*ORDINARY, "read_counter"), suits=lambda instrument: instrument.counters, in_hand=1),
)

ANY_WORD = World(
    "any_word",
    (
        *ORDINARY,
        *PUSH_BACK,
        *RECEPTION,
        *TICKETS,
        *DANGER,
        *BLOCKS,
        *ANSWERS,
        *named(
            "suspend, report_irregular_entry, accept_train, advise_time *, repeat_token,"
            " count_tokens, read_counter, correct, retract"
        ),
    ),
    in_hand=3,
    both_ways=True,
    bells_on_panels=True,
    history=8,
    complete=(True, False),
)
