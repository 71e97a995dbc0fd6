"""Fills in a fact's words from its fields, as `declarations` describes."""

import re
from dataclasses import fields
from datetime import datetime
from typing import Any, Literal, get_args, get_origin

from projections.wording.choices import choice
from projections.wording.declarations import Setting
from projections.wording.phrases import lines_named
from register.catalogue.facts import FACTS
from register.kernel.event import Fact
from register.kernel.message import Message, Parameter, listed, verbatim
from register.kernel.vocabulary import UNREAD, token_in_words
from register.section.running_lines import facts as running_lines

_NAMED = ("code", "position", "button", "arrow", "switch", "key", "signal")  # a bell signal, or an instrument's part
_STORED_AS_TEXT = ("cause", "counter")  # choices, though their type does not say so
_PLACE = re.compile(r"\{(\w+)")


def filled(words: Message, fact: Fact, setting: Setting) -> Message:
    """A parameter that it was given is filled in too, so a sentence may be made of others."""
    parameters, own = dict(words.parameters), vars(fact)
    for name in _PLACE.findall(words.key):
        if name not in parameters:
            parameters[name] = _read(type(fact), name, own[name], setting) if name in own else setting.names[name]
        elif isinstance(part := parameters[name], Message):
            parameters[name] = filled(part, fact, setting)
    return Message(words.key, parameters, words.plural)


def _read(kind: type[Fact], name: str, value: Any, setting: Setting) -> Parameter:
    if value is None or value is False or value == ():
        return None
    if name == "token" and value == UNREAD:
        return token_in_words(value)
    if value is True:
        return verbatim("")
    if isinstance(value, datetime):
        return setting.time(value)
    if setting.layout and name in ("line", "lines") and kind.__module__ != running_lines.__name__:
        return lines_named(setting.layout, value if name == "lines" else [value])
    if isinstance(value, tuple):
        return listed(_read(kind, name, each, setting) for each in value)
    if isinstance(value, Message):
        return value
    return choice(value, name in _NAMED) if name in _CHOICE_FIELDS[kind] else str(value)


def _is_choice(annotation: object) -> bool:
    return get_origin(annotation) is Literal or any(map(_is_choice, get_args(annotation)))


_CHOICE_FIELDS = {
    kind: {each.name for each in fields(kind) if _is_choice(each.type) or each.name in _STORED_AS_TEXT}
    for kind in FACTS.values()
}
