"""A section's state in one line."""

from collections.abc import Iterator
from datetime import datetime

from projections.wording.choices import choice
from projections.wording.phrases import first_few, lines_named
from register.kernel.message import Message, joined, listed, say
from register.kernel.vocabulary import BELL_NAMES, token_in_words
from register.section.model.movement import Movement
from register.section.model.state import Section
from register.section.obligations import is_overdue

_SHORT = {
    "line_closed": say("Closed"),
    "line_clear": say("Line Clear"),
    "lss": say("LSS"),
    "reception": say("reception"),
}


def summary(section: Section, clock: datetime) -> str:
    """Only what is not normal is mentioned. It holds no Private Number and nothing that anyone typed."""
    in_hand = [_movement(section, movement, clock) for movement in section.movements]
    parts = [*_troubles(section), *in_hand, *_blocks(section)] or [say("Line closed")]
    return str(joined([*parts, *_controls(section)], "; "))


def _troubles(section: Section) -> Iterator[Message]:
    layout = section.layout
    if section.closed:
        yield say("CLOSED TO TRAFFIC")
    if section.obstructions:
        yield say("OBSTRUCTED")
    if section.suspensions:
        lines = lines_named(layout, (each.line for each in section.suspensions)) if layout.double_line else None
        yield say("SUSPENDED[ on {lines}]", lines=lines)
    if section.interruption:
        yield say("NO COMMUNICATION")
    if section.shared_line:
        yield say("SINGLE LINE on {line}", line=lines_named(layout, [section.shared_line]))
    if section.faults:
        yield say("axle counter fault on {lines}", lines=lines_named(layout, (fault.line for fault in section.faults)))
    if section.under_test:
        yield say("under test")


def _movement(section: Section, m: Movement, clock: datetime) -> Message:
    notes = {
        say("OVERDUE"): is_overdue(section, m, clock),
        say("WITHOUT AUTHORITY"): m.basis == "irregular",
        say("heard from {stations}", stations=listed(sorted(m.spoken_for))): m.spoken_for,
        say("WRONG LINE"): m.line != m.sender,
        say("INCOMPLETE"): m.incomplete_at,
        say("void"): m.void and m.place == "waiting",
        say("pushing back"): m.pushing_back and m.place == "inside",
        say("paper {ticket}", ticket=m.ticket): m.ticket,
    }
    lead = joined([m.train, f"{m.sender}→{m.receiver}", _place(m)])
    return joined([lead, *(note for note in notes if notes[note])], ", ")


def _place(m: Movement) -> Message:
    if m.place != "waiting":
        return say("in section") if m.place == "inside" else choice(m.place)
    if m.cancelling or m.stage == "asked":
        return say("being cancelled") if m.cancelling else say("asked")
    return say("has Line Clear") if m.basis == "line_clear" else say("has its authority")


def _blocks(section: Section) -> Iterator[Message]:
    for block in section.blocks:
        held = say(
            "{kind} by {sender} {stage}", kind=choice(block.kind), sender=block.sender, stage=choice(block.stage)
        )
        yield joined([held, say("vehicles in section") if block.place == "inside" else None], ", ")


def _controls(section: Section) -> Iterator[Message]:
    if any(end.handle != "line_closed" for end in section.ends):
        handles = (joined([end.station, _SHORT.get(end.handle, end.handle.upper())]) for end in section.ends)
        yield say("handles {positions}", positions=joined(handles, ", "))
    if section.cautions:
        yield say("caution {serials} in force", serials=first_few(caution.serial for caution in section.cautions))
    if token := section.token_out:
        yield say("token {token} out", token=token_in_words(token.number))
    for end in section.ends:
        if signals := listed(_SHORT[signal] for signal in sorted(end.signals_off)):
            yield say("{station} {signals} off", station=end.station, signals=signals)
        if "lcb" in end.keys_out:
            yield say("{station} LCB key out", station=end.station)
    for bell in section.bells:
        yield say("'{code}' from {sender} unanswered", code=BELL_NAMES[bell.code], sender=bell.sender)
