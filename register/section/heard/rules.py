"""What may be heard, and confirming or disputing it."""

from datetime import datetime

from register.engine.precondition import precondition
from register.engine.step import Facts, Step, Steps
from register.kernel.citation import OWN_RULE
from register.kernel.message import Message, listed, say
from register.section.failure.facts import BlockWorkingSuspended
from register.section.heard.commands import AnswerForHeard, Confirm, Dispute
from register.section.heard.facts import ArrivalDenied, StepsConfirmed, StepsDisputed
from register.section.line_clear.facts import LineClearVoided
from register.section.line_clear.rules import void_unused
from register.section.model.case import Case
from register.section.model.commands import Action
from register.section.model.in_hand import THE_SECTION
from register.section.model.state import HeardStep, Section
from register.section.model.step import step


@precondition("not_heard", rule=OWN_RULE)
def can_be_heard(c: Case[Action]) -> Message | None:
    """A heard step is one that is passed by telephone or bell. Controls and tokens changing hands are presumed."""
    if c.action.KNOWN_BY == "sight":
        return say(
            "Nobody can hear `{step}`. Log what you did hear, and the register presumes the rest.", step=c.action.step
        )
    if c.action.KNOWN_BY == "own":
        return say("`{step}` is for your own register. Send it without `heard`.", step=c.action.step)
    return None


HEARING = Step[Case[Action]](Action).needing(can_be_heard)


def awaiting(section: Section, station: str, train: str | None) -> list[HeardStep]:
    """The unconfirmed steps of that train's latest row or, with None, all those that belong to no train."""
    steps = [each for each in section.unconfirmed if (each.station, each.train) == (station, train)]
    return [each for each in steps if train is None or each.row == steps[-1].row]


def _meant(c: Case[AnswerForHeard]) -> list[HeardStep]:
    return awaiting(c.section, c.station, c.action.named_train)


@precondition("nothing_to_confirm", rule=OWN_RULE)
def was_spoken_for(c: Case[AnswerForHeard]) -> Message | None:
    """The other end has recorded a step of the caller's for that train, and it awaits the caller's word."""
    if _meant(c):
        return None
    trains = listed((each.train for each in c.section.unconfirmed if each.station == c.station), most=6)
    words = say("Nothing that {other} wrote for you[ about {train}] awaits your word.[ These do: {trains}.]")
    return words.given(other=c.other, train=c.train, trains=trains)


def _answer(c: Case[AnswerForHeard]) -> tuple[int | None, str | None, tuple[int, ...], tuple[datetime, ...]]:
    steps = _meant(c)
    row = steps[0].row if c.train else None
    return row, c.train, tuple(each.entry for each in steps), tuple(each.at for each in steps)


@step(Confirm, THE_SECTION).needing(was_spoken_for)
def confirm(c: Case[Confirm]) -> Facts:
    yield StepsConfirmed(*_answer(c))


@step(Dispute, THE_SECTION).needing(was_spoken_for)
def dispute(c: Case[Dispute]) -> Facts:
    yield StepsDisputed(*_answer(c), c.action.reason)
    steps, reason = _meant(c), say("{station} disputes it: {reason}", station=c.station, reason=c.action.reason)
    movement = c.section.movement(steps[0].row)
    if out := next((each for each in steps if each.brought_out), None):
        assert out.row and out.train and out.sender
        yield from put_back(c.section, ArrivalDenied(out.row, out.train, out.sender), reason)
    elif movement and movement.is_unused_line_clear and not movement.void:
        yield LineClearVoided(movement.id, movement.train, reason)
    elif c.train is None:
        # It may deny that a danger was lifted, a block given back or working resumed.
        yield from _stop_trains(c.section, c.section.layout.stations, reason)


def put_back(section: Section, denied: ArrivalDenied, reason: Message) -> Facts:
    """The train is counted out again by telephone, and nothing enters its line until then."""
    yield denied
    yield from _stop_trains(section, section.layout.track(section.shared_line or denied.sender), reason)


def _stop_trains(section: Section, lines: tuple[str, ...], reason: Message) -> Facts:
    yield from void_unused(section, lines, reason)
    yield BlockWorkingSuspended(lines, "accounts_differ", reason, needs_certificate=False)


STEPS: Steps = {"confirm": confirm, "dispute": dispute}
