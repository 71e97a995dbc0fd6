"""The axle counter proven block panel on single line (BWM B 1.4, 3.5, 3.6).

Its shunt key does the LCB key's job: while either end's is out, there is no Line Clear and no closing.
"""

from dataclasses import replace
from datetime import datetime
from typing import Any

from register.instruments import axle_counter, panels
from register.instruments.manuals import PART_B
from register.instruments.tokenless import lamp
from register.rules import blocks, keys, moves
from register.rules.case import Case
from register.rules.controls import SIDING_KEYS, siding_keys_in, sm_key_in
from register.rules.instrument import Instrument
from register.rules.moves import Y, move
from register.rules.precondition import precondition
from register.rules.step import step
from register.rules.subjects import ANY
from register.section import commands as do
from register.section.movement import Movement
from register.section.state import Section


@precondition("key_locked", rule="BWM B 1.4, 3.5(B), 3.7.6")
def no_line_clear_lit(c: Case[Any]) -> str | None:
    """The shunt key is locked from Line Clear until the train has entered."""
    if c.found and c.found.worked and c.found.place == "waiting":
        return "The shunt key is locked while the panel shows Line Clear. To stop the train, send a danger code."
    return None


def _has_closed(section: Section, movement: Movement, clock: datetime) -> bool:
    keys_in = not any(end.keys_out - {"sm"} for end in section.ends)
    return keys_in and panels.is_clear(section, movement, clock)


def _indications(section: Section, station: str, clock: datetime) -> dict[str, str]:
    end, other = section.end(station), section.end(section.layout.other(station))
    unheard = panels.unheard(section, station)
    lamps = panels.shared_lamps(section, station, clock) | panels.line_lamps(section, station)
    if keys.has_siding(section, station, "slip") or keys.has_siding(section, station, "catch"):
        lamps["siding_key"] = "red" if end.keys_out & SIDING_KEYS else "yellow"
        passed = any(m.place != "waiting" if m.sender == station else m.has_come_out for m in section.movements)
        lamps["siding_buzzer"] = lamp("sounding", end.points_set and passed)
    return lamps | {
        "snk": lamp("yellow", not end.signals_off),
        "snoek": lamp("yellow", not other.signals_off),
        "shunt_key": "red" if "shunt" in end.keys_out else "green",
        "ackn": lamp("yellow", unheard),
        "reset_coop": lamp("yellow", axle_counter.reset_coop_lit(section, station, clock)),
        "section_buzzer": lamp("sounding", unheard),
    }


PANEL_SINGLE = Instrument(
    name="panel_single",
    title="single-line block panel",
    manual=replace(
        PART_B,
        parts="BWM B 1.4",
        sm_key="BWM B 1.4(a)",
        last_train_out="BWM B 3.5(A)",
        no_other_line_clear="BWM B 3.5(A)",
        nothing_opposing="BWM B 3.5(A), (C)",
        pn_obtained="BWM B 3.5(A)",
        normal_to_ask="BWM B 3.5(A)",
        giving="BWM B 3.5(A), (B)",
        despatch="BWM B 3.5(A)",
        closing="BWM B 3.5(A)",
        cancellation="BWM B 3.5(D)",
        push_back="BWM B 3.5(E)",
        refusal="BWM B 3.5(B)",
        shunting="BWM B 3.7.6",
        suspension="BWM B 8.1(d)",
        sidings="BWM B 3.6",
    ),
    steps=keys.with_sidings(
        panels.STEPS
        | axle_counter.STEPS
        | keys.SHUNT_KEY
        | {
            # Refusal, B 3.5(B)
            "key shunt out": step(ANY, sm_key_in, no_line_clear_lit)(keys.move_key),
            # Cancellation and push back, B 3.5(D), (E)
            "button cancel": panels.cancel.needing(siding_keys_in),
            # Shunting, B 3.7.6
            "shunt_entered": blocks.shunt_entered.needing(blocks.shunt_key_taken),
        }
    ),
    procedure=(
        *panels.PROCEDURE,
        moves.RESTORE_SHUNT_KEY,
        move(
            Y,
            do.MoveKey("shunt", "in"),
            lambda s, m: "shunt" in s.end(m.receiver).keys_out and m.has_come_out,
        ),
    ),
    has_closed=_has_closed,
    indications=_indications,
    counters=("cancel", "reset"),
    time_release_seconds=120,
    has_one_evaluator=True,
    block_procedure=moves.SHUNT_WITH_KEY,
)
