"""Times, lengths of time and lists, as findings and replays put them into words."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime, timedelta, tzinfo
from math import ceil
from typing import Any

from register.catalogue.facts import EntryCorrected
from register.section.model.layout import Layout

MOST_NAMED = 6
_UNITS = (("d", 86400), ("h", 3600), ("min", 60), ("s", 1))
_WHICH_STEP = ("code", "button", "switch", "key", "signal", "siding", "position", "kind", "gate")

MEANS = {
    "block_phone": "the block telephone",
    "station_phone": "the station-to-station telephone",
    "railway_phone": "the railway telephone",
    "control_phone": "the control telephone",
    "vhf": "VHF radio",
}


def length(time: timedelta) -> str:
    """Its two largest units, as in `19 min 5 s`. Part of a second counts as one, so over 60 s never reads as 1 min."""
    seconds, parts = ceil(abs(time.total_seconds())), list[str]()
    for unit, size in _UNITS:
        number, seconds = divmod(seconds, size)
        if number or parts:
            parts.append(f"{number} {unit}" if number else "")
    return " ".join(parts[:2]).strip() or "0 s"


def time_of_day(moment: datetime, zone: tzinfo, day: date) -> str:
    """With its date, unless it is on this day."""
    local = moment.astimezone(zone)
    return f"{local:%H:%M:%S}" if local.date() == day else f"{local:%H:%M:%S} on {local.date()}"


def count(number: int, one: str, many: str = "") -> str:
    return f"{number} {one if number == 1 else many or one + 's'}"


def named(names: Iterable[object], most: int = MOST_NAMED) -> str:
    """Each name once, as in `A, B and C`. A long list ends with how many more there are."""
    words = list(dict.fromkeys(str(name) for name in names if name is not None))
    if len(words) > most:
        words[most:] = [f"{len(words) - most} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def spaced(code: str) -> str:
    return code.replace("_", " ")


def quoted(text: str) -> str:
    """What someone typed, marked off from the register's own words."""
    return f"“{text}”"


def lines_named(layout: Layout, lines: Iterable[str]) -> str:
    senders = set(lines)
    if not layout.double_line:
        return "the line"
    if len(senders) != 1:
        return "both lines"
    return "the Up line" if layout.is_up(senders.pop()) else "the Down line"


def attempt_in_words(action: Mapping[str, Any]) -> str:
    """A request, without its details, as in `'bell: is line clear' for 17663`."""
    parts = [spaced(str(action[name])) for name in _WHICH_STEP if name in action]
    step = spaced(action["type"]) + (f": {' '.join(parts)}" if parts else "")
    return f"'{step}' for {action['train']}" if "train" in action else f"'{step}'"


def steps_in_words(steps: Iterable[str]) -> str:
    return ", ".join(f"'{spaced(step)}'" for step in steps)


def correction_in_words(fact: EntryCorrected, zone: tzinfo, day: date) -> str:
    def shown(value: str | None) -> str:
        if value is None:
            return "blank"
        return time_of_day(datetime.fromisoformat(value), zone, day) if fact.field == "time" else quoted(value)

    return f"its {fact.field} was {shown(fact.was)} and should be {shown(fact.value)} ({quoted(fact.reason)})."
