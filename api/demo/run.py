"""One run of the demo, from an empty database to a worked day."""

from collections.abc import Callable
from contextlib import closing, suppress
from datetime import datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from api.bootstrap import open_service
from api.demo import invented
from api.demo.line import Line, open_line
from api.demo.outages import Outage, random_outages
from api.demo.simulation import Simulation, Worked, latest_day, midnight
from api.demo.timetable import Timetable
from api.demo_mark import mark_as_demo
from api.settings import Settings
from register.kernel.clock import SimulatedClock
from register.kernel.errors import Conflict, Unreadable
from register.store import schema
from register.store.database import Database
from register.store.sqlite import SQLite

CERTIFICATES_LAST = timedelta(days=3 * 365)


class Plan(NamedTuple):
    timetable: Timetable
    instrument: str | None = None  # on every section
    staged: bool = False  # it is the invented day, with its gate and its incidents
    half_on_paper: bool = False  # every second station is
    outage_seed: int | None = None  # with one, links fail at random

    def outages(self, line: Line) -> list[Outage]:
        if self.outage_seed is not None:
            return list(random_outages(line.staffed, self.outage_seed))
        return [invented.OUTAGE] if self.staged and invented.OUTAGE.station in line.staffed else []


def require_empty(url: str) -> None:
    """Looks before any migration, so that a database in use is not even upgraded."""
    with closing(schema.connect(url)) as database, suppress(Unreadable):  # there may be no file or no tables yet
        if database.query("SELECT 1 FROM stored_events LIMIT 1"):
            raise Conflict(
                "already_exists",
                "The database already holds a register, and the demo never adds to one. Name an empty database, "
                "or leave out --database and TSR_DATABASE_URL for a new one.",
            )


def work_a_day(
    settings: Settings, plan: Plan, now: datetime, progress: Callable[[int, int], None]
) -> tuple[Line, Worked]:
    """Every entry is earlier than `now`."""
    require_empty(settings.database)
    zone = ZoneInfo(settings.zone)
    day = latest_day(plan.timetable, now, zone)
    clock = SimulatedClock(midnight(day, zone))
    with closing(open_service(settings.database, zone=settings.zone, clock=clock, migrate=True)) as service:
        _flush_only_at_the_end(service.record.archive.database)
        gates = invented.GATES if plan.staged else {}
        line = open_line(
            service, plan.timetable, plan.instrument, gates, now.date() + CERTIFICATES_LAST, plan.half_on_paper
        )
        mark_as_demo(service, day)
        return line, Simulation(service, clock, line, now).work(
            plan.timetable, plan.staged, plan.outages(line), progress
        )


def _flush_only_at_the_end(database: Database) -> None:
    """Nobody relies on a simulated entry until the day is over, so each need not wait for the disk.

    It holds for the one connection that the simulation uses, which flushes as it closes. The server opens its own.
    """
    if isinstance(database, SQLite):
        database.query("PRAGMA synchronous = NORMAL")
