"""The limits on when an action may be said to have happened."""

from datetime import UTC, datetime, timedelta, tzinfo

from register.kernel.errors import Invalid
from register.kernel.message import Message, say
from register.section.evolve import CLOCK_TOLERANCE
from register.section.model.commands import Action
from register.section.running.commands import LogArrival, LogEntry, LogReturn

MOST_AHEAD = timedelta(seconds=30)
MOST_BEHIND = timedelta(days=7)


def out_of_range(at: datetime, now: datetime, last_at: datetime | None = None, zone: tzinfo = UTC) -> Message | None:
    """Why `at` cannot be accepted, if it cannot."""
    if at > now + MOST_AHEAD:
        return say("It is more than 30 seconds ahead of the server's clock.")
    if at < now - MOST_BEHIND:
        return say("It is more than 7 days back.")
    # An entry lies further ahead only if the server's clock was wrong then. It must not lock the section.
    if last_at is not None and at < min(last_at, now + MOST_AHEAD) - CLOCK_TOLERANCE:
        last = last_at.astimezone(zone)
        day = None if last.date() == now.astimezone(zone).date() else f"{last:%d/%m/%Y}"
        words = say("It is more than 60 seconds before the last entry here, which was at {time}[ on {day}].")
        return words.given(time=f"{last:%H:%M:%S}", day=day)
    return None


class Mistimed(Invalid):
    """An `at` that is out of range. The journal takes what is merely late."""

    def __init__(self, fault: Message) -> None:
        words = say("{fault} To write up an entry late, send it to the journal: POST /v1/stations/CODE/journal.")
        super().__init__("at", words.given(fault=fault))
        self.fault = fault


def check_actual_time(action: Action, now: datetime) -> None:
    actual_time = action.actual_time if isinstance(action, LogEntry | LogArrival | LogReturn) else None
    if actual_time and not now - MOST_BEHIND <= actual_time <= (action.at or now):
        raise Invalid("actual_time", say("It must be no later than `at`, and no more than 7 days back."))
