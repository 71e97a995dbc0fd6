"""Setting up the line, its sections and its invented staff, as an administrator would."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from itertools import cycle, pairwise, product
from math import ceil, floor
from statistics import median
from typing import Any

from api.demo.timetable import Stop, Timetable
from api.service import Caller, Service
from register.application.setup import NewSection, NewStaff
from register.kernel.vocabulary import Role
from register.section.model.layout import Gate, Layout

ADMIN, MAINTAINER, SUPERVISOR, INVESTIGATOR = "admin", "maintainer", "supervisor", "investigator"
DEFAULT_INSTRUMENT = "neale_ball"
INVENTED_LINES = ("1", "2", "3")  # a main line and two loops
SHIFTS = 3
# A train is overdue 10 minutes after its running time, and none that keeps to its booked time may be.
_SLACK_MINUTES = 8
# A run is too quick in a quarter of the running time, and a train may gain this much on its booked time.
_GAINED_MINUTES = 0.75
_LONGEST_KM = 1000
_SURNAMES = ("Rao", "Sharma", "Khan", "Reddy", "Nair", "Das", "Singh", "Patil", "Joseph", "Naidu", "Verma")
_INITIALS = "AKMSPRV"


@dataclass(frozen=True)
class Line:
    stations: list[str]
    staffed: list[str]  # the rest are on paper
    running_lines: dict[str, tuple[str, ...]]  # by station
    layouts: list[Layout]
    tokens: dict[str, str]  # everyone's sign-in token, by staff id

    def between(self, one: str, other: str) -> Layout:
        return self.layouts[min(self.stations.index(one), self.stations.index(other))]

    def staffed_ends(self, layout: Layout) -> list[str]:
        return [station for station in layout.stations if station in self.staffed]

    def caller(self, staff_id: str) -> Caller:
        return Caller(self.tokens[staff_id])


def station_master(station: str, shift: int) -> str:
    return f"{station}-{shift % SHIFTS + 1}"


def open_line(
    service: Service,
    timetable: Timetable,
    instrument: str | None,
    gates: Mapping[str, Gate],
    competent_until: date,
    half_on_paper: bool,
) -> Line:
    """`instrument` overrules the stations file. `gates` are by the first station of their section."""
    codes = [stop.station.code for stop in timetable.stops]
    lines = {stop.station.code: stop.station.lines or INVENTED_LINES for stop in timetable.stops}
    tokens = {ADMIN: service.create_administrator(ADMIN, "Administrator")}
    line = Line(codes, codes[::2] if half_on_paper else codes, lines, [], tokens)
    admin = line.caller(ADMIN)
    for code, stop in zip(codes, timetable.stops, strict=True):
        on_paper = code not in line.staffed
        service.open_station(admin, replace(stop.station, on_paper=on_paper, lines=None if on_paper else lines[code]))
    for first, second in pairwise(timetable.stops):
        gate = gates.get(first.station.code)
        new = NewSection(
            (first.station.code, second.station.code),
            instrument or first.instrument or DEFAULT_INSTRUMENT,
            gates=(gate,) if gate else (),
            **_measures(timetable, first, second),
        )
        line.layouts.append(service.record.archive.section(service.open_section(admin, new).body["id"]).layout)
    posts: list[tuple[str, Role, tuple[str, ...]]] = [
        *(
            (station_master(code, shift), "station_master", (code,))
            for code, shift in product(line.staffed, range(SHIFTS))
        ),
        (MAINTAINER, "maintainer", tuple(codes)),
        (SUPERVISOR, "supervisor", ()),
        (INVESTIGATOR, "investigator", ()),
    ]
    for (staff_id, role, postings), initial, surname in zip(posts, cycle(_INITIALS), cycle(_SURNAMES)):
        person = NewStaff(staff_id, f"{initial}. {surname} (invented)", role, postings, competent_until)
        line.tokens[staff_id] = service.enrol(admin, person).body["token"]
    return line


def _measures(timetable: Timetable, first: Stop, second: Stop) -> dict[str, Any]:
    measures: dict[str, Any] = {}
    ends = {first.station.code, second.station.code}
    if minutes := [hop.takes / 60 for hop in timetable.hops if {hop.sender, hop.receiver} == ends]:
        raised = min(max(minutes) - _SLACK_MINUTES, floor(4 * (min(minutes) - _GAINED_MINUTES)))
        measures["running_minutes"] = ceil(max(median(minutes), raised, 1))
    if first.km is not None and second.km is not None and abs(second.km - first.km) <= _LONGEST_KM:
        measures["length_km"] = round(abs(second.km - first.km), 3)
    return measures
