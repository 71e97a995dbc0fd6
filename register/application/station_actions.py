"""Recording actions on a station's running lines and gear."""

from collections.abc import Sequence
from datetime import UTC

from register.application import access
from register.application.answers import Receipt, Refusal
from register.application.batches import all_or_none
from register.application.draft import Draft
from register.application.timing import Mistimed, out_of_range
from register.journal.timeline import Pen
from register.kernel.event import Event, Violation
from register.section.decide import elapse
from register.section.taking import Taken
from register.staff import Staff
from register.station.case import StationCase
from register.station.commands import StationAction
from register.station.decide import decide
from register.station.restrictions.facts import RestrictionFact
from register.station.state import station_stream


def act_at_station(draft: Draft, staff: Staff, code: str, actions: Sequence[StationAction]) -> list[Receipt] | Refusal:
    """Drafts the actions in order, all or none. One refused leaves only its refusal in the draft."""
    access.require_charge(draft, staff, code, actions)
    end = code if staff.role == "station_master" else None

    def enter(action: StationAction) -> Receipt | tuple[Violation, ...]:
        station = draft.station(code)
        fault = action.at and out_of_range(action.at, draft.now, station.last_at, draft.zone)
        if fault and not action.protective:
            raise Mistimed(fault)
        at = action.at.astimezone(UTC) if action.at else draft.now
        pen = Pen(station_stream(code), staff.id, end, at, draft.now, bool(fault))
        sections = tuple(elapse(draft.section(each), pen.clock) for each in station.sections)
        decision = decide(StationCase(station, sections, action, staff))
        return decision.violations or station_receipt(draft.add(*pen.write(Taken(end, action, decision.facts))))

    return all_or_none(draft, staff, station_stream(code), end, actions, enter)


def station_receipt(entry: Event) -> Receipt:
    version, serial = (
        entry.originator_version,
        entry.fact.restriction if isinstance(entry.fact, RestrictionFact) else None,
    )
    return Receipt(version, version, entry.at, entry.recorded_at, mistimed=entry.mistimed, restriction=serial)
