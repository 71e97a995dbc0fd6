"""Worlds in which the instruments are in order, and nothing is in danger."""

from register.section.model.layout import Gate
from tests.safety.worlds.steps import (
    BLOCKS,
    CAUTIONS,
    DESPATCH,
    ENQUIRY,
    NOTHING_NEW,
    ORDINARY,
    PUSH_BACK,
    RECEPTION,
    TICKETS,
    named,
    signals,
)
from tests.safety.worlds.world import World, has, only

GATES = {"gates": (Gate("1", "X"), Gate("2", "Y"))}
SIDINGS = {"slip_sidings": ("X",), "catch_sidings": ("Y",)}
_PAPERWORK = named("advise_time *, note, correct, repeat_token, button ackn, train_stopped")

WORLDS = (
    World("despatch", (*DESPATCH, *RECEPTION, *_PAPERWORK), layout={"controlled": True}, complete=(True, False)),
    World("both_ways", DESPATCH, both_ways=True),
    World("undoing", (*ORDINARY, *PUSH_BACK, *RECEPTION, *TICKETS), NOTHING_NEW),
    World("bells", (*ORDINARY, *signals("given_in_error")), bells_on_panels=True, in_hand=1),
    World(
        "held_open",
        (
            *ENQUIRY,
            *named("button tgt, signal lss *, train_entered, train_arrived, key lcb *, key shunt *, * train_out"),
        ),
        suits=only("panel", "panel_single"),
        in_hand=1,
        bells_on_panels=True,
    ),
    World("attention", signals("call_attention", "given_in_error", "testing")),
    World("blocks", (*DESPATCH, *BLOCKS)),
    World(
        "shunting",
        (*DESPATCH, *BLOCKS, "advise_push_back"),
        suits=lambda instrument: instrument.shunts_behind_train,
        begins=lambda play: play.ask().entered().shunt_granted(),
        never=("ask_line_clear", "ask_block"),
        complete=(True, False),
    ),
    World("shunt_keys", (*BLOCKS, "key sm *"), suits=only("panel"), kinds=("shunting",)),
    World("gates", (*DESPATCH, "ask_gate", "gate_closed", "gate_opened"), layout=GATES),
    World("keys", (*ORDINARY, *named("key sm *, key lss_control *"))),
    World(
        "sidings",
        (*ORDINARY, *RECEPTION, *named("key *_siding *, points *, train_stopped")),
        suits=has("points slip set"),
        layout=SIDINGS,
    ),
    World("testing", (*ORDINARY, *TICKETS, *signals("testing"), "record_test"), NOTHING_NEW, categories=("testing",)),
    World("cautions", (*DESPATCH, *CAUTIONS, "advise_notice_station"), in_hand=1, lines=("X",)),
    World(
        "failed_gate",
        (*DESPATCH, *named("*gate*, acknowledge_caution, issue_caution_order")),
        layout={"gates": (Gate("2", "Y"),)},
        in_hand=1,
    ),
)
