"""The fields of everything that is stored, in a form that can be kept and compared."""

import dataclasses
from types import UnionType
from typing import Literal, Union, get_args, get_origin, get_type_hints

from register.catalogue.facts import FACTS
from register.kernel.message import Message
from register.section.model.state import Section
from register.staff import Staff
from register.station.state import Station
from register.store.mapper import SNAPSHOT_TOPIC


def current_shapes():
    facts = {f"{topic}.{kind.class_version}": shape(kind) for topic, kind in sorted(FACTS.items())}
    return facts | {SNAPSHOT_TOPIC: shape(Section | Station | Staff)}


def shape(hint, path="$"):
    """One line for each kind of value that each field can hold."""
    origin, members = get_origin(hint), get_args(hint)
    if hint is Message and "parameters" in path:  # a message may hold others
        return [f"{path}: Message"]
    if dataclasses.is_dataclass(hint):
        hints = get_type_hints(hint)
        return sorted(
            line for each in dataclasses.fields(hint) for line in shape(hints[each.name], f"{path}.{each.name}")
        )
    if origin in (Union, UnionType):
        return sorted(line for member in members for line in shape(member, path))
    if origin is Literal:
        return [f"{path}: word", *sorted(f"{path} = {word}" for word in members)]
    if origin:
        places = ((place, member) for place, member in enumerate(members) if member is not Ellipsis)
        return sorted(line for place, member in places for line in shape(member, f"{path}[{place}]"))
    return [f"{path}: {hint.__name__}"]


def changes(recorded, current):
    """A choice of words may grow, since all that was stored still reads. Nothing else may change."""
    return sorted(set(recorded) - set(current)) + sorted(
        line for line in set(current) - set(recorded) if " = " not in line
    )
