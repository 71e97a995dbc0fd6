"""What each end says of each train, and on whose word. A train is known here by the row that its entries are in."""

from dataclasses import dataclass
from typing import NamedTuple

from register.kernel.immutable import replace
from tests.safety.ghost.state import NONE, Train, overtaken, suspended, unsaid, with_train

OUT = ("train_arrived", "train_returned")
TELLS_OF_ENTRY = ("bell train_entering", "advise_time departure")
_OPENS = ("ask_line_clear", "issue_authority", "issue_machine_order", "report_irregular_entry")


class Entry(NamedTuple):
    version: int
    writer: str | None
    station: str | None  # whose step it is
    action: object
    row: int | None
    presumed: bool


@dataclass(frozen=True)
class Passage:
    name: str
    sender: str
    inside_by: frozenset = NONE  # the ends that say that it is inside
    came_out: Train | None = None  # as it then was
    heard_out_at: str | None = None  # the end that is said to have it, and has neither confirmed nor disputed that


def passages_after(g, passages, e):
    a, passage = e.action, passages.get(e.row)
    if passage is None:
        if a.TYPE not in _OPENS:
            return passages
        passage = Passage(a.train, a.from_ if a.TYPE == "report_irregular_entry" else e.station)
    denied = a.TYPE == "dispute" and passage.heard_out_at == e.station
    if a.TYPE in OUT and a.complete:
        # It is the word of the end that has the train, and both ends read it, until that end disputes it.
        passage = replace(
            passage,
            inside_by=NONE,
            came_out=g.train(passage.name, passage.sender),
            heard_out_at=e.station if e.station != e.writer else None,
        )
    elif denied:
        passage = replace(passage, inside_by=frozenset([e.writer]), came_out=None, heard_out_at=None)
    elif a.TYPE in (*OUT, "train_entered", "report_irregular_entry") or (
        a.step in TELLS_OF_ENTRY and not passage.came_out
    ):
        passage = replace(passage, inside_by=passage.inside_by | {e.writer})
    elif a.TYPE == "confirm" and passage.heard_out_at == e.station:
        passage = replace(passage, heard_out_at=None)
    elif a.TYPE == "correct" and a.field == "train":
        passage = replace(passage, name=a.value)
    return passages | {e.row: passage}


def answered(g, passage, e):
    """The ghost after a dispute or a correction. `passage` is as it stood before."""
    train = passage and g.train(passage.name, passage.sender)
    if e.action.TYPE == "correct":
        return _renumbered(g, train, e.action.value) if train and e.action.field == "train" else g
    if passage and passage.heard_out_at == e.station:
        return _put_back(g, passage)
    if train and train.kind == "line_clear" and not train.inside:
        return with_train(g, train, overtaken=True)
    return g if e.action.train else _stopped(g, g.rails(None))


def _renumbered(g, train, name):
    drawn_for = (name, train.sender) if g.drawn_for == (train.name, train.sender) else g.drawn_for
    return replace(with_train(g, train, name=name), drawn_for=drawn_for)


def _stopped(g, lines):
    return suspended(overtaken(g, lines), lines)


def _put_back(g, passage):
    train = replace(passage.came_out, name=passage.name, holds=passage.came_out.holds - {"token"}, portions_at=NONE)
    if g.token_with == passage.heard_out_at and not g.drawn_for:
        train, g = replace(train, holds=frozenset(["token"])), replace(g, token_with="driver")
    lines = g.rails(train.line)
    return unsaid(_stopped(replace(g, trains=(*g.trains, train)), lines), lines)


def struck_with(cited, taken_with, later):
    """A retraction takes the entry, what was presumed for it, and its writer's later steps for the same train."""
    own = [e for e in later if e.writer == cited.writer and e.action.TYPE not in ("confirm", "correct")]
    return [e for e in taken_with if e.row in (cited.row, None)] + [e for e in own if cited.row and e.row == cited.row]


def secrets_after(secrets, e):
    """Each PN that its giver has logged, and that the other end has not repeated, with that giver."""
    pn = getattr(e.action, "pn", None)
    if e.action.TYPE.startswith("repeat_"):
        return frozenset(each for each in secrets if each[0] != pn)
    return secrets | {(pn, e.station)} if pn and e.station == e.writer and e.action.TYPE != "gate_closed" else secrets
