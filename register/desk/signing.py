"""Signing a day's register, and inspectors' remarks on it (BWM A 2.7)."""

from datetime import date

from register.desk import access
from register.desk.answers import Receipt
from register.desk.books import Draft
from register.desk.timing import MOST_BEHIND
from register.errors import Invalid, NotFound
from register.event import Fact
from register.section.facts import InspectionRemarkMade, RegisterSigned
from register.section.state import section_stream
from register.staff import Staff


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
        raise NotFound(f"{station} is not at either end of section {section_id}.")
    if staff.role not in access.AUDITORS:
        access.require_posting(staff, station)
    if day > draft.moment.today:
        raise Invalid("date", "That day has not begun.")
    stream = section_stream(section_id)
    opening = draft.entry(stream, 1)
    if opening and day < (opening.recorded_at - MOST_BEHIND).astimezone(draft.moment.zone).date():
        raise Invalid("date", "This section's register had not begun on that day.")
    event = draft.record(stream, fact, staff.id)
    return Receipt(event.originator_version, event.originator_version, event.at, event.recorded_at)
