"""Finding what a retraction would strike through, and what that would upset."""

from itertools import takewhile

from register.journal.timeline import Item, Timeline
from register.kernel.event import ActionRefused, Event, row_of
from register.section.emergencies.facts import IrregularEntryReported
from register.section.entries.facts import EntryCorrected, EntryRetracted
from register.section.heard.facts import AccountGiven, StepsConfirmed
from register.section.line_clear.facts import LineClearAsked
from register.section.model.case import Striking
from register.section.model.facts import lines_of
from register.section.tokens.facts import TokenRead

_NO_ANSWER = (ActionRefused, EntryCorrected, EntryRetracted)
_OF_THE_REGISTER = (*_NO_ANSWER, StepsConfirmed, AccountGiven)


def to_strike(timeline: Timeline, cited: Event) -> list[Item]:
    """That entry, what was presumed for it, and its writer's later entries for the same train or block."""
    items = [item for item in timeline.items if not item.entry.struck_by]
    first = next(
        (place for place, x in enumerate(items) if x.entry.originator_version == cited.originator_version), None
    )
    if first is None:
        return []

    def is_implied(item: Item) -> bool:
        implied = item.entry.presumed or isinstance(item.entry.fact, TokenRead)
        return implied and (item.entry.writer, item.entry.at) == (cited.writer, cited.at)

    row = row_of(cited.fact)
    before = [x for x in takewhile(is_implied, reversed(items[:first])) if x.row in (row, None)][::-1]
    later = (x for x in items[first + 1 :] if row in _rows(x) and not isinstance(x.entry.fact, _OF_THE_REGISTER))
    after = (
        (x for x in takewhile(is_implied, items[first + 1 :]) if x.row is None)
        if row is None
        else (x for x in later if x.entry.writer in (cited.writer, None))
    )
    return [*before, items[first], *after]


def _rows(item: Item) -> set[int | None]:
    """What is presumed of a control may belong to no row, and yet close one."""
    return {row_of(event.fact) for event in item.events} if item.entry.presumed else {item.row}


def striking(timeline: Timeline, struck: list[Item]) -> Striking:
    if not struck:
        return Striking()
    trial, start = timeline.copy(), timeline.items.index(struck[0])
    trial.strike(struck, struck[0].entry)
    places = [place for place in range(start, len(trial.items)) if not trial.items[place].entry.struck_by]
    places = [place for place in places if not isinstance(trial.items[place].entry.fact, _NO_ANSWER)]
    # Beyond the first that is upset, the trial is in states that the rules never reach, and cannot judge.
    upset = next((place for place in places if _is_upset(timeline, trial, place, struck[0].row)), None)
    standing = tuple(trial.items[place].entry for place in places)
    events = tuple(event for item in struck for event in item.events)
    return Striking(events, standing, None if upset is None else trial.items[upset].entry)


def _is_upset(timeline: Timeline, trial: Timeline, place: int, row: int | None) -> bool:
    """It would be refused, or would have other consequences, or asks for a line that the struck row holds again."""
    presumed_too = bool(_rows(trial.items[place]) - {None})
    was, would_be = timeline.judge(place, presumed_too), trial.judge(place, presumed_too)
    if not (was and would_be and was.facts):
        return False
    asked = was.after.movement(was.facts[0].row) if isinstance(was.facts[0], LineClearAsked) else None
    if asked and any(movement.id == row for movement in trial.state(place).on_track(asked.line)):
        return True
    entered = next((x for x in would_be.facts if isinstance(x, IrregularEntryReported)), None)
    if entered and entered.row == row and trial.state(place).movement(row):  # one train would have two rows
        return True
    return [(type(x), lines_of(x)) for x in was.facts] != [(type(x), lines_of(x)) for x in would_be.facts]
