"""A section's findings for a day, and the exception report across sections."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields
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
from projections.findings.day import SectionDay, is_at_rest, read_day
from projections.findings.finding import Finding, most_serious_first
from projections.findings.overview import current_sections
from projections.findings.station import StationFindings
from projections.printing.spreadsheets import spreadsheet
from projections.reading.record import Record
from register.kernel.message import say
from register.section.model.state import Section
from register.store.ledger import Ledger

SECTIONS_ON_A_PAGE = 200  # more than a division has, so that its day is ranked as a whole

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


class Report(NamedTuple):
    findings: list[Finding]
    sections: int  # how many the page covers, quiet ones included
    next: str | None  # the `after` of the next page


def section_findings(record: Record, section_id: str, day: date) -> list[Finding]:
    """Most serious first. Raises NotFound if there is no such section."""
    return _found(read_day(record, section_id, day))


def _found(day: SectionDay) -> list[Finding]:
    return most_serious_first(finding for detector in DETECTORS for finding in detector(day))


def daily_report(
    ledger: Ledger,
    record: Record,
    day: date,
    station: str | None = None,
    after: str = "",
    limit: int = SECTIONS_ON_A_PAGE,
) -> Report:
    """Takes sections in order of id until `limit` of them have had to be read. Quiet ones do not count."""
    record.index.catch_up()
    findings: list[Finding] = []
    covered = read = 0
    stations = StationFindings(record, day, station)
    for section in current_sections(ledger, station, after):
        if not _was_quiet(record, section, day):
            if read == limit:
                return Report(_merged([*findings, *stations.found()]), covered, after)
            stations.see(section_day := read_day(record, section.id, day))
            findings += _found(section_day)
            read += 1
        after, covered = section.id, covered + 1
    return Report(_merged([*findings, *stations.found()]), covered, None)


def _was_quiet(record: Record, section: Section, day: date) -> bool:
    """Nothing is filed under the day, here or at either station, and nothing was open when it began."""
    start, end = record.bounds(day)
    streams = [("section", section.id), *(("station", code) for code in section.layout.stations)]
    if any(record.index.span(kind, name, start, end) for kind, name in streams):
        return False
    if section.filed_until is not None and section.filed_until >= start:
        section = record.section_at(section.id, start)
    return is_at_rest(section)


def _merged(findings: Iterable[Finding]) -> list[Finding]:
    """What happened to a station shows on each of its sections, and is reported once."""
    once: dict[object, Finding] = {}
    for finding in findings:
        of_station = finding.code in ("station_master_relieved", "entry_unreconciled") or not finding.events
        once.setdefault((finding.station, finding.at, finding.message) if of_station else finding, finding)
    return most_serious_first(once.values())


def findings_csv(findings: Iterable[Finding], more_after: str | None = None) -> bytes:
    """A file has no `next`, so one that is not the whole report says so in its last row."""
    rows = [vars(finding) | {"at": finding.at.isoformat()} for finding in findings]
    if more_after is not None:
        rows.append({"message": say("More sections follow. Ask again with after={after}", after=more_after)})
    return spreadsheet([field.name for field in fields(Finding)], rows)
