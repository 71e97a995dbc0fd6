"""Phrases that findings, registers and replays share."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any

from projections.wording.choices import choice
from register.catalogue.facts import EntryCorrected
from register.kernel.event import Violation
from register.kernel.message import Message, Parameter, Words, counted, joined, listed, say
from register.section.model.layout import Layout

WHICH_STEP = ("code", "button", "switch", "key", "signal", "siding", "position", "kind", "gate")


def first_few(names: Iterable[Parameter]) -> Message:
    return listed(names, most=6)


def entries_numbered(entries: Sequence[int], most: int | None = None) -> Message:
    return counted(len(entries), "entry {numbers}", "entries {numbers}", numbers=listed(entries, most))


def grounds(violations: Iterable[Violation]) -> Message:
    """Why something was not allowed, without the advice, which is stale by the time that a page is read."""
    return listed(say("{ground} ({rule})", ground=choice(each.code), rule=each.rule) for each in violations)


def answer(violations: Iterable[Violation]) -> Message:
    return say("At the time, the rules would have answered: {advice}", advice=joined(x.message for x in violations))


def lines_named(layout: Layout, lines: Iterable[str]) -> Message:
    senders = set(lines)
    if not layout.double_line:
        return say("the line")
    if len(senders) != 1:
        return say("both lines")
    return say("the Up line") if layout.is_up(senders.pop()) else say("the Down line")


def counter_readings(counters: Iterable[tuple[str, int]]) -> Message:
    return joined((say("{counter:capital} = {reading}", counter=choice(x), reading=n) for x, n in counters), ", ")


def attempt_in_words(action: Mapping[str, Any]) -> Message:
    """A request, without its details, as in `'bell: is line clear' for 17663`."""
    which = " ".join(str(action[name]) for name in WHICH_STEP if name in action)
    step = steps_in_words([f"{action['type']}: {which}" if which else action["type"]])
    return say(
        "{step}[ for {train}][, {heard}]",
        step=step,
        train=action.get("train"),
        heard=say("as heard") if action.get("heard") else None,
    )


def steps_in_words(steps: Iterable[str]) -> Message:
    """They quote what was sent, so they are in the API's own words in every language."""
    return joined((f"'{step.replace('_', ' ')}'" for step in steps), ", ")


def correction_in_words(fact: EntryCorrected, time: Callable[[datetime], Words]) -> Message:
    def shown(value: str | None) -> Parameter:
        if value is None:
            return say("blank")
        return time(datetime.fromisoformat(value)) if fact.field == "time" else f"“{value}”"

    words = say("its {field} was {was} and should be {value} (“{reason}”).")
    return words.given(field=choice(fact.field), was=shown(fact.was), value=shown(fact.value), reason=fact.reason)
