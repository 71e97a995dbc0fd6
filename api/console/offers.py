"""The buttons on a desk. Which steps are due, and which may go together, is for the rules' guidance alone."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import takewhile

from api.console import words
from api.console.forms import Field, Json, circumstances, field_of, steps_before
from register.catalogue import commands as do
from register.kernel.message import Words, say
from register.kernel.vocabulary import AuthorityForm
from register.section.decide import allows, decide, instrument_of
from register.section.evolve import apply
from register.section.guidance import SM_KEY_IN, Proposal, run_from, with_a_pn
from register.section.hearing import offered_steps, steps_to_hear
from register.section.model.case import Circumstances
from register.section.model.moves import BLANK
from register.section.model.state import Section
from register.section.taking import is_heard_of, take

_OFTEN_HEARD = (
    do.RefuseLineClear,
    do.WithdrawEnquiry,
    do.AskCancellation,
    do.AdvisePushBack,
    do.RefuseBlock,
    do.SendBell,
)


@dataclass(frozen=True)
class Offer:
    """Consecutive steps that go as one confirmation. Each null in `plan` is filled from the field of that name."""

    id: str  # changes whenever what it shows or would record does
    plan: list[Json]
    fields: list[Field]
    is_due: bool  # something in hand waits on it


def offers(section: Section, station: str, clock: datetime) -> list[Offer]:
    """A confirmation is not among them, since it is given only beside the entries that it adopts."""
    proposals = (each for each in offered_steps(section, station, clock) if not isinstance(each.action, do.Confirm))
    runs: list[list[Proposal]] = []
    for proposal in proposals:
        if all(proposal.action != each.action for run in runs for each in run):
            runs.append(_run(section, station, clock, proposal))
    return [_offer(section, station, run) for run in runs]


def _run(section: Section, station: str, clock: datetime, first: Proposal) -> list[Proposal]:
    """A heard step is logged by itself, when it is heard. One's own run begins after whatever it presumes."""
    if first.action.heard:
        return [first]
    if is_heard_of(section, section.layout.other(station)):
        taken = take(section, with_a_pn(section, station, first.action), Circumstances(station, clock)).entries
        for entry in takewhile(lambda each: each.presumed, taken):
            for fact in entry.facts:
                section = apply(section, fact, entry.station, clock)
    return run_from(section, station, clock, first)


def awaited(section: Section, station: str, clock: datetime) -> list[str]:
    """What the other end is to do next, in words, unless its steps are offered here to be heard."""
    other = section.layout.other(station)
    theirs = [] if is_heard_of(section, other) else offers(section, other, clock)
    plans = ([step for step in offer.plan if step != SM_KEY_IN.as_json()] for offer in theirs if offer.is_due)
    return [words.step(plan[0], station) for plan in plans if plan and not plan[0].get("heard")]


def passable(section: Section, clock: datetime) -> list[str]:
    """The lines on which Line Clear can be asked, although a danger stands."""
    enquiry = do.AskLineClear("0", "passenger", controller=BLANK)
    lines = section.layout.stations if section.obstructions else ()
    return [line for line in lines if allows(section, enquiry, Circumstances(line, clock))]


def _offer(section: Section, station: str, run: list[Proposal]) -> Offer:
    plan: list[Json] = []
    fields: dict[str, Field] = {}
    for proposal in run:
        own = {field.name: field for field in _blanks(section, station, proposal)}
        if own.keys() & fields.keys():  # a second number or reason needs a confirmation of its own
            break
        fields |= own
        carried = {"token"} & fields.keys() & proposal.as_json().keys()
        plan.append(proposal.as_json() | dict.fromkeys([*own, *carried]))
    digest = hashlib.sha256(repr((section.id, run[0].row, plan, fields)).encode()).hexdigest()
    return Offer(f"step-{digest[:16]}", plan, list(fields.values()), not isinstance(run[-1].action, do.AskLineClear))


def _blanks(section: Section, station: str, proposal: Proposal) -> Iterator[Field]:
    """A token's number is always read off the token itself, never taken on trust."""
    action, kind = proposal.action, type(proposal.action)
    teller = say("the gateman") if isinstance(action, do.LogGateClosed) else section.layout.other(station)
    particular: dict[str, Json] = {
        "pn": {"hint": say("As {teller} tells it to you by telephone.", teller=teller)},
        "category": {"value": "passenger"},
        "token": {"hint": say("Its number has not been read yet.")},
        "to": circumstances(section, station, kind)["to"] or {},
    }
    for name in proposal.blanks:
        yield replace(field_of(kind, name), required=True, **particular.get(name, {}))
    if isinstance(action, do.TurnHandle) and action.token:
        hint = say(
            "Of the token that comes out. In the instrument: {tokens}.",
            tokens=words.runs_of(section.end(station).tokens),
        )
        yield replace(field_of(kind, "token"), required=True, hint=hint)
    elif isinstance(action, do.InsertToken):
        yield replace(field_of(kind, "token"), hint=say("Read it off the token that the driver hands you."))
    elif isinstance(action, do.AgreeMeans):
        yield replace(field_of(kind, "means"), value=action.means)
    elif isinstance(action, do.IssueTicket | do.IssueCautionOrder | do.ReportCommunicationRestored):
        yield field_of(kind, "printed_serial")


def touches(section: Section, station: str, clock: datetime) -> list[Json]:
    """Steps that are never due but often wanted: silencing a buzzer, repeating a bell, putting a signal back."""
    lamps = instrument_of(section).indications(section, station, clock)
    wanted: list[do.Action] = [do.SendBell(bell.code, bell.train) for bell in section.bells if bell.sender == station]
    if section.end(station).unheard and "sounding" in lamps.values():
        wanted.append(do.PressButton("ackn"))
    if any(movement.sender == station and movement.lss_off for movement in section.movements):
        wanted.append(do.WorkSignal("lss", "on"))
    return [action.as_json() for action in wanted if allows(section, action, Circumstances(station, clock))]


def departures(section: Section, station: str | None, clock: datetime) -> list[tuple[Words, Json]]:
    """Ways off the usual course that the rules would accept now, each with its words and its form's values."""

    def is_lawful(action: do.Action) -> bool:
        ready, here = section, Circumstances(station, clock)
        for first in steps_before(section, station or "", type(action)):
            ready = decide(ready, first, here).after
        return allows(ready, with_a_pn(ready, station, action) if station else action, here)

    candidates = (
        _departures(section, station) if station else [("", do.RecordTest("ok", BLANK)), ("", do.Certify(BLANK))]
    )
    return [(label or words.title(each.TYPE), _values(each.as_json())) for label, each in candidates if is_lawful(each)]


def _departures(section: Section, station: str) -> Iterator[tuple[Words, do.Action]]:
    for movement in section.movements:
        train = movement.train
        yield say("Refuse {train}", train=train), do.RefuseLineClear(train, BLANK)
        yield say("Withdraw {train}", train=train), do.WithdrawEnquiry(train)
        if not movement.cancelling:
            yield say("Cancel {train}", train=train), do.AskCancellation(train, BLANK)
        yield "", do.WithdrawTicket(train)
        if not movement.pushing_back:
            yield say("Push {train} back", train=train), do.AdvisePushBack(train, BLANK)
        if not movement.pushing_back and station not in movement.portions_at:
            yield say("Log {train} incomplete", train=train), do.LogArrival(train, False)
    for block in section.blocks:
        yield "", do.RefuseBlock(BLANK, block.id)
        yield "", do.WithdrawBlock(block.id)
    if (section.obstructions or section.warnings) and not section.bells:
        yield say("Send “Obstruction removed”"), do.SendBell("obstruction_removed")
    for caution in section.cautions:
        if caution.gate:
            yield say("Gate {gate} restored", gate=caution.gate), do.LogGateRestored(caution.gate, BLANK)
        else:
            yield (
                say("Cancel caution {caution}", caution=caution.serial),
                do.CancelCaution(BLANK, caution=caution.serial),
            )
    if len(section.suspensions) == 1 and not section.single_line:
        yield "", do.ProposeSingleLine(section.layout.other(section.suspensions[0].line), BLANK, "block_phone")
    if section.single_line and not section.single_line.ending:
        yield "", do.EndSingleLine(BLANK)
    if section.interruption and not section.interruption.restored_by:
        yield "", do.ReportCommunicationRestored()
    if section.interruption:
        forms: tuple[AuthorityForm, ...] = ("T/C 602", "T/G 602", "T/H 602")
        yield from ((say("Send a train on {form}", form=form), do.IssueAuthority(BLANK, form, BLANK)) for form in forms)
        yield say("Send an engine on T/B 602"), do.IssueAuthority(BLANK, "T/B 602", BLANK)
    if section.under_test:
        yield "", do.RecordTest("ok", BLANK)


def audible(section: Section, station: str, clock: datetime, offered: list[Offer]) -> list[tuple[Words, Json]]:
    """The other end's steps that have no large button: a silent neighbour's next, and its ways off the usual course."""
    other, here = section.layout.other(station), Circumstances(station, clock)
    unusual = (replace(each, heard=True) for _, each in _departures(section, other) if isinstance(each, _OFTEN_HEARD))
    steps = [each.as_json() for each in steps_to_hear(section, station, clock)]
    steps += [each.as_json() for each in unusual if take(section, with_a_pn(section, other, each), here).entries]
    shown = [{name: value for name, value in offer.plan[0].items() if value is not None} for offer in offered]
    return [
        (words.step(step, other), _values(step)) for step in steps if not any(x.items() <= step.items() for x in shown)
    ]


def _values(action: Json) -> Json:
    given = {name: value for name, value in action.items() if value != BLANK}
    return {name: json.dumps(value) if isinstance(value, bool) else value for name, value in given.items()}
