"""The used part of a station's sheet of Private Numbers (BWM A 3.22). No number exists before it is drawn."""

from projections.reading.record import Record
from projections.reading.secrecy import may_see
from projections.registers.entries import Corrections, Written
from projections.registers.listing import AUTHOR, Field, Item, Listing
from projections.registers.scope import Period
from register.application.access import AUDITOR, AUDITORS, Viewer, require_posting, require_role
from register.kernel.errors import Forbidden
from register.kernel.message import say
from register.staff import Staff
from register.station.private_numbers import PrivateNumberGiven, PrivateNumberSkipped

FIELDS = (
    Field("time", say("Time")),
    Field("sheet_line", say("Line of the sheet")),
    Field("pn", say("Private Number")),
    Field("kind", say("Drawn, typed or skipped"), is_code=True),
    Field("train", say("Train")),
    Field("purpose", say("Given for"), 60, is_code=True),
    Field("section", say("Section"), 60),
    Field("entry", say("Section’s entry")),
    Field("remarks", say("Remarks"), 100),
    *AUTHOR,
)


def require_reader(record: Record, staff: Staff, code: str) -> Viewer:
    """The sheet is for auditors and the station's own station masters.

    One who is also posted at a neighbour must be on duty here, or could learn a number before repeating it.
    """
    require_role(staff, "station_master", *AUDITORS)
    station = record.station(code)
    if staff.role in AUDITORS:
        return AUDITOR
    require_posting(staff, code)
    ends = {end for section in station.sections for end in record.archive.section(section, 1).layout.stations}
    if station.on_duty != staff.id and (ends - {code}) & set(staff.stations):
        why = say(
            "{staff} is also posted at a neighbour, so must be on duty at {station}.", staff=staff.id, station=code
        )
        raise Forbidden("not_on_duty", why)
    return Viewer(code)


def pn_sheet(period: Period, code: str, viewer: Viewer) -> Listing:
    corrections: dict[str, Corrections] = {}
    items = []
    for event in period.record.station_events(code, *period.bounds):
        fact = event.fact
        if not isinstance(fact, PrivateNumberGiven | PrivateNumberSkipped):
            continue
        day, time = period.record.day_of(event.filed_at), period.minute(event.at)
        values: dict[str, object] = {"sheet_line": fact.line, "pn": fact.pn if may_see(viewer, code) else None}
        values |= {"time": Written(time), "by": event.by, "name": period.name_of(event.by)}
        if isinstance(fact, PrivateNumberSkipped):
            values |= {"kind": "skipped", "remarks": say("Same as the last number given")}
        else:
            corrected = corrections.setdefault(fact.section, Corrections(period, fact.section))
            corrected.fetch(day)
            values |= {
                "time": corrected.field(fact.entry, "time", time),
                "train": corrected.train(fact.row, fact.train),
            }
            values |= {"kind": "drawn" if fact.line else "typed", "purpose": fact.purpose}
            values |= {"section": fact.section, "entry": fact.entry}
        items.append(Item(day, values, [event.originator_version]))
    return Listing(FIELDS, items)
