"""A section's state in one line."""

from collections.abc import Iterator
from datetime import datetime

from projections.phrases import lines_named, named, spaced
from register.kernel.vocabulary import BELL_NAMES, BLOCK_NAMES
from register.section.model.movement import Movement
from register.section.model.state import Section
from register.section.obligations import is_overdue

_SHORT = {"line_closed": "Closed", "line_clear": "Line Clear", "lss": "LSS", "reception": "reception"}


def summary(section: Section, clock: datetime) -> str:
    """Only what is not normal is mentioned. It holds no Private Number and nothing that anyone typed."""
    in_hand = [_movement(section, movement, clock) for movement in section.movements]
    parts = [*_troubles(section), *in_hand, *_blocks(section)] or ["Line closed"]
    return "; ".join([*parts, *_controls(section)])


def _troubles(section: Section) -> Iterator[str]:
    layout = section.layout
    if section.obstructions:
        yield "OBSTRUCTED"
    if section.suspensions:
        which = f" on {lines_named(layout, (each.line for each in section.suspensions))}" if layout.double_line else ""
        yield f"SUSPENDED{which}"
    if section.faults:
        yield f"axle counter fault on {lines_named(layout, (fault.line for fault in section.faults))}"
    if section.under_test:
        yield "under test"


def _movement(section: Section, m: Movement, clock: datetime) -> str:
    waiting = "asked" if m.stage == "asked" else "has Line Clear" if m.basis == "line_clear" else "has its authority"
    place = {"waiting": "being cancelled" if m.cancelling else waiting, "inside": "in section"}.get(m.place, m.place)
    notes = {
        "OVERDUE": is_overdue(section, m, clock),
        "WITHOUT AUTHORITY": m.basis == "irregular",
        "INCOMPLETE": m.incomplete_at,
        "void": m.void and m.place == "waiting",
        "pushing back": m.pushing_back and m.place == "inside",
        f"paper {m.ticket}": m.ticket,
    }
    return ", ".join([f"{m.train} {m.sender}→{m.receiver} {place}", *(note for note in notes if notes[note])])


def _blocks(section: Section) -> Iterator[str]:
    for block in section.blocks:
        inside = ", vehicles in section" if block.place == "inside" else ""
        yield f"{BLOCK_NAMES[block.kind]} by {block.sender} {spaced(block.stage)}{inside}"


def _controls(section: Section) -> Iterator[str]:
    if any(end.handle != "line_closed" for end in section.ends):
        yield "handles " + ", ".join(f"{e.station} {_SHORT.get(e.handle, e.handle.upper())}" for e in section.ends)
    if token := section.token_out:
        yield f"token {token.number} out"
    for end in section.ends:
        if end.signals_off:
            yield f"{end.station} {named(_SHORT[signal] for signal in sorted(end.signals_off))} off"
        if "lcb" in end.keys_out:
            yield f"{end.station} LCB key out"
    for bell in section.bells:
        yield f"'{BELL_NAMES[bell.code]}' from {bell.sender} unanswered"
