"""A station's state as JSON: its running lines, what stands on them, and what to do next on any of its sections."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from projections.state import Json
from register.application.access import Viewer
from register.junction.surroundings import station_claims, surrounded
from register.junction.trains import trains_at
from register.section.decide import elapse
from register.section.hearing import offered_steps
from register.section.model.state import Section
from register.section.model.surroundings import Claim
from register.section.obligations import obligations
from register.section.running_lines.claims import own_claims
from register.station.listing import restriction_in_words
from register.station.restrictions.rules import signalled_over
from register.station.state import Restriction, Station

_STATES = {"blocked": "blocked", "standing": "occupied", "signalled": "set", "authorised": "set"}  # gravest first


def station_state(
    station: Station, sections: Sequence[Section], clock: datetime, viewer: Viewer, maintains: bool = False
) -> Json:
    """`maintains` is for a maintainer, who has steps of their own."""
    code, sections = station.code, [elapse(each, clock) for each in sections]
    seen = [surrounded(each, station, [x for x in sections if x is not each], clock) for each in sections]
    claims = [*station_claims(station), *(claim for each in sections for claim in own_claims(each, code))]
    steps = [
        {"section": x.id, **each.as_json()} for x in seen if viewer.station for each in offered_steps(x, code, clock)
    ]
    return {
        "code": code,
        "name": station.name,
        "local_name": station.local_name,
        "on_paper": station.on_paper,
        "on_duty": station.on_duty,
        "sections": station.sections,
        "version": station.version,
        "as_of": clock.isoformat(),
        "lines": {line: _line([each for each in claims if each.line == line]) for line in station.lines},
        "restrictions": [_restriction(each) for each in station.restrictions],
        "trains": [
            vars(each) | {"since": each.since and each.since.isoformat()}
            for each in trains_at(station, sections, clock)
        ],
        "obligations": [
            {"section": section.id, "station": code, "code": each.code, "rule": each.rule, "message": each.message}
            for section in seen
            for each in obligations(section, clock)
            if each.station == code
        ],
        "next": [
            *sorted(steps, key=lambda step: step["type"] == "ask_line_clear"),
            *_notices(station, sections, viewer, maintains),
        ],
    }


def _line(claims: list[Claim]) -> Json:
    kinds = {each.kind for each in claims}
    state = next((state for kind, state in _STATES.items() if kind in kinds), "free")
    standing, coming = ([x.name for x in claims if _STATES.get(x.kind) == each] for each in ("occupied", "set"))
    return {
        "state": state,
        "trains": standing or list(dict.fromkeys(coming)),
        "set_for": next(iter(coming), None),
        "gear": [each.name for each in claims if each.kind == "gear"],
    }


def _restriction(restriction: Restriction) -> Json:
    return {
        "restriction": restriction.serial,
        "kind": restriction.kind,
        "gear": restriction.gear,
        "lines": restriction.lines,
        "reason": restriction.reason,
        "state": restriction.stage,
        "since": restriction.since.isoformat(),
        "text": str(restriction_in_words(restriction)),
    }


def _notices(station: Station, sections: Sequence[Section], viewer: Viewer, maintains: bool) -> Iterator[Json]:
    """Whether the gear has been tested is for the station master to say."""
    for each in station.restrictions:
        due = (
            {"offered": "accept_disconnection", "reconnection_offered": "accept_reconnection"} if viewer.station else {}
        )
        due |= {"in_force": "offer_reconnection"} if maintains and each.gear else {}
        if (name := due.get(each.stage)) and not (
            each.stage == "offered" and signalled_over(station, sections, each.lines)
        ):
            yield {"type": name, "restriction": each.serial}
