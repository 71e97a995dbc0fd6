"""Suspension, tickets and written authorities, resumption, tests and axle counter resets."""

from register.kernel.immutable import replace
from register.section import facts as f
from register.section.evolve.changes import Source, line_in_use, on, with_end, with_movement, with_row, with_suspensions
from register.section.movement import Movement
from register.section.state import (
    AxleCounterFault,
    Section,
    Suspension,
)


@on
def _suspended(s: Section, fact: f.BlockWorkingSuspended, by: Source) -> Section:
    every = [s.suspension(line) or Suspension(line) for line in s.layout.stations]
    s = replace(s, suspensions=tuple(x for x in every if x.causes or x.line in fact.lines))
    return with_suspensions(
        s,
        fact.lines,
        lambda x: replace(
            x,
            causes=x.causes | {fact.cause},
            awaits_certificate=x.awaits_certificate or fact.needs_certificate,
            awaits_ticket=x.awaits_ticket or (fact.cause == "handle_locked" and not fact.needs_certificate),
            reported_free=frozenset(),
            resuming=frozenset(),
        ),
    )


@on
def _means_offered(s: Section, fact: f.MeansOffered, by: Source) -> Section:
    return with_suspensions(s, fact.lines, lambda x: replace(x, offer=(by.station, fact.means), means=None))


@on
def _means_agreed(s: Section, fact: f.MeansAgreed, by: Source) -> Section:
    return with_suspensions(s, fact.lines, lambda x: replace(x, offer=None, means=fact.means))


@on
def _ticket_issued(s: Section, fact: f.TicketIssued, by: Source) -> Section:
    return with_row(with_end(s, by.station, tickets_issued=fact.ticket), fact.row, ticket=fact.ticket)


@on
def _authority_issued(s: Section, fact: f.AuthorityIssued, by: Source) -> Section:
    movement = Movement(
        fact.row,
        by.station,
        s.layout.other(by.station),
        train=fact.train,
        line=fact.line,
        category=fact.category,
        basis="authority",
        ticket=fact.serial,
    )
    return line_in_use(with_movement(with_end(s, by.station, authorities_issued=fact.serial), movement), fact.line)


@on
def _ticket_withdrawn(s: Section, fact: f.TicketWithdrawn, by: Source) -> Section:
    return with_row(s, fact.row, ticket=None)


@on
def _reported_free(s: Section, fact: f.LineReportedFree, by: Source) -> Section:
    return with_suspensions(s, fact.lines, lambda x: replace(x, reported_free=x.reported_free | {by.station}))


@on
def _eased(s: Section, fact: f.SuspensionEased, by: Source) -> Section:
    return with_suspensions(
        s, fact.lines, lambda x: replace(x, causes=x.causes - set(fact.causes), reported_free=frozenset())
    )


@on
def _certified(s: Section, fact: f.InstrumentsCertified, by: Source) -> Section:
    return with_suspensions(s, fact.lines, lambda x: replace(x, awaits_certificate=False, awaits_ticket=False))


@on
def _resumption_agreed(s: Section, fact: f.ResumptionAgreed, by: Source) -> Section:
    return with_suspensions(s, fact.lines, lambda x: replace(x, resuming=x.resuming | {by.station}))


@on
def _resumed(s: Section, fact: f.BlockWorkingResumed, by: Source) -> Section:
    for line in fact.lines:
        receiver = s.layout.other(line)
        s = with_end(s, line, unheard=s.end(line).unheard - {"tgt"})
        s = with_end(
            s,
            receiver,
            handle="line_closed",
            switches_reversed=frozenset(),
            unheard=s.end(receiver).unheard - {"tcf"},
        )
    return replace(
        s,
        suspensions=tuple(x for x in s.suspensions if x.line not in fact.lines),
        faults=tuple(x for x in s.faults if x.line not in fact.lines),
    )


@on
def _tested(s: Section, fact: f.InstrumentsTested, by: Source) -> Section:
    return replace(s, under_test=False)


@on
def _fault_reported(s: Section, fact: f.AxleCounterFaultReported, by: Source) -> Section:
    every = [AxleCounterFault(line) if line in fact.lines else s.fault(line) for line in s.layout.stations]
    return replace(s, faults=tuple(fault for fault in every if fault))


@on
def _verified_clear(s: Section, fact: f.SectionVerifiedClear, by: Source) -> Section:
    faults = [replace(x, verified_by=x.verified_by | {by.station}) if x.line in fact.lines else x for x in s.faults]
    return replace(s, faults=tuple(faults))


@on
def _reset(s: Section, fact: f.AxleCounterReset, by: Source) -> Section:
    return replace(s, faults=tuple(x for x in s.faults if x.line not in fact.lines))
