"""Changing a section's settings. Each change is an event, so a past day keeps the settings that it had."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from register.application.actions import close_timers
from register.application.draft import Draft
from register.application.setup import NewSection, administrator, plan_section
from register.kernel.errors import Conflict
from register.kernel.message import Message, listed, say
from register.section.decide import elapse
from register.section.instruments import INSTRUMENTS
from register.section.model.facts import SectionAmended
from register.section.model.layout import Layout
from register.section.model.state import Section, section_stream
from register.staff import Staff

# Each of these is a fitting of one kind of instrument, and goes with it unless it is given again.
_FITTINGS = {
    "time_release_seconds": None,
    "slip_sidings": (),
    "catch_sidings": (),
    "token_class": None,
    "evaluator": None,
}


def amend_section(draft: Draft, by: Staff | None, section_id: str, changes: Mapping[str, Any]) -> Section:
    """`changes` holds `closed`, or any field of a new section but `id` and `stations`. What it leaves out stays."""
    author, section = administrator(by), draft.section(section_id)
    amended = plan_amendment(elapse(section, draft.now), changes)
    if amended != SectionAmended(section.layout, section.closed):
        close_timers(draft, section_id, draft.now)
        draft.record(section_stream(section_id), amended, author)
    return draft.section(section_id)


def plan_amendment(section: Section, changes: Mapping[str, Any]) -> SectionAmended:
    was = section.layout
    settings = {each.name: vars(was)[each.name] for each in fields(NewSection) if each.name != "tokens"}
    replaced = changes.get("instrument", was.instrument) != was.instrument
    if replaced and (instrument := INSTRUMENTS.get(changes["instrument"])):
        kept = ("slip_sidings", "catch_sidings") * instrument.has_sidings + ("token_class",) * instrument.has_tokens
        settings |= {name: default for name, default in _FITTINGS.items() if name not in kept}
    planned = plan_section(NewSection(**settings | {name: x for name, x in changes.items() if name != "closed"}))
    held = tuple(end.tokens for end in section.ends)
    retokened = changes.get("tokens") is not None or bool(was.token_class) != bool(planned.layout.token_class)
    tokens = planned.tokens if retokened and planned.tokens != held else None
    layout = planned.layout
    refitted = any(vars(was)[name] != vars(layout)[name] for name in _FITTINGS if name != "time_release_seconds")
    if (replaced or refitted or tokens) and (why := _in_use(section, layout)):
        raise Conflict("section_in_use", say("The instruments can be changed only at Line Closed. {why}", why=why))
    if failed := [x.gate for x in section.cautions if x.gate and all(x.gate != gate.gate for gate in layout.gates)]:
        raise Conflict("section_in_use", say("Gate {gate} stands as failed. End that caution first.", gate=failed[0]))
    return SectionAmended(layout, changes.get("closed", section.closed), tokens)


def _in_use(section: Section, layout: Layout) -> Message | None:
    if section.movements:
        return say("{trains} is in hand.", trains=listed(each.train for each in section.movements))
    if section.blocks or section.token_out or section.faults or section.single_line or section.interruption:
        return say("A block, a token, an axle counter fault or some abnormal working must be ended first.")
    for end in section.ends:
        if (
            end.handle != "line_closed"
            or end.signals_off
            or end.switches_reversed
            or end.points_set
            or end.keys_out - {"sm"}
        ):
            return say("The controls at {station} are not all normal.", station=end.station)
    if layout.double_line != section.layout.double_line and (
        section.suspensions or section.cautions or section.obstructions
    ):
        return say("The number of lines cannot change under a suspension, a caution or a danger.")
    return None
