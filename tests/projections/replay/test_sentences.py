from datetime import UTC, datetime, timedelta
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Literal, Union, get_args, get_origin, get_type_hints

import pytest

from projections.wording.catalogue import FACT_WORDS, sentence
from projections.wording.times import length
from register.catalogue import facts as f
from register.catalogue.facts import FACTS
from register.kernel.event import Event, Violation
from register.kernel.message import listed, say
from register.section.model.layout import Layout
from register.section.model.state import Section
from tests.support.railway import IST, START

LAYOUT = Layout("X-Y", ("X", "Y"), "panel", True, 10, 120)
PLAIN = {str: "X", int: 7, bool: True, datetime: START, type(START.date()): START.date(), Layout: LAYOUT}
PLAIN |= {Violation: Violation("no_line_clear", "GR 8.01", say("Ask first.")), Section: None}  # no state is told
OURS = [kind for kind in FACTS.values() if kind.__module__.startswith("register.")]
hints_of = cache(get_type_hints)


def example(hint, choice, blank):
    """A value of this type: with the nth choice of a Literal, and with what is optional left `blank` or not."""
    origin, members = get_origin(hint), get_args(hint)
    if origin is Literal:
        return members[choice % len(members)]
    if origin in (Union, UnionType):
        return None if blank and NoneType in members else example(members[0], choice, blank)
    if origin is Annotated:
        return example(members[0], choice, blank)
    if origin is tuple:
        return tuple(example(member, choice, blank) for member in members if member is not ...)
    if origin is dict:
        return {"type": "bell", "code": "train_out"}
    if hint in PLAIN:
        return PLAIN[hint]
    hints = hints_of(hint)
    names = [name for name in hint.__dataclass_fields__ if "ClassVar" not in str(hints[name])]
    return hint(**{name: example(hints[name], choice, blank) for name in names})


def said(fact):
    return sentence(Event("section/X-Y", 2, fact, START, START, "X", "X"), LAYOUT, IST)


def test_every_fact_has_a_sentence():
    assert [kind.__name__ for kind in OURS if kind not in FACT_WORDS] == []


@pytest.mark.parametrize("kind", [kind for kind in OURS if kind is not f.EntryCorrected], ids=lambda kind: kind.TOPIC)
def test_every_sentence_reads_whatever_its_fact_holds(kind):
    for choice in range(14):
        for blank in (True, False):
            words = said(example(kind, choice, blank))
            assert words.endswith(".") and not any(raw in words for raw in ("None", "True", *"{}[]_")), words


def test_what_people_typed_is_never_read_as_part_of_the_sentence():
    assert said(f.NoteMade("[{here}] {0} \\1")) == "X made a note: “[{here}] {0} \\1”."


def test_times_are_in_the_registers_zone_with_the_date_of_another_day():
    entered = f.TrainEntered(1, "17663", datetime(2025, 11, 11, 18, 29, tzinfo=UTC))
    assert said(entered).endswith("given as 23:59:00 on 2025-11-11.")


@pytest.mark.parametrize(
    ("seconds", "words"), [(0, "0 s"), (60, "1 min"), (60.2, "1 min 1 s"), (3605, "1 h"), (90061, "1 d 1 h")]
)
def test_a_length_of_time_has_its_two_largest_units(seconds, words):
    assert str(length(timedelta(seconds=seconds))) == words


def test_a_long_list_says_how_many_more():
    assert str(listed([1, 1, None, 2, 3, 4, 5], most=3)) == "1, 2, 3 and 2 more"
