"""Every section at a glance, as it stands now. It reads the cached aggregates, and no event."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from functools import partial
from itertools import islice, product
from typing import Any

from projections.findings.delays import ANSWER_WITHIN
from projections.findings.station import IN_TWO_SECTIONS_AT_MOST
from projections.summary import summary
from register.application.draft import Draft
from register.section.decide import elapse
from register.section.model.movement import Movement
from register.section.model.state import Section
from register.section.obligations import is_overdue
from register.store.ledger import Ledger

Json = dict[str, Any]
AT_A_TIME = 250

# What a section may need attention for, most pressing first.
CONDITIONS = (
    "overdue",
    "in_two_sections",
    "obstructed",
    "suspended",
    "axle_counter_fault",
    "unanswered",
    "blocked",
    "working",
    "closed",
)


def current_sections(ledger: Ledger, station: str | None = None, after: str = "") -> Iterator[Section]:
    """In order of id: every section, or one station's. Raises NotFound if there is no such station."""
    ids = ledger.archive.names("section", after)
    if station is not None:
        ids = (each for each in sorted(ledger.read(lambda draft: draft.station(station).sections)) if each > after)
    while some := list(islice(ids, AT_A_TIME)):
        yield from ledger.read(partial(_sections, some))


def _sections(ids: list[str], draft: Draft) -> list[Section]:
    return [draft.section(each) for each in ids]


def overview(ledger: Ledger, station: str | None = None) -> list[Json]:
    """The longest overdue train's section comes first, and those with nothing in hand last."""
    now = ledger.clock()
    glances: list[Json] = []
    inside: dict[tuple[str, str], list[Json]] = defaultdict(list)  # by station and train
    for section in current_sections(ledger, station):
        glances.append(_glance(elapse(section, now), now, ledger))
        trains = {m.train.upper() for m in section.movements if _is_well_inside(m, now)}
        for code, train in product(section.layout.stations, sorted(trains)):
            inside[code, train].append(glances[-1])
    for (_, train), sharing in inside.items():
        for glance in sharing if sharing[1:] else ():
            glance["in_two_sections"] = sorted({*glance["in_two_sections"], train})
            glance["condition"] = min(glance["condition"], "in_two_sections", key=CONDITIONS.index)
    return sorted(glances, key=_urgency)


def _is_well_inside(movement: Movement, now: datetime) -> bool:
    return movement.place == "inside" and now - (movement.entered_at or now) > IN_TWO_SECTIONS_AT_MOST


def _urgency(glance: Json) -> tuple[int, int]:
    return CONDITIONS.index(glance["condition"]), -max((each["seconds"] for each in glance["overdue"]), default=0)


def _glance(section: Section, now: datetime, ledger: Ledger) -> Json:
    layout = section.layout
    overdue = [
        {
            "train": m.train,
            "from": m.sender,
            "entered_at": m.entered_at.astimezone(ledger.zone).isoformat(),
            "seconds": int((now - m.entered_at - layout.overdue_after(m.category)).total_seconds()),
        }
        for m in section.movements
        if m.entered_at and is_overdue(section, m, now)
    ]
    holds = {
        "overdue": overdue,
        "obstructed": section.obstructions,
        "suspended": section.suspensions,
        "axle_counter_fault": section.faults,
        "unanswered": any(now - bell.sent_at > ANSWER_WITHIN for bell in section.bells),
        "blocked": any(block.stage != "asked" for block in section.blocks),
        "working": section.movements or section.blocks,
        "closed": True,
    }
    return {
        "id": layout.id,
        "stations": layout.stations,
        "instrument": layout.instrument,
        "condition": next(condition for condition in CONDITIONS if holds.get(condition)),
        "summary": summary(section, now),
        "directions": {
            line: {"state": section.stage(line), "trains": [m.train for m in section.movements if m.line == line]}
            for line in layout.stations
        },
        "overdue": overdue,
        "in_two_sections": [],
        "obstructed": bool(section.obstructions),
        "suspended": bool(section.suspensions),
        "on_duty": {end.station: end.station_master for end in section.ends},
    }
