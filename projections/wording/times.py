"""Dates, times and lengths of time, in the reader's language."""

from datetime import date, datetime, timedelta, tzinfo
from functools import lru_cache
from math import ceil

from babel.dates import format_date

from register.kernel.message import Message, Words, joined, language, say

_UNITS = ((say("{number} d"), 86400), (say("{number} h"), 3600), (say("{number} min"), 60), (say("{number} s"), 1))
_MONTHS = (
    *(say("Jan"), say("Feb"), say("Mar"), say("Apr"), say("May"), say("Jun")),
    *(say("Jul"), say("Aug"), say("Sep"), say("Oct"), say("Nov"), say("Dec")),
)


def length(time: timedelta) -> Message:
    """Its two largest units, as in `19 min 5 s`. Part of a second counts as one, so over 60 s never reads as 1 min."""
    seconds, parts = ceil(abs(time.total_seconds())), list[Message | None]()
    for unit, size in _UNITS:
        number, seconds = divmod(seconds, size)
        if number or parts:
            parts.append(unit.given(number=number) if number else None)
    return joined(parts[:2]) or say("{number} s", number=0)


def time_of_day(moment: datetime, zone: tzinfo, day: date) -> Words:
    """With its date, unless it is on this day."""
    local = moment.astimezone(zone)
    time = f"{local:%H:%M:%S}"
    return time if local.date() == day else say("{time} on {date}", time=time, date=str(local.date()))


def clock(time: datetime, day: date) -> Words:
    """A time as it is written on that day's page."""
    written = f"{time.hour:02}:{time.minute:02}"
    if time.date() == day:
        return written
    return say("{time} ({day} {month})", time=written, day=time.day, month=_MONTHS[time.month - 1])


def day_and_month(day: date) -> str:
    return _dated(day, "d MMM", language())


def month_name(day: date) -> str:
    return _dated(day, "MMMM y", language())


def short_date(day: date) -> str:
    return _dated(day, "d MMM y", language())


def long_date(day: date) -> str:
    return _dated(day, "EEEE d MMMM y", language())


_dated = lru_cache(maxsize=1024)(format_date)
