"""A line's stations and one day's trains, read from their files."""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from api.importing import designations, table_kinds
from api.importing.requests import checked, station_bodies
from api.importing.runs import TIMETABLE, Run, read_runs
from api.tables.columns import Column, TableKind
from api.tables.grid import Remarks, shown
from api.tables.measures import kilometres
from api.tables.reader import read_table
from api.tables.table import Table
from api.tables.upload import uploaded
from register.application.setup import NewStation
from register.catalogue.commands import AskLineClear
from register.kernel.message import say

LINE = TableKind(
    "stations",
    table_kinds.STATIONS.title,
    (
        *table_kinds.STATIONS.columns,
        Column("km", say("kilometres"), kilometres),
        Column("instrument", say("block instrument"), designations.instrument),
    ),
    table_kinds.STATIONS.needs,
)
LONGEST_HOP = 12 * 60 * 60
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
    runs_through: bool  # it is booked neither to halt nor to end at the receiver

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
    of_line, of_trains = (
        uploaded(stations, LINE.limits, remarks, encoding),
        uploaded(timetable, TIMETABLE.limits, remarks, encoding),
    )
    line = read_table(of_line, LINE, remarks) if of_line else None
    runs = list(read_runs(of_trains, remarks)) if of_trains else []
    stops = _stops(line, remarks) if line else []
    remarks.require_no_faults(_NOT_RUN)
    order = {stop.station.code: place for place, stop in enumerate(stops)}
    for visit in (visit for run in runs for visit in run.visits if visit.station not in order):
        remarks.fault(visit.place, f"station: {shown(visit.station)} is not in the stations file.")
    remarks.require_no_faults(_NOT_RUN)
    trains = [_hops(run, order, remarks) for run in runs]
    remarks.require_no_faults(_NOT_RUN)
    return Timetable(stops, trains)


def _stops(table: Table, remarks: Remarks) -> list[Stop]:
    stops: dict[str, Stop] = {}
    for row, body in station_bodies(table, remarks):
        if station := checked(NewStation, body, row.place, remarks):
            if station.code in stops:
                remarks.fault(row.place, f"{station.code} is listed twice. List each station once, in line order.")
            if station.lines and len(station.lines) < 2:
                remarks.fault(row.place, "running_lines: Trains cannot cross on one line. List a loop too.")
            stops[station.code] = Stop(station, row.values.get("km"), row.values.get("instrument"))
    if len(stops) < 2 and not remarks.faults:
        remarks.fault(table.source, "A line needs at least two stations.")
    return list(stops.values())


def _hops(run: Run, order: dict[str, int], remarks: Remarks) -> list[Hop]:
    train = run.enquiry.train
    if len(run.visits) == 1:
        remarks.fault(run.visits[0].place, f"{train} calls only here. Give it a row at each station that it passes.")
    hops = []
    for before, visit in pairwise(run.visits):
        if abs(order[before.station] - order[visit.station]) != 1:
            message = f"{train} goes from {before.station} to {visit.station}, which is not the next station."
            remarks.fault(visit.place, f"{message} Give it a row at each station that it passes, in order.")
        if max(before.leaves - before.arrives, visit.arrives - before.leaves) >= LONGEST_HOP:
            remarks.fault(visit.place, "It is 12 hours or more after the train's previous row. Check both.")
        through = visit.arrives == visit.leaves and not (run.ends and visit is run.visits[-1])
        hops.append(Hop(run.enquiry, before.station, visit.station, before.leaves, visit.arrives, through))
    return hops
