"""The axle counter proven block panel on single line (BWM B 1.4, 3.5, 3.6).

Its shunt key does the LCB key's job: while either end's is out, there is no Line Clear and no closing.
"""

from datetime import datetime

from register.engine.precondition import precondition
from register.kernel.citation import BWM_B, NEVER, OWN_RULE, SR
from register.kernel.message import Message, say
from register.section.axle_counters import rules as axle_counters
from register.section.blocks import rules as blocks
from register.section.blocks.moves import RESTORE_SHUNT_KEY, SHUNT_WITH_KEY
from register.section.controls.commands import MoveKey
from register.section.controls.rules import SHUNT_KEY, move_key, sm_key_in
from register.section.instruments import panels
from register.section.instruments.manuals import PART_B
from register.section.instruments.tokenless import lamp
from register.section.model.case import Case
from register.section.model.commands import Action
from register.section.model.in_hand import ANY
from register.section.model.instrument import NEEDS_CERTIFICATE, Instrument
from register.section.model.movement import Movement
from register.section.model.moves import Y, move
from register.section.model.state import Section
from register.section.model.step import step
from register.section.sidings.guards import SIDING_KEYS, has_siding, siding_keys_in
from register.section.sidings.rules import with_sidings


@precondition("key_locked", rule=BWM_B("3.5(B), 3.7.6"))
def no_line_clear_lit(c: Case[Action]) -> Message | None:
    """The shunt key is locked from Line Clear until the train has entered."""
    if c.found and c.found.worked and c.found.place == "waiting":
        return say("The shunt key is locked while the panel shows Line Clear. To stop the train, send a danger code.")
    return None


def _has_closed(section: Section, movement: Movement, clock: datetime) -> bool:
    keys_in = not any(end.keys_out - {"sm"} for end in section.ends)
    return keys_in and panels.is_clear(section, movement, clock)


def _indications(section: Section, station: str, clock: datetime) -> dict[str, str]:
    end, other = section.end(station), section.end(section.layout.other(station))
    unheard = panels.unheard(section, station)
    lamps = panels.shared_lamps(section, station, clock) | panels.line_lamps(section, station)
    if has_siding(section, station, "slip") or has_siding(section, station, "catch"):
        lamps["siding_key"] = "red" if end.keys_out & SIDING_KEYS else "yellow"
        passed = any(m.place != "waiting" if m.sender == station else m.has_come_out for m in section.movements)
        lamps["siding_buzzer"] = lamp("sounding", end.points_set and passed)
    return {
        **lamps,
        "snk": lamp("yellow", not end.signals_off),
        "snoek": lamp("yellow", not other.signals_off),
        "shunt_key": "red" if "shunt" in end.keys_out else "green",
        "ackn": lamp("yellow", unheard),
        "reset_coop": lamp("yellow", axle_counters.reset_coop_lit(section, station, clock)),
        "section_buzzer": lamp("sounding", unheard),
    }


PANEL_SINGLE = Instrument(
    name="panel_single",
    title=say("single-line block panel"),
    manual=PART_B
    | {
        "parts": BWM_B("1.4"),
        "sm_key": BWM_B("1.4(a)"),
        "line_free": BWM_B("3.5(A)(i) step 1"),
        "reset": BWM_B("1.4(c)"),
        "trolley": OWN_RULE,
        "controller": BWM_B("3.5"),
        "last_train_out": BWM_B("3.5(A)(i) step 1"),
        "no_other_line_clear": BWM_B("3.5(A)(i) step 1"),
        "nothing_opposing": BWM_B("3.5(C), 3.5(A)(i) step 1"),
        "pn_obtained": BWM_B("3.5(A)(i) steps 4, 5"),
        "normal_to_ask": BWM_B("3.5(A)(i) step 1"),
        "giving": BWM_B("3.5(A)(i) step 4"),
        "nothing_opposing_to_give": BWM_B("3.5(A)(i) step 4"),
        "despatch": BWM_B("3.5(A)(i)"),
        "times": OWN_RULE,
        "closing": NEVER,
        "keys_back": NEVER,
        "cancellation": BWM_B("3.5(D)"),
        "cancellation_pn": OWN_RULE,
        "signals_to_cancel": BWM_B("3.5(D) steps 1, 2"),
        "push_back": BWM_B("3.5(E)"),
        "return": BWM_B("3.5(E)"),
        "signals_after_return": BWM_B("3.5(E) step 4"),
        "sidings": BWM_B("3.6"),
        "siding_points": BWM_B("3.6"),
        "siding_order": BWM_B("3.6"),
        "shunting": BWM_B("3.7.6"),
        "clear_to_shunt": BWM_B("3.7.2, 3.7.6"),
        "shunt_holds_line": BWM_B("3.5(B)"),
        "shunt_pn": BWM_B("3.7.6 step 3"),
        "shunt_key": BWM_B("3.7.6 steps 4, 7"),
        "shunt_key_lock": NEVER,
        "blocked_section": SR("15.06.2.6 para 1"),
        "obstructed_line": BWM_B("3.5(B)"),
        "suspension": BWM_B("8.1(d)"),
        "suspended_to_enter": OWN_RULE,
        "suspended_for_machines": OWN_RULE,
        "own_on_panels": OWN_RULE,
    },
    steps=with_sidings(
        {
            **panels.STEPS,
            **axle_counters.STEPS,
            **SHUNT_KEY,
            # Refusal, B 3.5(B)
            "key shunt out": step(MoveKey, ANY).needing(sm_key_in, no_line_clear_lit).then(move_key),
            # Cancellation and push back, B 3.5(D), (E)
            "button cancel": panels.cancel.needing(siding_keys_in),
            # Shunting, B 3.7.6
            "shunt_entered": blocks.shunt_entered.needing(blocks.shunt_key_taken),
        }
    ),
    procedure=(
        *panels.PROCEDURE,
        RESTORE_SHUNT_KEY,
        move(
            Y,
            MoveKey("shunt", "in"),
            lambda s, m: "shunt" in s.end(m.receiver).keys_out and m.has_come_out,
        ),
    ),
    has_closed=_has_closed,
    indications=_indications,
    counters=("cancel", "reset"),
    time_release_seconds=120,
    has_one_evaluator=True,
    needs_certificate=NEEDS_CERTIFICATE | {"link_failure"},  # B 8.1(d)(xii), 8.11(b)
    block_procedure=SHUNT_WITH_KEY,
)
