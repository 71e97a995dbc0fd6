"""A line's stations and one day's trains, read from their files."""

from dataclasses import dataclass
from datetime import timedelta
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from api.importing import table_kinds
from api.importing.requests import checked, station_bodies
from api.tables import values
from api.tables.grid import Remarks, shown
from api.tables.reader import read_tables
from api.tables.table import Column, Row, Table, TableKind
from register.application.setup import NewStation
from register.catalogue.commands import AskLineClear

LINE = TableKind(
    "stations",
    (*table_kinds.STATIONS.columns, Column("km", table_kinds.kilometres), Column("instrument", table_kinds.instrument)),
    table_kinds.STATIONS.needs,
)
TIMETABLE = TableKind(
    "timetable",
    (
        Column("train", values.identifier, ("train no", "train number")),
        Column("name", values.text, ("train name",)),
        Column("category", values.one_of("passenger", "goods", "light_engine", "material", "trolley", "relief")),
        Column("station", values.code, ("station code", "stn code", "code")),
        Column("arrival", values.time_of_day, ("arr", "arrives", "arrival time")),
        Column("departure", values.time_of_day, ("dep", "departs", "departure time")),
    ),
    needs=(("train", "station", "arrival", "departure"),),
)
DAY = timedelta(days=1)
LONGEST_HOP = timedelta(hours=12)
_NOT_RUN = "The demo has not been run."


class Stop(NamedTuple):
    station: NewStation
    km: float | None
    instrument: str | None  # on the section towards the next station


@dataclass(frozen=True)
class Hop:
    """One train over one section. Times are seconds from the day's first midnight."""

    enquiry: AskLineClear
    sender: str
    receiver: str
    leaves: float
    arrives: float

    @property
    def train(self) -> str:
        return self.enquiry.train

    @property
    def takes(self) -> float:
        return self.arrives - self.leaves


class Timetable(NamedTuple):
    stops: list[Stop]  # in line order
    trains: list[list[Hop]]

    @property
    def hops(self) -> list[Hop]:
        return [hop for train in self.trains for hop in train]


def read_timetable(stations: Path, timetable: Path, encoding: str | None, remarks: Remarks) -> Timetable:
    """Raises BadFile, naming every bad row."""
    line, calls = (
        _only(read_tables(path, [table_kind], encoding, remarks), remarks)
        for path, table_kind in ((stations, LINE), (timetable, TIMETABLE))
    )
    stops = _stops(line, remarks) if line else []
    remarks.require_no_faults(_NOT_RUN)
    assert calls is not None
    order = {stop.station.code: place for place, stop in enumerate(stops)}
    runs = _runs(calls.rows, order, remarks)
    remarks.require_no_faults(_NOT_RUN)
    trains = [_hops(rows, order, remarks) for rows in runs]
    if not trains:
        remarks.fault(calls.source, "It lists no train.")
    remarks.require_no_faults(_NOT_RUN)
    return Timetable(stops, trains)


def _only(tables: list[Table], remarks: Remarks) -> Table | None:
    for table in tables[1:]:
        remarks.fault(table.source, f"It is a second sheet of {table.table_kind.name}. The demo takes one.")
    return tables[0] if tables else None


def _stops(table: Table, remarks: Remarks) -> list[Stop]:
    stops: dict[str, Stop] = {}
    for row, body in station_bodies(table, remarks):
        if station := checked(NewStation, body, row.place, remarks):
            if station.code in stops:
                remarks.fault(row.place, f"{station.code} is listed twice. List each station once, in line order.")
            stops[station.code] = Stop(station, row.values.get("km"), row.values.get("instrument"))
    if len(stops) < 2 and not remarks.faults:
        remarks.fault(table.source, "A line needs at least two stations.")
    return list(stops.values())


def _runs(rows: list[Row], order: dict[str, int], remarks: Remarks) -> list[list[Row]]:
    """Each train's rows. A row that names no train goes with the one above it, as in a printed timetable."""
    runs: dict[str, list[Row]] = {}
    train = None
    for row in rows:
        train, station = row.values.get("train", train), row.values.get("station")
        if train is None or station is None:
            remarks.fault(row.place, f"{'station' if train else 'train'}: It is blank, and is needed.")
        elif station not in order:
            remarks.fault(row.place, f"station: {shown(station)} is not in the stations file.")
        elif not row.values.keys() & {"arrival", "departure"}:
            remarks.fault(row.place, "It has no time. For a train that runs through, give the time that it passes.")
        else:
            runs.setdefault(train.upper(), []).append(row)
    return list(runs.values())


def _hops(rows: list[Row], order: dict[str, int], remarks: Remarks) -> list[Hop]:
    first = rows[0].values
    body = {"train": first["train"].upper(), "category": first.get("category", "passenger")}
    body |= {"type": AskLineClear.TYPE, "description": first.get("name")}
    enquiry = checked(AskLineClear, body, rows[0].place, remarks)
    if enquiry is None:
        return []
    if len(rows) == 1:
        remarks.fault(rows[0].place, f"{first['train']} calls only here. Give it a row at each station that it passes.")
    hops = []
    for (before, (_, leaves)), (row, (arrives, _)) in pairwise(zip(rows, _times(rows, remarks), strict=True)):
        sender, receiver = before.values["station"], row.values["station"]
        if abs(order[sender] - order[receiver]) != 1:
            message = f"{first['train']} goes from {sender} to {receiver}, which is not the next station."
            remarks.fault(row.place, f"{message} Give it a row at each station that it passes, in order.")
        hops.append(Hop(enquiry, sender, receiver, leaves.total_seconds(), arrives.total_seconds()))
    return hops


def _times(rows: list[Row], remarks: Remarks) -> list[tuple[timedelta, timedelta]]:
    """Each arrival and departure, counted on past midnight: 00:04 after 23:58 is the next day's."""
    times: list[timedelta] = []
    for row in rows:
        for name, other in (("arrival", "departure"), ("departure", "arrival")):
            given = name if name in row.values else other
            time: timedelta = row.values[given]
            last = times[-1] if times else time
            if time < last:
                time = last + (time - last) % DAY
            if time - last >= LONGEST_HOP:
                message = "It is before the train's previous time, or 12 hours or more after it. Check both."
                remarks.fault(row.place, f"{given}: {message}")
                time = last
            times.append(time)
    return list(zip(times[::2], times[1::2], strict=True))
