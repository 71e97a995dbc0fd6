"""The line that a change of duty rules across each of the station's registers."""

from register.kernel.event import Fact
from register.kernel.immutable import replace
from register.kernel.message import Message, say
from register.kernel.vocabulary import BLOCK_NAMES, BLOCK_STAGES
from register.section.entries.facts import DutyChanged
from register.section.model.state import Section
from register.staff import Staff
from register.station.duty.facts import ChargeTaken, StationMasterRelieved
from register.station.listing import what_stands
from register.station.state import Handover, Station


def in_charge(section: Section, station: Station, staff: Staff) -> DutyChanged:
    """Who is in charge of one end, with the readings that they take on."""
    assert station.duty_since is not None
    end = section.end(station.code)
    return DutyChanged(
        station.code,
        "in_charge",
        staff.id,
        staff.name,
        station.duty_since,
        counters=end.counters,
        token_balance=len(end.tokens) if section.layout.token_class else None,
        last_pn=end.last_pn,
        trains_in_hand=tuple(movement.train for movement in section.movements),
        open_blocks=open_blocks(section),
        at_station=what_stands(station),
    )


def ruled(line: DutyChanged, fact: Fact, section_id: str, before: Station, outgoing: Staff | None) -> DutyChanged:
    """`line` is `in_charge` after the fact. This adds how it came about."""
    if outgoing and outgoing.id != line.incoming:
        line = replace(line, outgoing=outgoing.id, outgoing_name=outgoing.name)
    match fact, before.handover:
        case StationMasterRelieved(reason=reason), _:
            return replace(line, how="relieved", reason=reason)
        case ChargeTaken(failed_sections=failed), Handover(at=at, reason=why):
            line = replace(line, how="take_over", handed_over_at=at, reason=why)
            return replace(line, instrument_test="failed" if section_id in failed else "ok")
    return replace(line, how="sign_on")


def open_blocks(section: Section) -> tuple[Message, ...]:
    words = say("{kind} {block} by {station}, {stage}: {reason}")
    return tuple(
        words.given(
            kind=BLOCK_NAMES[b.kind], block=b.id, station=b.sender, stage=BLOCK_STAGES[b.stage], reason=b.reason
        )
        for b in section.blocks
    )
