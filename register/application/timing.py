"""The limits on when an action may be said to have happened."""

from datetime import datetime, timedelta

from register.kernel.errors import Invalid
from register.kernel.message import Message, say
from register.section.evolve import CLOCK_TOLERANCE
from register.section.model.commands import Action
from register.section.running.commands import LogArrival, LogEntry, LogReturn

MOST_AHEAD = timedelta(seconds=30)
MOST_BEHIND = timedelta(days=7)


def out_of_range(at: datetime, now: datetime, last_at: datetime | None = None) -> Message | None:
    """Why `at` cannot be accepted, if it cannot."""
    if at > now + MOST_AHEAD:
        return say("It is more than 30 seconds ahead of the server's clock.")
    if at < now - MOST_BEHIND:
        return say("It is more than 7 days back.")
    # An entry lies further ahead only if the server's clock was wrong then. It must not lock the section.
    if last_at is not None and at < min(last_at, now + MOST_AHEAD) - CLOCK_TOLERANCE:
        return say("It is more than 60 seconds before the section's last action, at {time}.", time=last_at.isoformat())
    return None


def pointing_to_the_journal(fault: Message) -> Message:
    return say(
        "{fault} To write up an entry late, send it to the journal: POST /v1/stations/CODE/journal.", fault=fault
    )


def check_actual_time(action: Action, now: datetime) -> None:
    actual_time = action.actual_time if isinstance(action, LogEntry | LogArrival | LogReturn) else None
    if actual_time and not now - MOST_BEHIND <= actual_time <= (action.at or now):
        raise Invalid("actual_time", say("It must be no later than `at`, and no more than 7 days back."))
