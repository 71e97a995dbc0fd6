"""What the console calls an action, a field and a step. The words themselves are in `projections/wording`."""

from collections.abc import Mapping
from typing import Any

from projections.wording import choices
from projections.wording.catalogue import COMMAND_WORDS, LABELS
from register.kernel.message import Message, Words, say


def title(action_type: str) -> Message:
    return COMMAND_WORDS[action_type].title


def field_label(name: str) -> Message:
    return LABELS[name]


def choice(value: str) -> Message:
    return choices.choice(value, named=True)


def step(action: Mapping[str, Any], other: str) -> str:
    """A particular that is still to be typed is left out."""
    given = {name: str(value) for name, value in action.items() if value is not None}
    worded = {name: value if name in ("train", "gate", "line") else choice(value) for name, value in given.items()}
    words = COMMAND_WORDS[action["type"]]
    which = action.get("position") or action.get("button") or action.get("code") or ""
    text = words.variants.get(which, words.step).given(**worded, other=other)
    if action.get("heard"):
        its_own = words.step.given(**worded, other=say("you"))
        untold = say("Heard from {other}, as its own step: {step}", other=other, step=its_own)
        text = words.variants.get("heard", untold).given(**worded, other=other)
    return " ".join(str(say("{step:capital}[ (line from {line})]", step=text, line=given.get("from"))).split())


def runs_of(numbers: tuple[int, ...]) -> Words:
    """As in `1–6, 9`."""
    held = set(numbers)
    firsts, lasts = (sorted(n for n in held if n + side not in held) for side in (-1, 1))
    return ", ".join(str(a) if a == b else f"{a}–{b}" for a, b in zip(firsts, lasts, strict=True)) or say("none")
