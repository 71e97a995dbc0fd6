"""A section's state as JSON."""

from collections import defaultdict
from dataclasses import asdict
from datetime import datetime
from typing import Any

from projections.reading.secrecy import shown_pn
from projections.wording.cautions import caution_in_words
from register.application.access import Viewer
from register.kernel.vocabulary import BEATS, UNREAD
from register.section.decide import elapse, instrument_of
from register.section.hearing import offered_steps
from register.section.model.abnormal import Caution
from register.section.model.movement import Block, InHand, Movement
from register.section.model.state import Section
from register.section.obligations import is_overdue, obligations
from register.section.sidings.guards import has_siding

Json = dict[str, Any]


def settings_view(section: Section) -> Json:
    return asdict(section.layout) | {"closed": section.closed}


def state_view(section: Section, clock: datetime, viewer: Viewer) -> Json:
    """The section at `clock`, with its timers run on to then."""
    section = elapse(section, clock)
    stations = section.layout.stations
    proposals = offered_steps(section, viewer.station, clock) if viewer.station else []
    return {
        **settings_view(section),
        "version": section.version,
        "as_of": clock.isoformat(),
        "suspended": bool(section.suspensions),
        "obstructed": bool(section.obstructions),
        "under_test": section.under_test,
        "cautions": [_caution(caution) for caution in section.cautions],
        **_abnormal_working(section),
        "directions": {line: _direction(section, line, clock, viewer) for line in stations},
        "ends": {station: _end(section, station, clock) for station in stations},
        "unanswered": [
            {
                "code": bell.code,
                "beats": BEATS[bell.code],
                "from": bell.sender,
                "train": bell.train,
                "sent_at": bell.sent_at.isoformat(),
            }
            for bell in section.bells
        ],
        "obstructions": [
            {"code": danger.code, "from": danger.sender, "line": danger.line, "since": danger.since.isoformat()}
            for danger in section.obstructions
        ],
        "blocks": [_block(block, viewer) for block in section.blocks],
        "loose_tokens": [{"token": token.number or None, "status": token.status} for token in section.loose_tokens],
        "last_trains": [{"train": past.train, "from": past.sender, "pn": past.pn} for past in section.last_trains],
        "unconfirmed": _unconfirmed(section),
        "obligations": [
            {"station": each.station, "code": each.code, "rule": each.rule, "message": each.message}
            for each in obligations(section, clock)
        ],
        "next": [proposal.as_json() for proposal in proposals],
    }


def _unconfirmed(section: Section) -> list[Json]:
    entries: dict[tuple[str, int | None, str | None], list[int]] = defaultdict(list)
    for step in section.unconfirmed:
        entries[step.station, step.row, step.train].append(step.entry)
    return [
        {"station": station, "row": row, "train": train, "entries": each}
        for (station, row, train), each in entries.items()
    ]


def _caution(caution: Caution) -> Json:
    return {
        "caution": caution.serial,
        "lines": caution.lines,
        "place": caution.place,
        "gate": caution.gate,
        "speed_kmph": caution.speed_kmph,
        "reason": caution.reason,
        "text": str(caution_in_words(caution)),
        "imposed_by": caution.imposed_by,
        "since": caution.since.isoformat(),
        "awaits": caution.awaits,
        "cancelling": caution.cancelling,
        "notified_by": sorted(caution.notified_by),
    }


def _abnormal_working(section: Section) -> Json:
    working, interruption = section.single_line, section.interruption
    return {
        "single_line": section.shared_line,
        "single_line_working": working
        and {
            "from": working.line,
            "means": working.means,
            "reason": working.reason,
            "proposed_by": working.proposed_by,
            "in_force": working.in_force,
            "ending": sorted(working.ending),
        },
        "interruption": interruption
        and {
            "opened_by": interruption.opened_by,
            "may_send": sorted(interruption.may_send),
            "restored_by": sorted(interruption.restored_by),
        },
    }


def _direction(section: Section, line: str, clock: datetime, viewer: Viewer) -> Json:
    movements = [movement for movement in section.movements if movement.line == line]
    suspension = section.suspension(line)
    return {
        "state": section.stage(line),
        "trains": [movement.train for movement in movements],
        "movements": [_movement(section, movement, clock, viewer) for movement in movements],
        "blocked": any(block.stage != "asked" for block in section.blocks_on(line)),
        "axle_counter_fault": section.fault(line) is not None,
        "suspended": suspension is not None,
        "suspension": suspension
        and {
            "causes": sorted(suspension.causes),
            "awaits_certificate": suspension.awaits_certificate,
            "awaits_ticket": suspension.awaits_ticket,
            "means": suspension.means,
            "means_offered": suspension.offer and {"by": suspension.offer[0], "means": suspension.offer[1]},
            "resuming": sorted(suspension.resuming),
        },
    }


def _numbers(held: InHand, viewer: Viewer) -> list[Json]:
    return [
        {"purpose": pn.purpose, "given_by": pn.giver, "pn": shown_pn(viewer, pn), "repeated": pn.repeated}
        for pn in held.numbers
    ]


def _movement(section: Section, movement: Movement, clock: datetime, viewer: Viewer) -> Json:
    return {
        "row": movement.id,
        "train": movement.train,
        "from": movement.sender,
        "wrong_line": movement.line != movement.sender,
        "category": movement.category,
        "basis": movement.basis,
        "state": movement.stage,
        "place": movement.place,
        "private_numbers": _numbers(movement, viewer),
        "token": movement.token or None,
        "spoken_for": sorted(movement.spoken_for),
        "ticket": movement.ticket,
        "form": movement.form,
        "stopped": movement.stopped,
        "admitted_to_line": movement.admitted_to and movement.admitted_to[1],
        "gates_closed": sorted(movement.gates_closed),
        "entered_at": movement.entered_at and movement.entered_at.isoformat(),
        "overdue": is_overdue(section, movement, clock),
        "incomplete": movement.incomplete_at is not None,
        "void": movement.void,
        "cancelling": movement.cancelling,
        "pushing_back": movement.pushing_back,
        "release_ends_at": movement.release_ends_at and movement.release_ends_at.isoformat(),
    }


def _block(block: Block, viewer: Viewer) -> Json:
    return {
        "block": block.id,
        "kind": block.kind,
        "asked_by": block.sender,
        "lines": block.lines,
        "train": block.train,
        "reason": block.reason,
        "state": block.stage,
        "place": block.place,
        "private_numbers": _numbers(block, viewer),
    }


def _end(section: Section, station: str, clock: datetime) -> Json:
    end, instrument = section.end(station), instrument_of(section)
    sidings = [siding for siding in ("slip", "catch") if has_siding(section, station, siding)]
    keys = [key for key in instrument.parts("key") if not key.endswith("_siding")]
    view: Json = {
        "station_master": end.station_master,
        "on_paper": end.on_paper,
        "keys": {key: "out" if key in end.keys_out else "in" for key in (*keys, *(f"{x}_siding" for x in sidings))},
        "signals": {signal: "off" if signal in end.signals_off else "on" for signal in ("lss", "reception")},
        "reception_line": end.reception and end.reception.line,
        "counters": dict(end.counters),
        "lamps": instrument.indications(section, station, clock),
    }
    if instrument.has_handle:
        view["handle"] = end.handle
    if switches := instrument.parts("switch"):
        view["switches"] = {each: "reversed" if each in end.switches_reversed else "normal" for each in switches}
    if sidings:
        view["points"] = {siding: "set" if siding in end.points_set else "normal" for siding in sidings}
    if instrument.has_tokens:
        # A token that is presumed drawn is still among the numbers, until someone reads which it is.
        unread = any((m.sender, m.token) == (station, UNREAD) for m in section.movements) and section.loose_token(
            UNREAD
        )
        view |= {"tokens": len(end.tokens) - bool(unread), "token_numbers": end.tokens}
    return view
