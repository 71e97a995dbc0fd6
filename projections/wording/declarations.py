"""How a subject declares its wording: with `fact`, `command` and `labels`.

A fact's sentence and remark take their parameters from the fact's fields, unless they were `given` them:

- a choice reads as its word, a time as a time, a tuple as a list, and a section's `lines` as the lines concerned;
- a flag reads as nothing, and keeps the brackets around it only if it is true: `[ in red{red}]`.

`{here}` is whoever acted. A sentence also has `{there}`, the other end. A remark has `{author}`, and `{way}`,
which is Up or Down where the fact concerns one line of two.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal, NamedTuple, TypeVar

from register.kernel.command import Command
from register.kernel.event import Fact
from register.kernel.message import Message, Parameter, Words, say
from register.section.model.layout import Layout
from register.section.model.state import PastTrain, Section

F = TypeVar("F", bound=Fact)
RowKind = Literal["note", "tokens", "failure", "unreconciled"]

# The headings of the console's menu, in its order.
HEADINGS = (
    LINE_CLEAR := say("Line Clear"),
    INSTRUMENT := say("Instrument"),
    TOKENS := say("Tokens"),
    ON_THE_LINE := say("On the line"),
    FAILURE := say("Failure working"),
    CAUTIONS := say("Cautions"),
    ABNORMAL := say("Abnormal working"),
    BLOCKS := say("Shunting and blocks"),
    REGISTER := say("Register"),
)


@dataclass
class Setting:
    """What a fact's words may depend on, besides the fact."""

    layout: Layout | None  # None outside a section
    time: Callable[[datetime], Words]
    names: Mapping[str, Parameter]  # `here` and the like
    stated: Callable[[Mapping[str, Any]], Message]  # a request, in the words that its command declares


@dataclass
class Page(Setting):
    """The setting of a remark in the register."""

    before: Section
    said: Words | None  # what its author typed, which the register writes after the remark
    recall: Callable[[PastTrain], tuple[str, datetime | None, datetime]]  # its number and times, as corrected


class FactWords(NamedTuple):
    kind: type[Fact]
    sentence: Message | Callable[[Any, Setting], Message]
    remark: Message | Callable[[Any, Page], Message | None] | None
    row: RowKind | None
    routine: bool


class CommandWords(NamedTuple):
    type: str
    menu: tuple[Message, int] | None
    title: Message
    step: Message
    variants: dict[str, Message]


Wording = tuple[FactWords | CommandWords | dict[str, Message], ...]


def fact(
    kind: type[F],
    sentence: Message | Callable[[F, Setting], Message],
    remark: Message | Callable[[F, Page], Message | None] | None = None,
    row: RowKind | None = None,
    routine: bool = False,
) -> FactWords:
    """Its `sentence` in a replay, and its `remark` in the register, unless it has a column or paper would not show it.

    `row` is the kind of row that it makes when it belongs to no train or block. By default that is an occurrence.
    Such a row is in red, unless the fact is `routine`.
    """
    return FactWords(kind, sentence, remark, row, routine)


def command(
    kind: type[Command],
    menu: tuple[Message, int] | None,
    title: Message,
    step: Message | None = None,
    **variants: Message,
) -> CommandWords:
    """Its heading and place in the console's `menu`, its `title`, and its words as a `step` if the title will not do.

    A step's parameters are the command's fields, and `{other}` for the far station.
    `variants` are the steps for particular positions or buttons. The variant `heard` tells of the far station's step.
    """
    return CommandWords(kind.TYPE, menu, title, step or title, _as_in_json(variants))


def labels(**fields: Message) -> dict[str, Message]:
    """What a form calls these fields, in every command that has them."""
    return _as_in_json(fields)


def _as_in_json(words: dict[str, Message]) -> dict[str, Message]:
    return {name.rstrip("_"): each for name, each in words.items()}
