"""Line Clear, cancellation and Private Numbers, as they pass by telephone."""

from register.kernel.immutable import replace
from register.section import facts as f
from register.section.evolve.changes import Source, in_hand, line_in_use, on, with_end, with_movement, with_row
from register.section.movement import Movement, PrivateNumber
from register.section.state import (
    Section,
)


def pn_given(s: Section, fact: f.GivesPn, giver: str) -> Section:
    s = with_end(s, giver, last_pn=fact.pn)
    if held := in_hand(s, getattr(fact, "row", None)):
        others = [number for number in held.numbers if number.purpose != fact.PURPOSE]
        s = with_row(s, held.id, numbers=(*others, PrivateNumber(fact.PURPOSE, giver, fact.pn)))
    return s


@on
def _asked(s: Section, fact: f.LineClearAsked, by: Source) -> Section:
    if s.warnings:
        s = replace(s, warnings=tuple(warning for warning in s.warnings if s.movement(warning.row)))
    if s.under_test and fact.category != "testing":
        s = replace(s, under_test=False)
    receiver = s.layout.other(by.station)
    return with_movement(
        s, Movement(fact.row, by.station, receiver, train=fact.train, line=by.station, category=fact.category)
    )


@on
def _given(s: Section, fact: f.LineClearGiven, by: Source) -> Section:
    if s.under_test and any(m.id == fact.row and m.category != "testing" for m in s.movements):
        s = replace(s, under_test=False)
    return line_in_use(s, s.layout.other(by.station))


@on
def _enquiry_ended(s: Section, fact: f.LineClearRefused | f.EnquiryWithdrawn, by: Source) -> Section:
    return replace(s, movements=tuple(m for m in s.movements if m.id != fact.row))


@on
def _repeated(s: Section, fact: f.PrivateNumberRepeated, by: Source) -> Section:
    if not (held := in_hand(s, fact.row)):
        return s
    numbers = [replace(n, repeated=True) if n.purpose == fact.purpose else n for n in held.numbers]
    return with_row(s, fact.row, numbers=tuple(numbers))


@on
def _cancellation_asked(s: Section, fact: f.CancellationAsked, by: Source) -> Section:
    return with_row(s, fact.row, cancelling=True)


@on
def _push_back_advised(s: Section, fact: f.PushBackAdvised, by: Source) -> Section:
    return with_row(s, fact.row, pushing_back=True)


@on
def _consented(s: Section, fact: f.ConsentGiven | f.PanelConsentGiven, by: Source) -> Section:
    return with_row(s, fact.row, consented=True)
