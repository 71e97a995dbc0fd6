"""Holding each request against the record, and drafting what is new or changed."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from api import tokens
from api.importing.requests import Request
from api.service import Service
from api.tables.grid import Remarks, shown
from register.application import setup
from register.application.amending import amend_section
from register.application.draft import Draft
from register.application.setup import NewSection, NewStaff, NewStation
from register.kernel.errors import Conflict, Invalid
from register.section.model.state import Section, section_stream
from register.staff import Staff, staff_stream
from register.station.state import station_stream

NOT_IMPORTED = "Nothing was imported."


@dataclass
class Loaded:
    counts: Counter[tuple[str, str]] = field(default_factory=Counter)  # by kind, and new, amended or unchanged
    amendments: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    enrolled: list[tuple[NewStaff, str]] = field(default_factory=list)  # each with their token


def load(service: Service, requests: Sequence[Request], faults: Sequence[str], dry_run: bool) -> Loaded:
    """One commit, or BadFile with the `faults` found so far and all that are found here."""
    staff_ids = list(service.record.archive.names("staff"))

    def work(draft: Draft) -> Loaded:
        loader, remarks = _Loader(draft, staff_ids), Remarks(list(faults))
        for request in requests:
            try:
                loader.take(request)
            except Invalid as error:
                remarks.fault(request.place, f"{error.field}: {error}")
            except Conflict as error:
                remarks.fault(request.place, str(error))
        remarks.require_no_faults(NOT_IMPORTED)
        return loader.loaded

    return service.ledger.read(work) if dry_run else service.ledger.record(work)


class _Loader:
    def __init__(self, draft: Draft, staff_ids: Iterable[str]) -> None:
        self.loaded = Loaded()
        self._draft = draft
        self._places: dict[str, str] = {}  # the row that first named each stream
        self._lookalikes = {_loosely(staff_id): staff_id for staff_id in staff_ids}

    def take(self, request: Request) -> None:
        match request.new:
            case NewStation() as station:
                counted = "stations", self._station(station, request)
            case NewSection() as section:
                counted = "sections", self._section(section, request)
            case NewStaff() as staff:
                counted = "staff", self._staff(staff, request)
        self.loaded.counts[counted] += 1

    def _station(self, new: NewStation, request: Request) -> str:
        stream = station_stream(new.code)
        if not (known := self._draft.find(stream)):
            setup.open_station(self._draft, None, new)
            return self._added(stream, request)
        changes = self._changes(stream, request, vars(new), vars(known))
        setup.amend_station(self._draft, None, new.code, changes)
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
            amend_section(self._draft, None, section_id, changes)
            return "amended" if changes else "unchanged"
        if new.id is None and (twin := self._between(new.stations)):
            message = f"Section {twin} already joins them. If this is a second section, give it an `id`."
            raise Invalid("stations", message)
        self.loaded.warnings += map(str, setup.warnings(self._draft, setup.open_section(self._draft, None, new)))
        amend_section(self._draft, None, section_id, closing)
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
                setup.amend_staff(self._draft, None, known.id, **(was | changes))
            return "amended" if changes else "unchanged"
        twin = self._lookalikes.get(_loosely(new.id))
        if twin and _plain(self._draft.staff(twin).name) == _plain(new.name):
            message = f"{shown(new.name)} is already {shown(twin)}. Restore the id's zeros or capitals."
            raise Invalid("id", message)
        token = tokens.new_token(new.id)
        setup.enrol(self._draft, None, new, tokens.digest(token))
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
        for name, value in changes.items():
            self.loaded.amendments.append(
                f"{stream.partition('/')[2]}: {name} from {_words(known[name])} to {_words(value)}"
            )
        return changes

    def _added(self, stream: str, request: Request) -> str:
        self._places[stream] = request.place
        return "new"

    def _same(self, stream: str, request: Request, wanted: Mapping[str, Any], known: Mapping[str, Any]) -> None:
        """Raises Invalid unless all that the row states is so already."""
        if differing := _differing(request, wanted, known):
            earlier = self._places.get(stream)
            here, there = (", ".join(_words(each[name]) for name in differing) for each in (wanted, known))
            fix = "Keep one of the two rows." if earlier else "An import cannot change that. Correct or remove the row."
            raise Invalid(", ".join(differing), f"It is {here} here, but {there} in {earlier or 'the record'}. {fix}")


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


def _words(value: object) -> str:
    if isinstance(value, dict):
        return _words(tuple(value.values()))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return f"({' '.join(map(_words, value))})" if len(value) > 1 else _words(value[0] if value else None)
    if hasattr(value, "gate"):
        return "{gate} at {station}".format_map(vars(value))
    return "none" if value is None else shown(value) if isinstance(value, str) else str(value)
