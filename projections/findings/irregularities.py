"""Reports that were kept because they say what happened, although it should not have."""

from collections.abc import Iterator

from projections.findings.day import SectionDay
from projections.findings.finding import Finding
from projections.wording.choices import choice
from projections.wording.phrases import first_few
from register.catalogue import facts as f
from register.kernel.citation import APP_I, OWN_RULE, SR, Citation
from register.kernel.immutable import replace
from register.kernel.message import Message, say
from register.section.authorities.rules import RELIEF_FORM
from register.section.cautions.guards import must_be_warned
from register.section.decide import instrument_of
from register.section.model.movement import Block, Movement
from register.section.model.state import Section
from register.section.sidings.guards import has_siding


def unset_points(day: SectionDay) -> Iterator[Finding]:
    for before, event, _, _ in day.filed:
        if not (isinstance(event.fact, f.TrainEntered | f.TrainArrived) and event.station) or event.heard_by:
            continue
        siding = "slip" if isinstance(event.fact, f.TrainEntered) else "catch"
        if has_siding(before, event.station, siding) and siding not in before.end(event.station).points_set:
            message = say(
                "{train} passed the {siding} siding points at {station} at {time}, when they were not logged as set."
            ).given(train=event.fact.train, siding=choice(siding), station=event.station, time=day.time(event.filed_at))
            yield day.finding("passed_over_unset_points", "siding_points", message, [event])


def unwarned_entries(day: SectionDay) -> Iterator[Finding]:
    """The caution came after the train's authority, and no order followed it."""
    for fact, step in day.facts(f.TrainEntered):
        movement = step.before.movement(fact.row)
        if movement and (cautions := must_be_warned(step.before, movement)):
            message = say(
                "{train} entered from {sender} at {time} with no caution order for caution {cautions}."
            ).given(
                train=fact.train,
                sender=movement.sender,
                time=day.time(step.event.filed_at),
                cautions=first_few(x.serial for x in cautions),
            )
            yield day.finding("entered_unwarned", APP_I("2.3"), message, [step.event])


def unadvised_reliefs(day: SectionDay) -> Iterator[Finding]:
    for fact, step in day.facts(f.TrainEntered):
        movement = step.before.movement(fact.row)
        if movement and movement.form == RELIEF_FORM and len(movement.advised_by) < 2 and not step.before.interruption:
            message = say(
                "Relief {train} entered from {sender} at {time}, before both ends had given their Private Numbers "
                "for it."
            ).given(train=fact.train, sender=movement.sender, time=day.time(step.event.filed_at))
            yield day.finding("relief_not_advised", SR("6.02.6 para 3"), message, [step.event])


def unadvised_push_backs(day: SectionDay) -> Iterator[Finding]:
    """A train on a written authority may come back by its terms, and the rest of a divided one is fetched."""
    for fact, step in day.facts(f.TrainReturned):
        movement = step.before.movement(fact.row)
        if movement and movement.basis != "authority" and not (movement.pushing_back or movement.portions_at):
            message = say("{train} came back to {station} at {time}, and no push back had been advised.").given(
                train=fact.train, station=movement.sender, time=day.time(step.event.filed_at)
            )
            yield day.finding("push_back_not_advised", SR("4.12.2.1"), message, [step.event])


def suspensions_over_trains(day: SectionDay) -> Iterator[Finding]:
    """Planned work waits for an empty section. A train that is at work under a line block belongs there."""
    for fact, step in day.facts(f.BlockWorkingSuspended):
        planned = fact.cause == "maintenance"
        trains = [m for m in step.before.movements if m.line in fact.lines and (planned or m.basis != "authority")]
        shunts = [block for line in fact.lines for block in step.before.blocks_on(line)]
        held: list[Movement | Block] = [*trains, *shunts]
        inside = [each.train for each in held if each.place == "inside"]
        if inside and (planned or fact.cause == "line_block"):
            message = say(
                "{station} suspended block working for {cause} at {time}, with {trains} in the section."
            ).given(
                station=step.event.station,
                cause=choice(fact.cause),
                time=day.time(step.event.filed_at),
                trains=first_few(train or say("a shunt") for train in inside),
            )
            rule: Citation = "maintenance" if planned else SR("15.06.2.4 para 6")
            yield replace(day.finding("suspended_over_train", rule, message, [step.event]), train=inside[0])


def contradicted_causes(day: SectionDay) -> Iterator[Finding]:
    for fact, step in day.facts(f.BlockWorkingSuspended):
        if step.event.follows is None and (because := _contradiction(step.before, fact.cause)):
            message = say("{station} suspended block working for {cause} at {time}, but {because}.").given(
                station=step.event.station,
                cause=choice(fact.cause),
                time=day.time(step.event.filed_at),
                because=because,
            )
            yield day.finding("cause_contradicts_state", OWN_RULE, message, [step.event])


def _contradiction(section: Section, cause: str) -> Message | None:
    instrument = instrument_of(section)
    if cause in ("no_token_left", "token_lost") and not instrument.has_tokens:
        return say("these instruments have no tokens")
    if cause == "no_token_left" and all(end.tokens for end in section.ends):
        return say("the register shows tokens in both instruments")
    if cause == "token_lost" and not any(token.status in ("out", "secured", "lost") for token in section.loose_tokens):
        return say("the register shows no token out")
    if cause == "handle_locked" and not instrument.has_handle:
        return say("these instruments have no handle")
    if cause == "link_failure" and "reset" not in instrument.counters:
        return say("these instruments are not block panels, and have no link")
    return None


def untested_certificates(day: SectionDay) -> Iterator[Finding]:
    for fact, step in day.facts(f.InstrumentsCertified):
        if any(each.line in fact.lines and not each.tested for each in step.before.suspensions):
            message = say(
                "{by} certified the instruments at {time}, with no test recorded as passed since they failed."
            ).given(by=day.who(step.event.by), time=day.time(step.event.filed_at))
            yield day.finding("certified_without_test", "certificate", message, [step.event])
