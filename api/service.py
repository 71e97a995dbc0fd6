"""The application service. REST, the console, the command line and the demo all work through it."""

import secrets
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property, partial
from typing import Any, NamedTuple, TypeVar, cast

import msgspec

from api import tokens
from projections.directory import Directory
from projections.findings.finding import origin
from projections.findings.search import look_up
from projections.reading.record import Record
from projections.state import settings_view
from register.application import access, actions, duty, journal, junction, reviewing, setup, signing
from register.application.access import Viewer
from register.application.amending import amend_section
from register.application.answers import Receipt, Refusal
from register.application.draft import Draft
from register.application.stating import JournalEntry
from register.application.station_actions import act_at_station
from register.catalogue.commands import Action
from register.kernel.clock import unguessable_pn
from register.kernel.errors import Invalid
from register.kernel.message import Message, say
from register.section.model.state import Section, section_stream
from register.staff import Staff, staff_stream
from register.station.commands import StationAction
from register.station.duty.commands import DutyAction
from register.station.state import Station
from register.store.archive import Archive
from register.store.ledger import Ledger, RequestKey

T = TypeVar("T")
Json = dict[str, Any]


@dataclass(frozen=True, repr=False)
class Caller:
    token: str  # or a session's secret
    idempotency_key: str | None = None


class Answer(NamedTuple):
    """201 with what was recorded, or 409 with the rules' refusal. Anything else is a RegisterError."""

    status: int
    body: Json


class Sight(NamedTuple):
    """A section as it now stands, for someone who may read it."""

    staff: Staff
    section: Section
    viewer: Viewer


class StationSight(NamedTuple):
    staff: Staff
    station: Station
    sections: tuple[Section, ...]
    viewer: Viewer


class Sent(NamedTuple):
    """One entry of a journal, or why it is not one."""

    id: str | int | None
    entry: JournalEntry | Invalid


def station_view(station: Station) -> Json:
    return {
        "code": station.code,
        "name": station.name,
        "local_name": station.local_name,
        "on_paper": station.on_paper,
        "lines": list(station.lines),
        "sections": list(station.sections),
        "on_duty": station.on_duty,
        "duty_since": station.duty_since and station.duty_since.isoformat(),
        "handover_to": station.handover and station.handover.to,
    }


def staff_view(staff: Staff) -> Json:
    return {
        "id": staff.id,
        "name": staff.name,
        "role": staff.role,
        "stations": list(staff.stations),
        "competency_expires": staff.competency_expires and staff.competency_expires.isoformat(),
        "has_token": staff.token_digest is not None,
    }


class Service:
    def __init__(self, ledger: Ledger, record: Record) -> None:
        self.ledger = ledger
        self.record = record  # what the projections read

    def close(self) -> None:
        self.ledger.archive.database.close()

    # Reading

    @cached_property
    def directory(self) -> Directory:
        return Directory(self.ledger.archive.database)

    def read(self, token: str, work: Callable[[Draft, Staff], T]) -> T:
        """Runs `work` on current aggregates, as the token's holder. Keep it light: it may run twice."""
        claim = tokens.claim_of(token, self.ledger)
        return self.ledger.read(lambda draft: work(draft, tokens.authenticate(draft, claim)))

    def whoami(self, token: str) -> Staff:
        return self.read(token, lambda draft, staff: staff)

    def sight(self, token: str, section_id: str) -> Sight:
        def work(draft: Draft, staff: Staff) -> Sight:
            section = draft.section(section_id)
            viewer = access.viewer(draft, staff, section.layout)
            ends = [viewer.station] if viewer.station else section.layout.stations
            return Sight(staff, junction.as_seen_from(draft, section, ends, draft.now), viewer)

        return self.read(token, work)

    def glance(self, token: str, section_id: str) -> tuple[int, Viewer]:
        """As much of `sight` as a reader of events needs: the section's version, and whose eyes they are."""
        return self.read(token, partial(_glance, section_id))

    def seems_current(self, token: str, section_id: str, version: int) -> dict[str, int] | None:
        """The versions of the section and its reader, if by this process's cache they may read it and have it all."""
        claim = tokens.claim_of(token, self.ledger)

        def work(draft: Draft) -> dict[str, int] | None:
            staff = tokens.authenticate(draft, claim)
            seen = {section_stream(section_id): version, staff_stream(staff.id): staff.version}
            return seen if _glance(section_id, draft, staff)[0] <= version else None

        return self.ledger.guess(work)

    def station_sight(self, token: str, code: str) -> StationSight:
        def work(draft: Draft, staff: Staff) -> StationSight:
            station = draft.station(code)
            return StationSight(
                staff, station, tuple(map(draft.section, station.sections)), access.station_viewer(staff, station)
            )

        return self.read(token, work)

    # Working

    def act(self, caller: Caller, section_id: str, batch: Sequence[Action], as_batch: bool = False) -> Answer:
        """One action or several, all or none. A batch's answer adds `results`, one for each."""

        def work(draft: Draft, staff: Staff) -> Answer:
            return _batch_answer(actions.act(draft, staff, section_id, batch), as_batch)

        return self._write(caller, ("act", section_id, [(each.TYPE, each.fingerprint()) for each in batch]), work)

    def act_across(self, caller: Caller, runs: Sequence[tuple[str, Sequence[Action]]]) -> Answer:
        """A batch on each of several sections, all or none."""
        asked = [(section_id, each.TYPE, each.fingerprint()) for section_id, batch in runs for each in batch]
        return self._write(
            caller, ("across", asked), lambda draft, staff: _batch_answer(actions.act_across(draft, staff, runs), True)
        )

    def act_at_station(
        self, caller: Caller, code: str, batch: Sequence[StationAction], as_batch: bool = False
    ) -> Answer:
        def work(draft: Draft, staff: Staff) -> Answer:
            return _batch_answer(act_at_station(draft, staff, code, batch), as_batch)

        return self._write(caller, ("at station", code, [(each.TYPE, each.fingerprint()) for each in batch]), work)

    def change_duty(self, caller: Caller, code: str, action: DutyAction) -> Answer:
        request = ("duty", code, action.TYPE, action)
        return self._write(caller, request, lambda draft, staff: _answer(duty.change_duty(draft, staff, code, action)))

    def first_answers(self, token: str, keys: Sequence[str]) -> dict[str, Answer]:
        """What this person's requests were answered, for those of these Idempotency-Keys that ever arrived."""

        def work(draft: Draft, staff: Staff) -> dict[str, Answer]:
            digests = {_request_digest(staff.id, key): key for key in keys}
            return {digests[digest]: Answer(*_worded(x)) for digest, x in draft.recall(list(digests)).items() if x}

        return self.read(token, work)

    def write_up(self, caller: Caller, code: str, entries: Sequence[Sent], instead_of: Sequence[str] = ()) -> Answer:
        """A journal. Each id is kept with its result, in the same commit as its events, so none is taken twice.

        It uses up the Idempotency-Keys that it goes `instead_of`, so a request still on its way records nothing.
        """

        def work(draft: Draft, staff: Staff) -> Answer:
            journal.admit(draft, staff, code)
            digests = [_request_digest(staff.id, key) for key in instead_of]
            if any((used := draft.recall(digests)).values()):
                raise Invalid("Idempotency-Key", say("This key was already used for another request."))
            draft.kept.update({digest: {} for digest in digests if digest not in used})
            keys = {
                each.id: tokens.digest(f"{staff.id}\njournal\n{each.id}") for each in entries if each.id is not None
            }
            results = draft.recall(list(keys.values()))
            fresh: dict[str, JournalEntry] = {}
            answered_by: list[str | Invalid] = []  # the key of each entry's result, or why it has none
            for id, entry in entries:
                key = "" if id is None else keys[id]
                if isinstance(entry, JournalEntry) and key not in results:
                    fresh.setdefault(key, entry)
                answered_by.append(key if key in results or key in fresh else cast(Invalid, entry))
            for key, result in zip(fresh, journal.write_up(draft, staff, code, list(fresh.values())), strict=True):
                results[key] = _result(result)
                if not isinstance(result, Invalid):
                    draft.kept[key] = results[key]
            told = (_result(each) if isinstance(each, Invalid) else results[each] for each in answered_by)
            return Answer(
                201, {"results": [{"id": each.id, **result} for each, result in zip(entries, told, strict=True)]}
            )

        return self._write(Caller(caller.token), None, work)

    def sign(self, caller: Caller, section_id: str, station: str, day: date, remark: str | None = None) -> Answer:
        about = (section_id, station, day, remark)
        return self._write(caller, ("sign", about), lambda draft, staff: _answer(signing.sign(draft, staff, *about)))

    def remark(self, caller: Caller, section_id: str, station: str, day: date, text: str) -> Answer:
        about = (section_id, station, day, text)
        return self._write(
            caller, ("remark", about), lambda draft, staff: _answer(signing.remark(draft, staff, *about))
        )

    def review(self, caller: Caller, finding_id: str, new: reviewing.NewReview) -> Answer:
        """The finding is looked up first, on the caller's own thread, so that no station's entry waits for that."""
        reviewing.admit(self.whoami(caller.token))
        finding, days = look_up(self.record, finding_id)
        place, _ = cast(tuple[str, date], origin(finding_id))

        def work(draft: Draft, staff: Staff) -> Answer:
            receipt = _receipt(reviewing.review(draft, staff, place, finding, days, new))
            return Answer(201, receipt | {"id": finding_id, "status": new.status})

        return self._write(caller, ("review", finding_id, new), work)

    # Setting up

    def apart(self, archive: Archive) -> "Service":
        """As if on another server, so that long work holds up no desk's commit and empties no desk's cache."""
        ledger = self.ledger
        return Service(Ledger(archive, ledger.clock, ledger.zone, unguessable_pn), self.record)

    def set_up(self, caller: Caller, request: object, work: Callable[[Draft, Staff], Answer]) -> Answer:
        """Any number of the changes below, all or none."""
        return self._write(caller, request, work)

    def open_station(self, caller: Caller, new: setup.NewStation) -> Answer:
        def work(draft: Draft, staff: Staff) -> Answer:
            return Answer(201, station_view(setup.open_station(draft, staff, new)))

        # As it was before `on_paper` and `lines`, so that a retry can span an upgrade.
        asked = {name: value for name, value in vars(new).items() if value or name not in ("on_paper", "lines")}
        return self._write(caller, ("station", asked), work)

    def amend_station(self, caller: Caller, code: str, changes: Json) -> Answer:
        def work(draft: Draft, staff: Staff) -> Answer:
            return Answer(200, station_view(setup.amend_station(draft, staff, code, changes)))

        return self._write(caller, ("amend station", code, changes), work)

    def open_section(self, caller: Caller, new: setup.NewSection) -> Answer:
        def work(draft: Draft, staff: Staff) -> Answer:
            section = setup.open_section(draft, staff, new)
            warnings = list(setup.warnings(draft, section))
            return Answer(201, settings_view(section) | ({"warnings": warnings} if warnings else {}))

        return self._write(caller, ("section", new), work)

    def amend_section(self, caller: Caller, section_id: str, changes: Json) -> Answer:
        def work(draft: Draft, staff: Staff) -> Answer:
            return Answer(200, settings_view(amend_section(draft, staff, section_id, changes)))

        return self._write(caller, ("amend section", section_id, changes), work)

    def enrol(self, caller: Caller, new: setup.NewStaff) -> Answer:
        return self._issue(
            caller, ("staff", new), new.id, lambda draft, by, digest: setup.enrol(draft, by, new, digest)
        )

    def reissue_token(self, caller: Caller, staff_id: str) -> Answer:
        return self._issue(
            caller,
            ("reissue", staff_id),
            staff_id,
            lambda draft, by, digest: setup.set_token(draft, by, staff_id, digest),
        )

    def revoke_token(self, caller: Caller, staff_id: str) -> Answer:
        def work(draft: Draft, staff: Staff) -> Answer:
            return Answer(201, staff_view(setup.set_token(draft, staff, staff_id, None)))

        return self._write(caller, ("revoke", staff_id), work)

    def amend_staff(self, caller: Caller, staff_id: str, changes: Json) -> Answer:
        """`changes` holds `stations`, `competency_expires` or both. What it leaves out stays."""

        def work(draft: Draft, staff: Staff) -> Answer:
            access.require_role(staff, "admin")
            person = draft.staff(staff_id)
            stations = tuple(changes.get("stations", person.stations))
            expires = changes.get("competency_expires", person.competency_expires)
            return Answer(201, staff_view(setup.amend_staff(draft, staff, staff_id, stations, expires)))

        return self._write(caller, ("amend", staff_id, changes), work)

    def create_administrator(self, staff_id: str = "admin", name: str = "Administrator") -> str:
        """For whoever holds the database itself, so it takes no token. Returns the new one."""
        token, new = tokens.new_token(staff_id), setup.NewStaff(staff_id, name, "admin")
        self.ledger.record(lambda draft: setup.enrol(draft, None, new, tokens.digest(token)))
        return token

    def _issue(
        self, caller: Caller, request: object, staff_id: str, work: Callable[[Draft, Staff, str], Staff]
    ) -> Answer:
        """Answers with a new token. Where the answer is kept for a repeat, only a salt is kept in its place."""
        salt = secrets.token_hex(32)
        # Stored nowhere, so that a backup and the issuer's old token give nothing. One's own token ends the old
        # one, with which no repeat can be made.
        is_own = staff_id == tokens.holder_id(caller.token)
        unstored = secrets.token_hex(32) if is_own else caller.idempotency_key or ""
        digest = tokens.digest(tokens.derived_token(staff_id, caller.token, salt + unstored))

        def keep(draft: Draft, by: Staff) -> Answer:
            return Answer(201, staff_view(work(draft, by, digest)) | {"token": [salt, digest]})

        status, body = self._write(caller, request, keep)
        first_salt, first_digest = body["token"]
        token = tokens.derived_token(staff_id, caller.token, first_salt + unstored)
        # They differ only if the administrator's own token has changed since the first request.
        return Answer(status, body | {"token": token if tokens.digest(token) == first_digest else None})

    def _write(self, caller: Caller, request: object, work: Callable[[Draft, Staff], Answer]) -> Answer:
        claim, key = tokens.claim_of(caller.token, self.ledger), None
        if caller.idempotency_key is not None:
            fingerprint = msgspec.json.encode(request, order="sorted").decode()
            key = RequestKey(_request_digest(claim.staff_id, caller.idempotency_key), tokens.digest(fingerprint))
        # Its answer is kept unworded, so that a repeat can be in another language.
        status, body = self.ledger.record(lambda draft: work(draft, tokens.authenticate(draft, claim)), key)
        return Answer(status, _worded(body))


def _glance(section_id: str, draft: Draft, staff: Staff) -> tuple[int, Viewer]:
    section = draft.section(section_id)
    return section.version, access.viewer(draft, staff, section.layout)


def _worded(value: Any) -> Any:
    """With each message put into words, whether it is fresh or was kept as JSON."""
    if isinstance(value, dict):
        if value.keys() == {"key", "parameters", "plural"}:
            return str(msgspec.convert(value, Message))
        return {name: _worded(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(map(_worded, value))
    return str(value) if isinstance(value, Message) else value


def _request_digest(author: str, key: str) -> str:
    return tokens.digest(f"{author}\n{key}")


def _receipt(receipt: Receipt) -> Json:
    body: Json = {name: value for name, value in vars(receipt).items() if value}
    return body | {"at": receipt.at.isoformat(), "recorded_at": receipt.recorded_at.isoformat()}


def _result(result: journal.Result | Invalid) -> Json:
    if isinstance(result, Invalid):
        return {"outcome": "invalid", "errors": result.faults}
    more = {"violations": list(map(vars, result.violations)), "differences": list(result.differences)}
    body = {"outcome": result.outcome, **_receipt(result.receipt), **{name: x for name, x in more.items() if x}}
    return {name: value for name, value in body.items() if name != "version"}


def _batch_answer(outcome: list[Receipt] | Refusal, as_batch: bool) -> Answer:
    if isinstance(outcome, Refusal):
        return _answer(outcome)
    results = [_receipt(receipt) for receipt in outcome]
    latest = {name: value for result in results for name, value in result.items()}
    return Answer(201, latest | {"results": results} if as_batch or len(results) > 1 else latest)


def _answer(outcome: Receipt | Refusal) -> Answer:
    if isinstance(outcome, Receipt):
        return Answer(201, _receipt(outcome))
    body: Json = {
        "status": 409,
        "title": outcome.title,
        "detail": outcome.detail,
        "violations": list(map(vars, outcome.violations)),
    }
    return Answer(409, body if outcome.index is None else body | {"index": outcome.index})
