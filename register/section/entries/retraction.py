"""Retracting a wrong tap. What the other end has built on comes off in the reverse order of its making."""

from datetime import timedelta

from register.engine.precondition import precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import OWN_RULE
from register.kernel.event import Event, row_of, train_of
from register.kernel.message import Message, say
from register.kernel.vocabulary import DANGER_CODES
from register.section.bells.facts import BellSignalSent
from register.section.cautions.facts import CautionBegun
from register.section.emergencies.facts import SectionObstructed, TrainWarningRaised
from register.section.entries.commands import Retract
from register.section.entries.facts import EntryRetracted
from register.section.entries.rules import cited, own_entry
from register.section.failure.facts import BlockWorkingSuspended
from register.section.heard.facts import AccountGiven
from register.section.model.case import Case
from register.section.model.in_hand import THE_SECTION
from register.section.model.step import step

RETRACT_WITHIN = timedelta(minutes=30)
# An entry that puts the register itself right is answered by another, and so is a report of danger.
_STAND = ("correct", "retract", "confirm", "dispute", "suspend", "report_axle_counter", "report_irregular_entry")
_DANGERS = (SectionObstructed, TrainWarningRaised, BlockWorkingSuspended, CautionBegun)


def _must_stand(event: Event) -> bool:
    fact = event.fact
    if isinstance(fact, BellSignalSent) and fact.code in DANGER_CODES:
        return not (event.action and event.action.get("refusal") and fact.code == "obstruction_danger")
    return event.action is not None and event.action["type"] in _STAND


@precondition("not_retractable", rule=OWN_RULE)
def is_a_recent_step(c: Case[Retract]) -> Message | None:
    """The entry is a step that someone logged in the last 30 minutes, and that has not been struck through."""
    entry = cited(c)
    if entry.action is None or entry.presumed:
        return say("Entry {entry} is not a step that anyone logged. Check its number.", entry=c.action.entry)
    if c.clock - entry.at > RETRACT_WITHIN:
        return say("Entry {entry} is over 30 minutes old. Correct it, or make a note.", entry=c.action.entry)
    return (
        None
        if c.circumstances.striking.struck
        else say("Entry {entry} is already struck through.", entry=c.action.entry)
    )


@precondition("not_retractable", rule=OWN_RULE)
def reports_no_danger(c: Case[Retract]) -> Message | None:
    """None of the entries is a danger code, a suspension, a caution, a report of a fault or a correction."""
    for event in (cited(c), *c.circumstances.striking.struck):
        # A push back on some instruments suspends them. That goes with the step that caused it.
        if _must_stand(event) or (isinstance(event.fact, _DANGERS) and row_of(cited(c).fact) is None):
            return say(
                "Entry {entry} cannot be struck through. If it was wrong, end it in the usual way and make a note.",
                entry=event.follows or event.originator_version,
            )
    return None


def _answers(c: Case[Retract], later: Event) -> bool:
    row, striking = row_of(cited(c).fact), c.circumstances.striking
    if isinstance(later.fact, AccountGiven) and any(
        each.originator_version == later.fact.entry for each in striking.struck
    ):
        return later.writer != c.station
    return row is not None and row_of(later.fact) == row and later.writer == c.other


@precondition("already_answered", rule=OWN_RULE, when=lambda c: cited(c).writer == c.station)
def nothing_rests_on_it(c: Case[Retract]) -> Message | None:
    """The other end has made no entry for that train since, and no other entry depends on those struck through."""
    striking = c.circumstances.striking
    if later := next((each for each in reversed(striking.standing) if _answers(c, each)), striking.upset):
        return say(
            "{station} has since made entry {entry}[, for {train}]. That must be retracted first.",
            station=later.writer,
            entry=later.originator_version,
            train=train_of(later.fact),
        )
    return None


@step(Retract, THE_SECTION).needing(own_entry, is_a_recent_step, reports_no_danger, nothing_rests_on_it)
def retract(c: Case[Retract]) -> Facts:
    entry, struck = cited(c), c.circumstances.striking.struck
    entries = tuple(each.originator_version for each in struck if each.follows is None)
    yield EntryRetracted(row_of(entry.fact), train_of(entry.fact), entries, entry.filed_at, c.action.reason)


STEPS: Steps = {"retract": retract}
