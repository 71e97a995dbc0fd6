"""marshmallow fields that take nothing on trust."""

import re
from datetime import UTC, date, datetime
from typing import Any

from marshmallow import ValidationError, fields

from register.kernel.message import say

_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_DAY = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
# Any time between these can be shown in any zone without overflow.
_EARLIEST, _LATEST = datetime(1, 2, 1, tzinfo=UTC), datetime(9999, 12, 1, tzinfo=UTC)


class Text(fields.String):
    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> str:
        if not isinstance(value, str):
            raise ValidationError(str(say("It must be a string.")))
        if _UNSTORABLE.search(value):
            raise ValidationError(str(say("It holds a NUL or half of a surrogate pair, which cannot be stored.")))
        if value.isspace():
            raise ValidationError(str(say("It must not be blank.")))
        return value


class Figures(Text):
    """Text that may also be sent as a whole number."""

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> str:
        return super()._deserialize(str(value) if type(value) is int else value, *args, **kwargs)


class Digits(fields.Integer):
    """A whole number that may also be sent as it is written, as in "024"."""

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> int:
        is_written = isinstance(value, str) and re.fullmatch("[0-9]{1,9}", value)
        return super()._deserialize(int(value) if is_written else value, *args, **kwargs)


class Flag(fields.Boolean):
    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> bool:
        if not isinstance(value, bool):
            raise ValidationError(str(say("It must be true or false.")))
        return value


class Time(fields.DateTime):
    """ISO 8601 with an offset. A space may stand for its `+`, which is what an unescaped URL delivers."""

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> datetime:
        try:
            time = datetime.fromisoformat(re.sub(r"(?<=:\d\d)(\.\d+)? (\d\d:?\d\d)$", r"\1+\2", value).upper())
        except (TypeError, ValueError):
            raise ValidationError(str(say("It must be an ISO 8601 time, such as 2025-11-12T10:13:00+05:30."))) from None
        if time.tzinfo is None:
            raise ValidationError(str(say("The time needs an offset, such as +05:30 or Z.")))
        return min(max(time, _EARLIEST), _LATEST).astimezone(UTC)


class Date(fields.Date):
    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> date:
        try:
            day = date.fromisoformat(value) if _DAY.fullmatch(value) else None
        except (TypeError, ValueError):
            day = None
        if day is None or not 1900 <= day.year < 9999:
            raise ValidationError(str(say("It must be a date from 1900 on, such as 2025-11-12.")))
        return day


class Several(fields.List[Any]):
    """A JSON array, as a tuple. Its length is checked before its members are."""

    def __init__(self, member: fields.Field[Any], most: int, **kwargs: Any) -> None:
        super().__init__(member, **kwargs)
        self._most = most

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        if isinstance(value, list) and len(value) > self._most:
            raise ValidationError(str(say("It may hold at most {max}.", max=self._most)))
        return tuple(super()._deserialize(value, *args, **kwargs))
