"""A timetable that is kept as a table, with a row for each train at each station. The import and the demo read it."""

from collections.abc import Iterator
from datetime import timedelta
from typing import NamedTuple

from api.importing.requests import checked
from api.tables import values
from api.tables.columns import Code, Column, TableKind
from api.tables.grid import Place, Remarks
from api.tables.limits import TIMETABLES
from api.tables.reader import read_table
from api.tables.table import Row
from api.tables.upload import Upload
from register.catalogue.commands import AskLineClear
from register.kernel.message import say

_CATEGORIES = ("passenger", "goods", "light_engine", "material", "trolley", "relief")
TIMETABLE = TableKind(
    "timetable",
    say("timetable"),
    (
        Column("train", say("train number"), values.identifier, ("train no", "train number"), shape=r"\S*\d\S*"),
        Column("name", say("train name"), values.text, ("train name",)),
        Column("category", say("category"), values.one_of(*_CATEGORIES)),
        Code("station", say("station code"), also=("station code", "stn code", "code")),
        Column("arrival", say("arrival"), values.time_of_day, ("arr", "arrives", "arrival time")),
        Column("departure", say("departure"), values.time_of_day, ("dep", "departs", "departure time")),
    ),
    needs=(("train", "station", "arrival", "departure"),),
    limits=TIMETABLES,
)
DAY = timedelta(days=1)
LONGEST_OVERNIGHT = timedelta(hours=12)


class Visit(NamedTuple):
    """Times are seconds from the run's first midnight. Where a row gives only one, it stands for both."""

    place: Place
    station: str
    arrives: int
    leaves: int


class Run(NamedTuple):
    """A train that has both times in its first row comes from beyond the table, and likewise goes on from its last."""

    enquiry: AskLineClear
    visits: list[Visit]
    starts: bool
    ends: bool


def read_runs(upload: Upload, remarks: Remarks) -> Iterator[Run]:
    """Whatever is wrong goes into `remarks`. A train's rows are let go once its run is made."""
    faults = len(remarks.faults)
    table = read_table(upload, TIMETABLE, remarks)
    if table is None or len(remarks.faults) > faults:
        return
    trains = _by_train(table.rows, remarks)
    if not table.rows:
        remarks.fault(table.source, say("It lists no train."))
    if len(remarks.faults) > faults:
        return
    table.rows.clear()
    for rows in trains:
        if run := _run(rows, remarks):
            yield run
        rows.clear()


def _by_train(rows: list[Row], remarks: Remarks) -> list[list[Row]]:
    """A row that names no train goes with the one above it, as in a printed timetable."""
    trains: dict[str, list[Row]] = {}
    train = None
    for row in rows:
        train = row.values.get("train", train)
        if train is None or "station" not in row.values:
            remarks.fault(row.place, "station" if train else "train", say("It is blank, and is needed."))
        elif not row.values.keys() & {"arrival", "departure"}:
            remarks.fault(
                row.place, say("It has no time. For a train that runs through, give the time that it passes.")
            )
        else:
            trains.setdefault(train.upper(), []).append(row)
    return list(trains.values())


def _run(rows: list[Row], remarks: Remarks) -> Run | None:
    first = rows[0].values
    body = {"train": first["train"].upper(), "category": first.get("category", "passenger")}
    body |= {"type": AskLineClear.TYPE, "description": first.get("name")}
    enquiry = checked(AskLineClear, body, rows[0].place, remarks)
    times = _times(rows, remarks)
    visits = [Visit(row.place, row.values["station"], next(times), next(times)) for row in rows]
    return Run(enquiry, visits, "arrival" not in first, "departure" not in rows[-1].values) if enquiry else None


def _times(rows: list[Row], remarks: Remarks) -> Iterator[int]:
    """Each arrival and departure in turn, counted on past midnight: 00:04 after 23:58 is the next day's."""
    last = timedelta()
    for row in rows:
        for name, other in (("arrival", "departure"), ("departure", "arrival")):
            given = name if name in row.values else other
            time: timedelta = row.values[given]
            if time >= last:
                last = time
            elif (overnight := (time - last) % DAY) < LONGEST_OVERNIGHT:
                last += overnight
            else:
                early = say(
                    "It is before the train's previous time. Check both. For a later day, count the hours on, as in "
                    "34:20."
                )
                remarks.fault(row.place, given, early)
            yield int(last.total_seconds())
