"""Signing a day's register, and inspectors' remarks on it (BWM A 2.7)."""

from dataclasses import dataclass
from datetime import date

from register.application import access
from register.application.answers import Receipt
from register.application.draft import Draft
from register.application.timing import MOST_BEHIND
from register.kernel.errors import Invalid, NotFound
from register.kernel.event import Fact
from register.kernel.message import say
from register.kernel.vocabulary import Text
from register.section.entries.facts import InspectionRemarkMade, RegisterSigned
from register.section.model.state import section_stream
from register.staff import Staff


@dataclass(frozen=True)
class Signature:
    """Certifies that the day's entries have been checked."""

    remark: Text | None = None


@dataclass(frozen=True)
class InspectionRemark:
    """An irregularity or other observation, noted on the day's page."""

    text: Text


def sign(draft: Draft, staff: Staff, section_id: str, station: str, day: date, remark: str | None) -> Receipt:
    """A station master signs their own station's register, on duty or not; an inspector signs any."""
    fact = RegisterSigned(station, day, staff.name, staff.role, remark)
    access.require_role(staff, "station_master", "maintainer", *access.AUDITORS)
    return _endorse(draft, staff, section_id, station, day, fact)


def remark(draft: Draft, staff: Staff, section_id: str, station: str, day: date, text: str) -> Receipt:
    fact = InspectionRemarkMade(station, day, staff.name, staff.role, text)
    access.require_role(staff, "maintainer", *access.AUDITORS)
    return _endorse(draft, staff, section_id, station, day, fact)


def _endorse(draft: Draft, staff: Staff, section_id: str, station: str, day: date, fact: Fact) -> Receipt:
    if station not in draft.section(section_id).layout.stations:
        raise NotFound(
            say("{station} is not at either end of section {section_id}.", station=station, section_id=section_id)
        )
    if staff.role not in access.AUDITORS:
        access.require_posting(staff, station)
    if day > draft.today:
        raise Invalid("date", say("That day has not begun."))
    stream = section_stream(section_id)
    opening = draft.entry(stream, 1)
    if opening and day < (opening.recorded_at - MOST_BEHIND).astimezone(draft.zone).date():
        raise Invalid("date", say("This section's register had not begun on that day."))
    event = draft.record(stream, fact, staff.id)
    return Receipt(event.originator_version, event.originator_version, event.at, event.recorded_at)
