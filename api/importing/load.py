"""Holding each request against the record, and drafting what is new or changed."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from typing import Any, NamedTuple

from api import tokens
from api.importing.requests import NIL, Request
from api.service import Service
from api.tables.grid import Place, Remarks, in_words, shown
from register.application import setup
from register.application.amending import amend_section
from register.application.draft import Draft
from register.application.setup import NewSection, NewStaff, NewStation
from register.kernel.errors import Conflict, Invalid
from register.kernel.message import Message, Words, joined, listed, say
from register.section.model.layout import Gate
from register.section.model.state import Section, section_stream
from register.staff import Staff, staff_stream
from register.station.state import station_stream

NOT_IMPORTED = "Nothing was imported."
_AT_A_STATION = ("station_master", "maintainer")
_MOST_NAMED = 20
_KINDS = {NewStation: "stations", NewSection: "sections", NewStaff: "staff"}


class Change(NamedTuple):
    kind: str  # stations, sections or staff
    id: str
    outcome: str  # new or amended
    fields: dict[str, tuple[Any, Any]]  # what each was, and what it is now. A new one has those that its row states.


@dataclass
class Loaded:
    counts: Counter[tuple[str, str]] = field(default_factory=Counter)  # by kind, and new, amended or unchanged
    changes: list[Change] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    enrolled: list[tuple[NewStaff, str]] = field(default_factory=list)  # each with their token

    @property
    def amendments(self) -> list[Message]:
        sentence = say("{id}: {field} from {was} to {now}")
        return [
            sentence.given(id=change.id, field=name, was=value_in_words(was), now=value_in_words(now))
            for change in self.changes
            if change.outcome == "amended"
            for name, (was, now) in change.fields.items()
        ]


def load(service: Service, requests: Sequence[Request], faults: Sequence[Message], dry_run: bool) -> Loaded:
    """One commit, from the command line."""
    staff_ids = list(service.record.archive.names("staff"))
    work = partial(draft_import, by=None, requests=requests, faults=faults, staff_ids=staff_ids)
    return service.ledger.read(work) if dry_run else service.ledger.record(work)


def draft_import(
    draft: Draft,
    by: Staff | None,
    requests: Sequence[Request],
    faults: Sequence[Message],
    staff_ids: Iterable[str],
) -> Loaded:
    """Raises BadFile, with the `faults` found so far and all that are found here. `staff_ids` are those on record."""
    loader, remarks = _Loader(draft, by, staff_ids), Remarks(list(faults))
    for request in requests:
        try:
            loader.take(request)
        except Invalid as error:
            remarks.fault(request.place, error.field, error.args[0])
        except Conflict as error:
            remarks.fault(request.place, error.args[0])
        if remarks.full:
            break
    remarks.require_no_faults(NOT_IMPORTED)
    loader.warn_of_staff()
    return loader.loaded


class _Loader:
    def __init__(self, draft: Draft, by: Staff | None, staff_ids: Iterable[str]) -> None:
        self.loaded = Loaded()
        self._draft, self._by = draft, by
        self._places: dict[str, Place] = {}  # the row that first named each stream
        self._lookalikes = {_loosely(staff_id): staff_id for staff_id in staff_ids}
        self._listed_staff: dict[str, None] = {}

    def take(self, request: Request) -> None:
        match request.new:
            case NewStation() as station:
                counted = "stations", self._station(station, request)
            case NewSection() as section:
                counted = "sections", self._section(section, request)
            case NewStaff() as staff:
                if len(staff.stations) == 1 and self._means_nothing(staff.stations[0]):
                    staff = replace(staff, stations=())
                    request = request._replace(new=staff, given=request.given - {"stations"})
                counted = "staff", self._staff(staff, request)
                self._listed_staff[staff.id] = None
        self.loaded.counts[counted] += 1

    def warn_of_staff(self) -> None:
        """Of those in the files, as the import leaves them."""
        working = [each for each in map(self._draft.staff, self._listed_staff) if each.role in _AT_A_STATION]
        if unposted := [each.id for each in working if not each.stations]:
            sentence = say("No station is given for {staff}, who cannot work until posted.")
            self.loaded.warnings.append(sentence.given(staff=listed(unposted, _MOST_NAMED)))
        if unending := [each.id for each in working if not each.competency_expires]:
            sentence = say("No expiry date is on record for {staff}, whose competency will therefore never expire.")
            self.loaded.warnings.append(sentence.given(staff=listed(unending, _MOST_NAMED)))
        if lapsed := [each.id for each in working if (each.competency_expires or date.max) < self._draft.today]:
            sentence = say("The competency certificate of {staff} has already expired.")
            self.loaded.warnings.append(sentence.given(staff=listed(lapsed, _MOST_NAMED)))

    def _means_nothing(self, code: str) -> bool:
        return code in NIL and not self._draft.find(station_stream(code))

    def _station(self, new: NewStation, request: Request) -> str:
        stream = station_stream(new.code)
        if not (known := self._draft.find(stream)):
            setup.open_station(self._draft, self._by, new)
            return self._added(stream, request)
        changes = self._changes(stream, request, vars(new), vars(known))
        setup.amend_station(self._draft, self._by, new.code, changes)
        return "amended" if changes else "unchanged"

    def _section(self, new: NewSection, request: Request) -> str:
        section_id = new.id or "-".join(new.stations)
        stream, closing = section_stream(section_id), {} if request.closed is None else {"closed": request.closed}
        if isinstance(known := self._draft.find(stream), Section):
            was = vars(known.layout) | {"closed": known.closed}
            # Tokens move with the trains, so a list is held against those that were installed.
            was["tokens"] = dict(zip(known.layout.stations, known.tokens_installed, strict=True))
            wanted = (
                vars(new) | closing | {"tokens": {code: tuple(sorted(x)) for code, x in (new.tokens or {}).items()}}
            )
            given = request._replace(given=request.given | {"stations", *closing})
            self._same(stream, given, {"stations": new.stations}, was)
            changes = self._changes(stream, given, wanted, was)
            amend_section(self._draft, self._by, section_id, changes)
            return "amended" if changes else "unchanged"
        if new.id is None and (twin := self._between(new.stations)):
            message = say("Section {id} already joins them. If this is a second section, give it an `id`.", id=twin)
            raise Invalid("stations", message)
        self.loaded.warnings += setup.warnings(self._draft, setup.open_section(self._draft, self._by, new))
        amend_section(self._draft, self._by, section_id, closing)
        return self._added(stream, request)

    def _between(self, codes: Sequence[str]) -> str | None:
        if not all(self._draft.find(station_stream(code)) for code in codes):
            return None
        first, second = (self._draft.station(code).sections for code in codes)
        return next((section for section in first if section in second), None)

    def _staff(self, new: NewStaff, request: Request) -> str:
        stream = staff_stream(new.id)
        if isinstance(known := self._draft.find(stream), Staff):
            self._same(stream, request, {"name": new.name, "role": new.role}, vars(known))
            was: dict[str, Any] = {"stations": known.stations, "competency_expires": known.competency_expires}
            if changes := self._changes(stream, request, {name: vars(new)[name] for name in was}, was):
                setup.amend_staff(self._draft, self._by, known.id, **(was | changes))
            return "amended" if changes else "unchanged"
        twin = self._lookalikes.get(_loosely(new.id))
        if twin and _plain(self._draft.staff(twin).name) == _plain(new.name):
            message = say("{name} is already {id}. Restore the id's zeros or capitals.")
            raise Invalid("id", message.given(name=shown(new.name), id=shown(twin)))
        token = tokens.new_token(new.id)
        setup.enrol(self._draft, self._by, new, tokens.digest(token))
        self._lookalikes[_loosely(new.id)] = new.id
        self.loaded.enrolled.append((new, token))
        return self._added(stream, request)

    def _changes(
        self, stream: str, request: Request, wanted: Mapping[str, Any], known: Mapping[str, Any]
    ) -> dict[str, Any]:
        """What the row states that is not so yet. A second row for the same thing must agree with the first."""
        if stream in self._places:
            self._same(stream, request, wanted, known)
        self._places.setdefault(stream, request.place)
        changes = {name: wanted[name] for name in _differing(request, wanted, known)}
        if changes:
            self._note(stream, request, "amended", {name: (known[name], value) for name, value in changes.items()})
        return changes

    def _added(self, stream: str, request: Request) -> str:
        self._places[stream] = request.place
        stated = {name: (None, value) for name, value in vars(request.new).items() if name in request.given}
        self._note(stream, request, "new", stated)
        return "new"

    def _note(self, stream: str, request: Request, outcome: str, fields: dict[str, tuple[Any, Any]]) -> None:
        self.loaded.changes.append(Change(_KINDS[type(request.new)], stream.partition("/")[2], outcome, fields))

    def _same(self, stream: str, request: Request, wanted: Mapping[str, Any], known: Mapping[str, Any]) -> None:
        """Raises Invalid unless all that the row states is so already."""
        if differing := _differing(request, wanted, known):
            here, there = (joined((value_in_words(each[x]) for x in differing), ", ") for each in (wanted, known))
            if earlier := self._places.get(stream):
                sentence = say("It is {here} here, but {there} in {place}. Keep one of the two rows.")
                sentence = sentence.given(place=in_words(earlier))
            else:
                sentence = say(
                    "It is {here} here, but {there} in the record. An import cannot change that. Correct or remove "
                    "the row."
                )
            raise Invalid(", ".join(differing), sentence.given(here=here, there=there))


def _differing(request: Request, wanted: Mapping[str, Any], known: Mapping[str, Any]) -> list[str]:
    """A section's two stations say which way is Up, and a station's first free line is offered first.

    No other list has an order.
    """
    exact = ("tokens", "stations") if isinstance(request.new, NewSection) else ("lines",)
    stated = (name for name in wanted if name in request.given)
    return [x for x in stated if (wanted[x] != known[x] if x in exact else _plain(wanted[x]) != _plain(known[x]))]


def _plain(value: object) -> object:
    if isinstance(value, str):
        return " ".join(unicodedata.normalize("NFC", value).casefold().split())
    return frozenset(value) if isinstance(value, tuple) else value


def _loosely(staff_id: str) -> str:
    return staff_id.casefold().lstrip("0")


def value_in_words(value: object) -> Words:
    if isinstance(value, dict):
        return value_in_words(tuple(value.values()))
    if isinstance(value, bool):
        return say("yes") if value else say("no")
    if isinstance(value, tuple) and len(value) > 1:
        return joined(["(", joined(map(value_in_words, value)), ")"], "")
    if isinstance(value, tuple):
        return value_in_words(value[0] if value else None)
    if isinstance(value, Gate):
        return say("{gate} at {station}", gate=value.gate, station=value.station)
    return say("none") if value is None else shown(value) if isinstance(value, str) else str(value)
