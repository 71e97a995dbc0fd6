"""One section's or one station's day, folded from the events: its findings, and the trains to set them against."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from projections.findings import (
    accounts,
    delays,
    equipment,
    interruptions,
    irregularities,
    keeping,
    refusals,
    running_lines,
    times,
)
from projections.findings.day import SectionDay, read_day
from projections.findings.finding import Finding
from projections.findings.station import Stay, station_findings, stays
from projections.reading.record import Record
from register.catalogue import facts as f
from register.kernel.event import row_of, train_of
from register.kernel.immutable import replace
from register.station.state import Station

DETECTORS: tuple[Callable[[SectionDay], Iterator[Finding]], ...] = (
    refusals.refused_actions,
    refusals.refused_changes_of_duty,
    delays.overdue_trains,
    delays.unanswered_signals,
    delays.unacknowledged_cautions,
    delays.unused_line_clears,
    delays.unanswered_enquiries,
    delays.incomplete_entries,
    delays.long_blocks,
    interruptions.obstructions,
    interruptions.suspensions,
    interruptions.further_irregular_entries,
    interruptions.further_lost_tokens,
    interruptions.train_warnings,
    interruptions.incomplete_trains,
    irregularities.unset_points,
    irregularities.unwarned_entries,
    irregularities.unadvised_reliefs,
    irregularities.unadvised_push_backs,
    irregularities.suspensions_over_trains,
    irregularities.contradicted_causes,
    irregularities.untested_certificates,
    running_lines.obstructed_receptions,
    running_lines.gear_passed,
    running_lines.signals_put_back,
    equipment.low_token_balances,
    equipment.axle_counter_faults,
    equipment.failed_last_stop_signals,
    equipment.passenger_trains_by_vhf,
    equipment.quick_gate_answers,
    equipment.gates_opened,
    times.late_entries,
    times.mistimed_entries,
    times.actual_times,
    times.quick_runs,
    times.times_out_of_order,
    times.clock_differences,
    accounts.unconfirmed_entries,
    accounts.differing_accounts,
    accounts.disputes,
    accounts.unreconciled_entries,
    accounts.retractions,
    accounts.differing_counts,
    keeping.entries_before_duty,
    keeping.backdated_duties,
    keeping.handovers_with_trains,
    keeping.reliefs,
    keeping.corrections,
    keeping.unsigned_days,
)
_ENTERS = (f.TrainEntered, f.IrregularEntryReported)
_COMES_OUT = (f.TrainArrived, f.TrainReturned)


class Traffic(NamedTuple):
    """What a section's day tells its two stations."""

    stays: list[Stay]
    entered: list[str]  # the number of each train that entered
    logged: list[tuple[str, str, str]]  # the station, the person and the train, for each entry and arrival


class Folded(NamedTuple):
    findings: list[Finding]
    trains: dict[str, int]  # how many each person logged in or out and, under "", how many there were
    traffic: Traffic | None = None


def fold_section(record: Record, section_id: str, on: date) -> Folded:
    """Raises NotFound if there is no such section."""
    day = read_day(record, section_id, on)
    traffic = Traffic(list(stays(day)), [], [])
    for event in (step.event for step in day.filed if isinstance(step.event.fact, _ENTERS + _COMES_OUT)):
        train = (day.renumbered.get(row_of(event.fact)) or train_of(event.fact) or "").upper()
        if isinstance(event.fact, _ENTERS):
            traffic.entered.append(train)
        if event.by and event.station and not event.heard_by:
            traffic.logged.append((event.station, event.by, train))
    found = (finding for detector in DETECTORS for finding in detector(day))
    return Folded(_told_apart(found), {"": len(traffic.entered)}, traffic)


def fold_station(record: Record, station: Station, on: date, sections: Sequence[Traffic]) -> Folded:
    """A train that runs through is in two sections and counts once. One that runs twice in a section counts twice."""
    if not station.sections:
        return Folded([], {"": 0})
    trains = Counter[tuple[str, str]]()
    for traffic in sections:
        trains |= Counter(("", train) for train in traffic.entered)
        trains |= Counter((by, train) for code, by, train in traffic.logged if code == station.code)
    counts = Counter({"": 0})
    counts.update(by for by, _ in trains.elements())
    inside = [stay for traffic in sections for stay in traffic.stays]
    return Folded(_told_apart(station_findings(record, station, on, inside)), dict(counts))


def _told_apart(findings: Iterator[Finding]) -> list[Finding]:
    """No detector should give two findings one id. If one does, neither may be lost."""
    by_id: dict[str, Finding] = {}
    for finding in findings:
        while finding.id in by_id:
            finding = replace(finding, id=f"{finding.id[:-4]}{(int(finding.id[-4:], 16) + 1) % 2**16:04x}")
        numbers = dict.fromkeys(train.upper() for train in (finding.train, *finding.trains) if train)
        by_id[finding.id] = replace(finding, trains=tuple(numbers))
    return list(by_id.values())
