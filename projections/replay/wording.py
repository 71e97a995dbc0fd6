"""Fills a fact's sentence in."""

import re
from collections.abc import Callable
from datetime import datetime, tzinfo
from typing import Any

from projections.phrases import (
    MEANS,
    attempt_in_words,
    correction_in_words,
    lines_named,
    named,
    quoted,
    spaced,
    steps_in_words,
    time_of_day,
)
from projections.replay.sentences import READINGS, SENTENCES
from register.catalogue.facts import EntryCorrected
from register.kernel.event import Event
from register.kernel.vocabulary import BELL_NAMES, BLOCK_NAMES, PART_NAMES
from register.section.instruments import INSTRUMENTS
from register.section.model.layout import Layout
from register.section.model.state import PastTrain

_OPTIONAL = re.compile(r"\[([^\]]*)\]")
_FIELD = re.compile(r"\{(\w+)\}")


def _layout(layout: Layout) -> str:
    instrument = INSTRUMENTS[layout.instrument].title
    return f"{' to '.join(layout.stations)}, {instrument}, running time {layout.running_minutes} min"


def _past_trains(trains: tuple[PastTrain, ...]) -> str:
    return named(f"{past.train} from {past.sender}" + (f" (PN {past.pn})" if past.pn else "") for past in trains)


_WORDS: dict[str, Callable[[Any], str]] = {
    **dict.fromkeys(("reason", "text", "memo", "remark", "description", "controller"), quoted),
    **dict.fromkeys(("category", "cause", "outcome", "role"), spaced),
    **dict.fromkeys(("position", "button", "arrow", "switch", "key", "signal"), lambda x: str(PART_NAMES.get(x, x))),
    **{name: readings.__getitem__ for name, readings in READINGS.items()},
    "action": attempt_in_words,
    "batch_index": lambda index: str(index + 1),
    "code": lambda code: f"'{BELL_NAMES[code]}'",
    "counters": lambda counters: ", ".join(f"{name} {reading}" for name, reading in counters),
    "kind": lambda kind: str(BLOCK_NAMES[kind]),
    "last_trains": _past_trains,
    "layout": _layout,
    "means": lambda means: MEANS[means],
    "open_blocks": lambda blocks: "; ".join(map(quoted, blocks)),
    "unrecorded": steps_in_words,
}


def sentence(event: Event, layout: Layout | None, zone: tzinfo) -> str:
    """The event in words, with every Private Number shown. `layout` is None outside a section."""
    values, day = _values(event, layout, zone), event.filed_at.astimezone(zone).date()

    def keep(part: re.Match[str]) -> str:
        return part[1] if all(values[name] not in (None, ()) for name in _FIELD.findall(part[1])) else ""

    def fill(field: re.Match[str]) -> str:
        name, value = field[1], values[field[1]]
        if isinstance(value, datetime):
            return time_of_day(value, zone, day)
        if layout and name in ("line", "lines"):
            return lines_named(layout, value if name == "lines" else [value])
        if name in _WORDS:
            return _WORDS[name](value)
        return named(value, most=len(value)) if isinstance(value, tuple) else str(value)

    # What people typed goes in last, so its brackets and braces are never read as the sentence's own.
    return _FIELD.sub(fill, _OPTIONAL.sub(keep, SENTENCES[type(event.fact)]))


def _values(event: Event, layout: Layout | None, zone: tzinfo) -> dict[str, Any]:
    fact, line = event.fact, getattr(event.fact, "line", None)
    values: dict[str, Any] = {
        "here": event.station or "The maintainer",
        "there": layout.other(event.station) if layout and event.station else "the other end",
        "moved": "took" if getattr(fact, "position", None) in ("out", "off") else "put",
        "sheet": f"line {line} of the sheet" if line else "typed from a paper sheet",
    }
    if isinstance(fact, EntryCorrected):
        values["correction"] = correction_in_words(fact, zone, event.filed_at.astimezone(zone).date())
    return values | vars(fact)
