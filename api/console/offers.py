"""The buttons on a desk. Which steps are due, and which may go together, is for the rules' guidance alone."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import takewhile

from api.console import words
from api.console.forms import LSS_ON, MEMO, Field, Json, as_they_are, circumstances, field_of, is_put_back, steps_before
from register.catalogue import commands as do
from register.kernel.message import Words, say
from register.kernel.vocabulary import DANGER_CODES, AuthorityForm
from register.section.decide import allows, decide, instrument_of
from register.section.evolve import apply
from register.section.guidance import SM_KEY_IN, Proposal, next_steps, run_from, with_a_pn
from register.section.hearing import offered_steps, steps_to_hear
from register.section.model.case import Circumstances
from register.section.model.moves import BLANK
from register.section.model.state import Section
from register.section.running_lines.claims import own_claims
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
    section: str  # of each step that names no other
    other: str  # the station at its far end
    train: str | None  # in capitals
    plan: list[Json]
    words: list[str]  # for each step
    fields: list[Field]
    pick: Field | None  # a choice that is all it needs, and so is made by the tap itself

    @property
    def asks(self) -> bool:
        """Whether it begins a new movement. If not, something in hand waits on it."""
        return do.AskLineClear.TYPE in (step["type"] for step in self.plan)

    @property
    def runs_through(self) -> bool:
        return "section" in self.plan[-1]

    @property
    def is_alarm(self) -> bool:
        first = self.plan[0]
        return first["type"] == do.Acknowledge.TYPE and first.get("code") in DANGER_CODES and not first.get("heard")


def offers(section: Section, station: str, clock: datetime) -> list[Offer]:
    return [offer_of(section, station, clock, run) for run in runs_due(section, station, clock)]


def runs_due(section: Section, station: str, clock: datetime) -> list[list[Proposal]]:
    """A confirmation is not among them, since it is given only beside the entries that it adopts."""
    proposals = (each for each in offered_steps(section, station, clock) if not isinstance(each.action, do.Confirm))
    runs: list[list[Proposal]] = []
    for proposal in proposals:
        if all(proposal.action != each.action for run in runs for each in run):
            runs += _runs(section, station, clock, proposal)
    return runs


def _runs(section: Section, station: str, clock: datetime, first: Proposal) -> list[list[Proposal]]:
    """A heard step is logged by itself, when it is heard. One's own run begins after whatever it presumes."""
    here = Circumstances(station, clock)
    if first.action.heard:
        return [[first]]
    if is_heard_of(section, section.layout.other(station)):
        taken = take(section, with_a_pn(section, station, first.action), here).entries
        for entry in takewhile(lambda each: each.presumed, taken):
            for fact in entry.facts:
                section = apply(section, fact, entry.station, clock)
    run = run_from(section, station, clock, first)
    if first.action == SM_KEY_IN and isinstance(run[-1].action, do.AskLineClear):  # the key goes in for any train
        unlocked = next_steps(decide(section, SM_KEY_IN, here).after, station, clock)
        return [[first, each] for each in unlocked if isinstance(each.action, do.AskLineClear)]
    return [run]


def awaited(section: Section, station: str, clock: datetime) -> list[tuple[str | None, str]]:
    """What the other end is to do next, by train and in words, unless its steps are offered here to be heard."""
    other = section.layout.other(station)
    theirs = [] if is_heard_of(section, other) else [x for x in offers(section, other, clock) if not x.asks]
    plans = ((x.train, [step for step in x.plan if step != SM_KEY_IN.as_json()]) for x in theirs)
    return [(train, words.step(plan[0], station)) for train, plan in plans if plan and not plan[0].get("heard")]


def passable(section: Section, clock: datetime) -> list[str]:
    """The lines on which Line Clear can be asked, although a danger stands."""
    enquiry = do.AskLineClear("0", "passenger", controller=BLANK)
    lines = section.layout.stations if section.obstructions else ()
    return [line for line in lines if allows(section, enquiry, Circumstances(line, clock))]


def offer_of(section: Section, station: str, clock: datetime, run: list[Proposal]) -> Offer:
    plan: list[Json] = []
    fields: dict[str, Field] = {}
    for place, proposal in enumerate(run):
        wanted = (*_blanks(section, station, proposal), *_at_the_station(section, station, clock, run[: place + 1]))
        own = {field.name: field for field in wanted}
        if own.keys() & fields.keys():  # a second number or reason needs a confirmation of its own
            break
        fields |= own
        carried = {"token"} & fields.keys() & proposal.as_json().keys()
        plan.append(proposal.as_json() | dict.fromkeys([*own, *carried]))
    digest = hashlib.sha256(repr((section.id, run[0].row, plan, fields)).encode()).hexdigest()
    movement, other = section.movement(run[0].row), section.layout.other(station)
    train = movement.train if movement else plan[-1].get("train")
    pick = fields.popitem()[1] if list(fields) in (["line"], ["category"]) else None
    told = [words.step(step, other) for step in plan]
    return Offer(
        f"step-{digest[:16]}", section.id, other, train and train.upper(), plan, told, [*fields.values()], pick
    )


def _at_the_station(section: Section, station: str, clock: datetime, run: list[Proposal]) -> Iterator[Field]:
    """What the last of these steps needs to know of running lines. No line is ever chosen for the station master."""
    *earlier, action = (each.action for each in run)
    kind, lines, here = type(action), section.around(station).lines, Circumstances(station, clock)
    movement, moved = section.movement(run[-1].row), any(isinstance(each, do.LogEntry) for each in earlier)
    if action.heard:
        return
    if isinstance(action, do.WorkSignal | do.AuthoriseReception) and action.line:
        for each in earlier:
            section = decide(section, with_a_pn(section, station, each), here).after
        lawful = [line for line in lines if take(section, replace(action, line=line), here).entries]
        yield replace(field_of(kind, "line"), required=True, choices=as_they_are(lawful or [action.line]))
    elif isinstance(action, do.LogArrival | do.LogReturn) and lines and not any(own_claims(section, station)):
        yield replace(field_of(kind, "line"), required=True, choices=as_they_are(lines))
    elif action == LSS_ON and is_put_back(section, station) and not (moved or (movement and movement.entered_at)):
        yield replace(field_of(kind, "memo"), **MEMO)


def _blanks(section: Section, station: str, proposal: Proposal) -> Iterator[Field]:
    """A token's number is always read off the token itself, never taken on trust."""
    action, kind = proposal.action, type(proposal.action)
    teller = say("the gateman") if isinstance(action, do.LogGateClosed) else section.layout.other(station)
    particular: dict[str, Json] = {
        "pn": {"hint": say("As {teller} tells it to you by telephone.", teller=teller)},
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
    elif isinstance(action, do.AuthoriseReception):
        yield from (replace(field_of(kind, "form"), value=action.form), field_of(kind, "printed_serial"))
    elif isinstance(
        action, do.IssueTicket | do.IssueCautionOrder | do.ReportCommunicationRestored | do.AuthoriseDeparture
    ):
        yield field_of(kind, "printed_serial")


def touches(section: Section, station: str, clock: datetime) -> list[tuple[str | None, Json]]:
    """Steps that are never due but often wanted: silencing a buzzer, repeating a bell, giving up a line that is set."""
    lamps, end = instrument_of(section).indications(section, station, clock), section.end(station)
    wanted: list[tuple[str | None, do.Action]] = [
        (bell.train, do.SendBell(bell.code, bell.train)) for bell in section.bells if bell.sender == station
    ]
    if end.unheard and "sounding" in lamps.values():
        wanted.append((None, do.PressButton("ackn")))
    if end.reception and (movement := section.movement(end.reception.row)) and not movement.has_come_out:
        wanted.append((movement.train, do.WorkSignal("reception", "on")))
    return [(train, each.as_json()) for train, each in wanted if allows(section, each, Circumstances(station, clock))]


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
    if is_put_back(section, station):
        yield say("Put the Last Stop Signal back"), LSS_ON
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
