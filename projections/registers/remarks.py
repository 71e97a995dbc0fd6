"""What the register writes for an entry that has no column."""

from collections.abc import Mapping
from datetime import datetime
from functools import partial
from typing import Any

from projections.reading.secrecy import as_seen
from projections.registers.entries import Entry
from projections.registers.recall import recall
from projections.registers.rows import WITHHELD
from projections.registers.scope import Scope
from projections.wording.catalogue import FACT_WORDS, remark, stated_in_words
from projections.wording.choices import choice
from projections.wording.declarations import Page
from projections.wording.times import clock
from register.kernel.message import Message, Words
from register.section.model.facts import lines_of


def words_for(entry: Entry, scope: Scope) -> Message | None:
    if FACT_WORDS[type(entry.fact)].remark is None:
        return None
    way = line_of(entry, scope)
    names = {"here": entry.station or entry.author, "author": entry.author, "way": way and choice(way)}
    page = Page(
        entry.layout,
        partial(_time, entry, scope),
        names,
        partial(stated_on_page, entry=entry, scope=scope),
        entry.before,
        entry.said.value,
        lambda past: recall(past, entry),
    )
    return remark(as_seen(entry.event, scope.viewer, WITHHELD), page)


def stated_on_page(stated: Mapping[str, Any], entry: Entry, scope: Scope) -> Message:
    return stated_in_words(stated, partial(_time, entry, scope))


def _time(entry: Entry, scope: Scope, moment: datetime) -> Words:
    return clock(scope.period.minute(moment), entry.day)


def line_of(entry: Entry, scope: Scope) -> str | None:
    """The one line of a double line that the entry concerns, if it is only one."""
    lines: tuple[str, ...] = lines_of(entry.fact)
    return scope.line_name(lines[0]) if entry.layout.double_line and len(lines) == 1 else None
