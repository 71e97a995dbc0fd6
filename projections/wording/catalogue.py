"""Every subject's wording, gathered. A subject that is not listed here has none."""

from collections.abc import Callable, Mapping
from datetime import datetime, tzinfo
from functools import partial
from typing import Any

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
from projections.wording.choices import CHOICES, choice
from projections.wording.declarations import HEADINGS, CommandWords, FactWords, Page, Setting
from projections.wording.filling import filled
from projections.wording.phrases import WHICH_STEP
from projections.wording.times import time_of_day
from register.kernel.event import Event, Fact
from register.kernel.message import Message, Parameter, Words, capital, joined, listed, say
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

_BRIEF = {
    "pn": say("PN {value}"),
    "token": say("token {value}"),
    "gate": say("gate {value}"),
    "line": say("line {value}"),
}
_EITHER_WAY = {"complete": (say("complete"), say("INCOMPLETE")), "tested": (say("tested"), say("not tested"))}
_TYPED = ("reason", "text", "memo", "description", "value", "gear", "place", "guard", "controller", "printed_serial")


def sentence(event: Event, layout: Layout | None, zone: tzinfo) -> str:
    return str(told(event, layout, zone))


def told(event: Event, layout: Layout | None, zone: tzinfo) -> Message:
    """The event in words, with every Private Number shown. `layout` is None outside a section."""
    fact, words = event.fact, FACT_WORDS[type(event.fact)].sentence
    time = partial(time_of_day, zone=zone, day=event.filed_at.astimezone(zone).date())
    there = layout.other(event.station) if layout and event.station else say("the other end")
    setting = Setting(
        layout,
        time,
        {"here": event.station or say("The maintainer"), "there": there},
        partial(stated_in_words, time=time),
    )
    return filled(words if isinstance(words, Message) else words(fact, setting), fact, setting)


def remark(fact: Fact, page: Page) -> Message | None:
    """What the register writes for it, if anything."""
    declared = FACT_WORDS[type(fact)].remark
    words = declared(fact, page) if callable(declared) else declared
    return capital(filled(words, fact, page)) if words else None


def stated_in_words(stated: Mapping[str, Any], time: Callable[[datetime], Words]) -> Message:
    """A request with all its particulars, as in `Give Line Clear for 17663 (PN 37)`."""
    given = {name: value for name, value in stated.items() if value not in (None, [], ())}
    told = {name: value for name, value in given.items() if name not in ("type", "train", "heard")}
    return say("‘{step}’[ for {train}][, {heard}][ ({particulars})]").given(  # noqa: RUF001
        step=COMMAND_WORDS[stated["type"]].title,
        train=stated.get("train"),
        heard=say("as heard") if stated.get("heard") else None,
        particulars=joined((_particular(name, value, time) for name, value in told.items()), ", "),
    )


def step_in_words(type: str, *which: str) -> Message:
    """A step by its title, with the signal, part or position that tells it from others of its type."""
    parts = joined((choice(each, named=True) if each in CHOICES else each for each in which), ", ")
    return say("‘{step}’[ for {train}][, {heard}][ ({particulars})]").given(  # noqa: RUF001
        step=COMMAND_WORDS[type].title, particulars=parts
    )


def _particular(name: str, value: Any, time: Callable[[datetime], Words]) -> Parameter:
    if name in _BRIEF:
        return _BRIEF[name].given(value=value)
    if name in _EITHER_WAY:
        return _EITHER_WAY[name][not value]
    if isinstance(value, bool):
        return LABELS.get(name) if value else None
    if name in WHICH_STEP:
        return choice(value, named=True)
    if name == "actual_time":
        return say("actually at {time}", time=time(datetime.fromisoformat(value)))
    if isinstance(value, str):
        value = f"“{value}”" if name in _TYPED else choice(value) if value.islower() else value
    return joined([LABELS.get(name), listed(value) if isinstance(value, list | tuple) else value], ": ")
