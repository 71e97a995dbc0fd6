"""What streams say of each other. A cut tail or a removed stream leaves the other side's word standing.

A section's opening, each Private Number and each change of duty is written to the section and to the
station in one commit. So each such event has a twin.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from projections.evidence.chain import Chain, Sound
from projections.evidence.report import Fault
from projections.evidence.scratch import Scratch
from register.catalogue.facts import DutyChanged, SectionOpened
from register.kernel.event import Event
from register.section.heard.facts import own_pn
from register.section.model.state import section_stream
from register.staff import staff_stream
from register.station.duty.facts import ChargeTaken, HandoverOffered, SignedOn, StationMasterRelieved
from register.station.private_numbers import PrivateNumberGiven
from register.station.state import SectionAttached, Station, station_stream

_OPENING, _PN, _DUTY = "the section's opening", "a Private Number", "a change of duty"


class Twin(NamedTuple):
    other: str  # the stream that must hold it
    what: str
    details: str = ""  # the same on both sides
    version: int | None = None  # its place there, where that is known


class References:
    def __init__(self, scratch: Scratch) -> None:
        self.named: dict[str, Event] = {}  # each station and person mentioned, with the first event to do so
        self._scratch = scratch
        scratch.execute("CREATE TABLE twins (key, side, position, stream, version, other, what, other_version)")

    def note(self, page: Iterable[Sound]) -> None:
        rows = []
        for sound in page:
            event, stream = sound.event, sound.event.originator_id
            for name in _names(event):
                self.named.setdefault(name, event)
            for other, what, details, version in _twins(sound):
                key, side = f"{sorted((stream, other))} {what} {details}", 1 if stream < other else -1
                rows.append((key, side, sound.link.id, stream, event.originator_version, other, what, version))
        self._scratch.executemany("INSERT INTO twins VALUES (?, ?, ?, ?, ?, ?, ?, ?)", rows)

    def faults(self, chains: Mapping[str, Chain], in_scope: Callable[[str], bool]) -> Iterator[Fault]:
        """At most one for each stream, and none where a broken chain already explains it."""
        told = {stream for stream, chain in chains.items() if chain.fault}
        for name, event in self.named.items():
            if name not in told and not (name in chains and chains[name].version):
                told.add(name)
                witness = f"event {event.originator_version} of {event.originator_id}"
                yield Fault(
                    "reference", f"Event 1 of {name} is missing, with all after it: {witness} names it.", name, 1
                )
        sql = """SELECT max(position), stream, version, other, what, other_version FROM twins
            GROUP BY key HAVING sum(side) <> 0 ORDER BY 1"""
        for position, stream, version, other, what, other_version in self._scratch.execute(sql):
            if stream in told or other in told or not in_scope(other):
                continue
            told.add(other)
            last = chains[other].version if other in chains else 0
            witness = f"Event {version} of {stream} records {what}"
            if last == 0 or (other_version or 0) > last:
                message = f"Event {last + 1} of {other} is missing, with all after it. {witness} that was among them."
                yield Fault("reference", message, other, last + 1, position)
            else:
                message = f"{witness} that {other} does not. Either that was cut short or one of them was rewritten."
                yield Fault("reference", message, stream, version, position)


def _names(event: Event) -> Iterator[str]:
    fact = event.fact
    if event.by:
        yield staff_stream(event.by)
    if isinstance(fact, SectionOpened):
        yield from map(station_stream, fact.layout.stations)
    elif isinstance(fact, HandoverOffered | StationMasterRelieved):
        yield staff_stream(fact.to)


def _twins(sound: Sound) -> Iterator[Twin]:
    _, event, state = sound
    if (given := own_pn(event)) and event.station:
        yield Twin(station_stream(event.station), _PN, _details(event, event.originator_version, given[0]))
    match fact := event.fact:
        case PrivateNumberGiven():
            yield Twin(section_stream(fact.section), _PN, _details(event, fact.entry, fact.pn), fact.entry)
        case SectionOpened():
            yield from (Twin(station_stream(code), _OPENING) for code in fact.layout.stations)
        case SectionAttached():
            yield Twin(section_stream(fact.section), _OPENING)
        case DutyChanged() if fact.how != "in_charge":
            yield Twin(station_stream(fact.station), _DUTY, _details(event, fact.incoming))
        case SignedOn() | ChargeTaken() | StationMasterRelieved() if isinstance(state, Station):
            yield from (Twin(section_stream(id), _DUTY, _details(event, state.on_duty)) for id in state.sections)


def _details(event: Event, *more: object) -> str:
    return repr((event.by, event.at.timestamp(), event.recorded_at.timestamp(), *more))
