"""From what was typed into a form to the JSON that the API's schemas parse."""

import json
import re
from collections.abc import Iterator, Mapping
from datetime import date, datetime, tzinfo
from typing import Any

from marshmallow import ValidationError, fields
from werkzeug.datastructures import MultiDict

from api.console.forms import Json, schema_fields
from api.schemas.fields import Date, Flag, Several, Time
from register.catalogue.commands import AskLineClear, PlaceTrain
from register.kernel.command import Command
from register.kernel.errors import Invalid
from register.kernel.message import say

_DIGITS = re.compile(r"\d{1,15}")
_RUN = re.compile(r"(\d{1,4})[-–](\d{1,4})")
_LONGEST_RUN = 201  # one more than any list may hold, so that the schema refuses it


def filled_plan(form: MultiDict[str, str], kinds: Mapping[str, type[Command]], zone: tzinfo) -> list[Json]:
    """The form's plan, with each null filled from the field of that name, or dropped if that is empty."""
    try:
        plan = json.loads(form.get("plan", ""))
        declared = [schema_fields(kinds[action["type"]]) for action in plan]
    except (ValueError, TypeError, KeyError, RecursionError):
        declared = []
    if not declared:
        raise Invalid("plan", say("The page sent no action that is known. Reload it."))
    actions = [_filled(action, known, form, zone) for action, known in zip(plan, declared, strict=True)]
    return actions[:1] if "first_only" in form else actions


def _filled(action: Json, known: dict[str, fields.Field[Any]], form: MultiDict[str, str], zone: tzinfo) -> Json:
    filled = {name: value for name, value in action.items() if value is not None}
    for name in known.keys() & action.keys() - filled.keys():
        if name == "lines":  # each is ticked, and may hold a comma
            filled[name] = form.getlist(name)
        elif text := ",".join(form.getlist(name)).strip():
            is_new_train = name == "train" and action["type"] in (AskLineClear.TYPE, PlaceTrain.TYPE)
            filled[name] = _value(known[name], name, text.upper() if is_new_train else text, zone)
    return filled


def _value(field: fields.Field[Any], name: str, text: str, zone: tzinfo) -> object:
    """Text that is not of the field's kind is passed on, for the schema to say what is wrong with it."""
    if isinstance(field, Several):
        # A train's number may hold spaces and hyphens, so only commas part a list of names.
        members = numbers(text) if isinstance(field.inner, fields.Integer) else map(str.strip, text.split(","))
        return [_value(field.inner, name, each, zone) for each in members if each]
    if isinstance(field, Flag):
        return {"true": True, "false": False}.get(text, text)
    if isinstance(field, Time):
        return moment(name, text, zone).isoformat()
    return int(text) if isinstance(field, fields.Integer) and _DIGITS.fullmatch(text) else text


def numbers(text: str) -> Iterator[str]:
    """Of a list such as `1-6, 9`. A lone 0 is none."""
    for each in [] if text == "0" else text.replace(",", " ").split():
        run = _RUN.fullmatch(each)
        yield from (run and [str(n) for n in range(int(run[1]), int(run[2]) + 1)[:_LONGEST_RUN]]) or [each]


def moment(name: str, text: str, zone: tzinfo) -> datetime:
    """A time with no offset is in the register's zone, wherever the browser is."""
    try:
        time = datetime.fromisoformat(text)
    except ValueError:
        time = None
    if time is None or not 1900 <= time.year < 9999:
        raise Invalid(name, say("It must be a date and time, such as 2025-11-12 10:13."))
    return time if time.tzinfo else time.replace(tzinfo=zone)


def day(text: str, name: str = "date") -> date:
    try:
        return Date().deserialize(text)
    except ValidationError as error:
        raise Invalid(name, str(error.messages[0])) from None


def versions(text: str) -> list[int]:
    """Of a list such as `12,13,20`, in a link."""
    return [int(each) for each in text.split(",")[:500] if _DIGITS.fullmatch(each)]
