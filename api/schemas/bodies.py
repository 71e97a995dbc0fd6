"""Request schemas, built from the commands' own annotations, so that each body is defined once."""

import dataclasses
import inspect
import re
from collections.abc import Callable, Mapping
from copy import copy
from datetime import date, datetime
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from marshmallow import Schema, ValidationError, fields, validate

from api.schemas.checks import STOCK, when_raised
from api.schemas.fields import Date, Digits, Figures, Flag, Several, Text, Time
from register.application.setup import NewSection, NewStation, Postings
from register.catalogue.commands import ACTIONS, DUTY_ACTIONS
from register.kernel.command import Command
from register.kernel.errors import Invalid
from register.kernel.message import say
from register.kernel.vocabulary import Limits
from register.section.instruments import INSTRUMENTS
from register.section.model.commands import Action
from register.station.duty.commands import DutyAction

T = TypeVar("T")
MOST_IN_A_BATCH = 50
# Choices that the annotations cannot know.
_CHOICES = {(NewSection, "instrument"): tuple(INSTRUMENTS)}


class _Nested(fields.Nested):
    """A nested object, as its dataclass."""

    def __init__(self, kind: type, **kwargs: Any) -> None:
        super().__init__(type(schema_for(kind)), **kwargs)
        self._kind = kind

    def _deserialize(self, *args: Any, **kwargs: Any) -> Any:
        return self._kind(**super()._deserialize(*args, **kwargs))


def field_for(hint: Any, **options: Any) -> fields.Field[Any]:
    """The field for an annotation such as `TrainNumber | None`."""
    if get_origin(hint) in (Union, UnionType):
        return field_for(next(each for each in get_args(hint) if each is not NoneType), allow_none=True, **options)
    kind, limits = get_args(hint) if get_origin(hint) is Annotated else (hint, None)
    origin, members = get_origin(kind), get_args(kind)
    if origin is Literal:
        among = validate.OneOf(members, error=when_raised(say("It must be one of: {choices}.")))
        return Text(validate=among, **options)
    if origin is dict:
        size = validate.Length(max=2, error=when_raised(say("It may hold at most {max}.")))
        return fields.Dict(keys=field_for(members[0]), values=field_for(members[1]), validate=size, **options)
    if dataclasses.is_dataclass(kind):
        return _Nested(kind, **options)  # type: ignore[arg-type]
    if limits is None:
        plain: dict[type, Callable[..., fields.Field[Any]]] = {bool: Flag, datetime: Time, date: Date, str: Text}
        return plain[kind](**options)
    return _limited(origin or kind, members, limits, options)


def _limited(kind: type, members: tuple[Any, ...], limits: Limits, options: dict[str, Any]) -> fields.Field[Any]:
    if kind is tuple:
        size = validate.Length(limits.least, limits.most, error=when_raised(say("It must hold from {min} to {max}.")))
        return Several(field_for(members[0]), limits.most, validate=size, **options)
    if kind is str:
        meaning = say("It must be {meaning}.", meaning=limits.meaning)
        error = when_raised(meaning if limits.meaning else say("It must be from {min} to {max} characters."))
        checks: list[Any] = [validate.Length(limits.least, limits.most, error=error)]
        if limits.pattern:
            checks.append(_Pattern(f"^{limits.pattern}$", error=error))
        return (Figures if limits.figures else Text)(validate=checks, **options)
    between = validate.Range(limits.least, limits.most, error=when_raised(say("It must be from {min} to {max}.")))
    if kind is int:
        return (Digits if limits.figures else fields.Integer)(strict=True, validate=between, **options)
    return fields.Float(validate=between, **options)


class _Pattern(validate.Regexp):
    """Python's `$` lets a trailing newline through, and JSON Schema has no `\\Z`."""

    def __call__(self, value: Any) -> Any:
        if re.fullmatch(self.regex, value) is None:
            raise ValidationError(self.error.format())
        return value


def schema_for(kind: type) -> Schema:
    """The schema of a dataclass. It loads to the keyword arguments that build one: see `parse`."""
    return _schema(kind)


@cache
def _schema(kind: type) -> Schema:
    hints = get_type_hints(kind, include_extras=True)
    declared: dict[str, Any] = {}
    if issubclass(kind, Command):
        declared["type"] = Text(required=True, validate=validate.OneOf([kind.TYPE]))
    for field in sorted(dataclasses.fields(kind), key=lambda field: bool(field.kw_only)):
        choices = _CHOICES.get((kind, field.name))  # type: ignore[arg-type]
        declared[field.name] = field_for(
            Literal[choices] if choices else hints[field.name],
            data_key=field.name.rstrip("_"),
            required=field.default is dataclasses.MISSING,
        )
    described = not (kind.__doc__ or "").startswith(kind.__name__ + "(")
    declared["__doc__"] = inspect.getdoc(kind) if described else None
    return type(kind.__name__, (Schema,), declared)()  # type: ignore[no-any-return]


def changes_to(kind: type, name: str, but: tuple[str, ...], **more: fields.Field[Any]) -> type[Schema]:
    """The schema of a change to what that dataclass creates: any of its fields, `but` those that cannot change."""
    declared = {each: copy(field) for each, field in schema_for(kind).declared_fields.items() if each not in but}
    for field in declared.values():
        field.required = False
    return type(name, (Schema,), declared | more)


StationChanges = changes_to(NewStation, "StationChanges", ("code", "on_paper"), on_paper=field_for(bool))
SectionChanges = changes_to(NewSection, "SectionChanges", ("id", "stations"), closed=field_for(bool))


class StaffChanges(Schema):
    """What is left out stays as it is."""

    stations = field_for(Postings)
    competency_expires = field_for(date | None)


def load(schema: Schema, data: Any, index: int | None = None) -> dict[str, Any]:
    """Raises Invalid, naming the first bad field; its `errors` holds them all."""
    if not isinstance(data, Mapping):
        raise Invalid("body", say("It must be a JSON object."), index)
    try:
        return schema.load(data)  # type: ignore[no-any-return]
    except ValidationError as error:
        field, message = next(iter((every := faults(error)).items()))
        raise Invalid(field, message, index, every) from error


def faults(error: ValidationError) -> dict[str, str]:
    """Each bad field, as a dotted path, with what is wrong."""

    def walk(path: str, messages: Any) -> dict[str, str]:
        if not isinstance(messages, dict):
            return {path or "body": str(STOCK.get(messages[0], messages[0]))}
        nested = (walk(f"{path}.{name}".strip(".")[:100], each) for name, each in list(messages.items())[:20])
        return {field: message for found in nested for field, message in found.items()}

    return walk("", error.messages)


def parse(kind: type[T], data: Any, index: int | None = None) -> T:
    given = load(schema_for(kind), data, index)
    given.pop("type", None)
    return kind(**given)


def parse_command(kinds: Mapping[str, type[T]], data: Any, index: int | None = None) -> T:
    if not isinstance(data, Mapping):
        raise Invalid("body", say("An action must be a JSON object."), index)
    name = data.get("type")
    if not isinstance(name, str) or name not in kinds:
        raise Invalid("type", say("It must be one of: {choices}.", choices=", ".join(kinds)), index)
    return parse(kinds[name], data, index)


def parse_duty(data: Any) -> DutyAction:
    return parse_command(DUTY_ACTIONS, data, None)


def parse_actions(data: Any) -> list[Action]:
    return parse_batch(ACTIONS, data)


def parse_batch(kinds: Mapping[str, type[T]], data: Any) -> list[T]:
    """One action, or an array of them."""
    if not isinstance(data, list):
        return [parse_command(kinds, data, None)]
    if not 1 <= len(data) <= MOST_IN_A_BATCH:
        raise Invalid("body", say("A batch holds from 1 to {most} actions.", most=MOST_IN_A_BATCH))
    return [parse_command(kinds, each, index) for index, each in enumerate(data)]
