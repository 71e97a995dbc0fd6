"""Every subject's wording, gathered. A subject that is not listed here has none."""

from datetime import tzinfo
from functools import partial

from projections.wording import (
    authorities,
    axle_counters,
    bells,
    blocks,
    cancellation,
    cautions,
    controls,
    emergencies,
    entries,
    failure,
    gates,
    heard,
    interruption,
    line_clear,
    private_numbers,
    restrictions,
    running,
    running_lines,
    section,
    sidings,
    single_line,
    staff,
    station,
    tickets,
    tokens,
)
from projections.wording.declarations import HEADINGS, CommandWords, FactWords, Page, Setting
from projections.wording.filling import filled
from projections.wording.times import time_of_day
from register.kernel.event import Event, Fact
from register.kernel.message import Message, capital, say
from register.section.model.layout import Layout

_SUBJECTS = (
    *(section, line_clear, private_numbers, bells, controls, running, sidings, tokens, gates, cancellation),
    *(emergencies, failure, tickets, authorities, axle_counters, blocks, entries, station, staff),
    *(cautions, single_line, interruption, heard, running_lines, restrictions),
)
_DECLARED = [each for subject in _SUBJECTS for each in subject.WORDING]

FACT_WORDS = {each.kind: each for each in _DECLARED if isinstance(each, FactWords)}
COMMAND_WORDS = {each.type: each for each in _DECLARED if isinstance(each, CommandWords)}
LABELS: dict[str, Message] = {
    name: label for each in _DECLARED if isinstance(each, dict) for name, label in each.items()
}

_PLACES = {name: words.menu for name, words in COMMAND_WORDS.items() if words.menu}
_IN_ORDER = sorted(_PLACES, key=lambda name: _PLACES[name][1])
MENU = {heading: [name for name in _IN_ORDER if _PLACES[name][0] == heading] for heading in HEADINGS}


def sentence(event: Event, layout: Layout | None, zone: tzinfo) -> str:
    """The event in words, with every Private Number shown. `layout` is None outside a section."""
    fact, words = event.fact, FACT_WORDS[type(event.fact)].sentence
    time = partial(time_of_day, zone=zone, day=event.filed_at.astimezone(zone).date())
    there = layout.other(event.station) if layout and event.station else say("the other end")
    setting = Setting(layout, time, {"here": event.station or say("The maintainer"), "there": there})
    return str(filled(words if isinstance(words, Message) else words(fact, setting), fact, setting))


def remark(fact: Fact, page: Page) -> Message | None:
    """What the register writes for it, if anything."""
    declared = FACT_WORDS[type(fact)].remark
    words = declared(fact, page) if callable(declared) else declared
    return capital(filled(words, fact, page)) if words else None
