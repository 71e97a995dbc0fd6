"""marshmallow's errors as messages. A schema is built once, so it must hold no words of any one language."""

from collections.abc import Iterable
from types import SimpleNamespace
from typing import Any

from marshmallow import validate

from register.kernel.message import Message, say

# What marshmallow's fields say by themselves, by its English.
STOCK = {
    each.key: each
    for each in (
        say("Missing data for required field."),
        say("Field may not be null."),
        say("Unknown field."),
        say("Invalid input type."),
        say("Not a valid boolean."),
        say("Not a valid integer."),
        say("Not a valid list."),
        say("Not a valid mapping type."),
        say("Not a valid number."),
        say("Number too large."),
        say("Special numeric values (nan or infinity) are not permitted."),
    )
}


def when_raised(message: Message) -> Any:
    """For a validator's `error`, whose `format` it calls with its own parameters when it fails."""
    return SimpleNamespace(format=lambda **parameters: str(message.given(**parameters)))


def one_of(choices: Iterable[str]) -> validate.OneOf:
    return validate.OneOf(choices, error=when_raised(say("Must be one of: {choices}.")))


def between(least: int, most: int) -> validate.Range:
    error = say("Must be greater than or equal to {min} and less than or equal to {max}.")
    return validate.Range(least, most, error=when_raised(error))


def length(least: int | None, most: int) -> validate.Length:
    error = say("Length must be between {min} and {max}.") if least else say("Longer than maximum length {max}.")
    return validate.Length(least, most, error=when_raised(error))
