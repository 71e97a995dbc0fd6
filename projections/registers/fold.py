"""Folding a section's entries into one station's Train Signal Register."""

from datetime import datetime, timedelta
from typing import cast

from projections.registers import passages, rulings
from projections.registers.attribution import Attribution
from projections.registers.entries import NOTHING, Corrections, Entry
from projections.registers.remarks import line_of, words_for
from projections.registers.rows import Passage, Remark, Row, Signal
from projections.registers.scope import Scope
from projections.registers.walk import Span, walk
from projections.wording.catalogue import FACT_WORDS
from projections.wording.choices import choice
from register.catalogue import facts as f
from register.kernel.event import ActionRefused
from register.kernel.message import say
from register.kernel.vocabulary import DANGER_CODES
from register.section.model.changes import in_hand
from register.section.model.state import Section

# These have columns. Every other signal is written out in the remarks.
ROUTINE_SIGNALS = ("call_attention", "is_line_clear", "train_entering", "train_out")
# A call for attention names no train. It goes with the train next dealt with, if that is this soon.
CALL_STANDS_FOR = timedelta(minutes=3)
_NOT_ON_THE_PAGE = (
    ActionRefused,
    f.EntryCorrected,
    f.RegisterSigned,
    f.InspectionRemarkMade,
    f.AccountGiven,
    f.EntryRetracted,
)
_BELLS = (f.BellSignalSent, f.BellSignalAcknowledged, f.BellSignalLapsed)
_RED_SIGNALS = DANGER_CODES | {"obstruction_removed", "testing"}


def entered_rows(scope: Scope, span: Span | None) -> list[Row]:
    """The period's rows that begin within these versions."""
    corrections = Corrections(scope.period, scope.layout.id)
    fold = Fold(scope, span[1] if span else 0, Attribution(scope, corrections))
    for entry in walk(corrections, span, fold.unfinished, with_struck=True):
        fold.take(entry)
    return fold.rows()


class Fold:
    def __init__(self, scope: Scope, last_version: int, attribution: Attribution) -> None:
        self._scope = scope
        self._attribution = attribution
        self._last_version = last_version  # no row is begun after it
        self._rows: list[Row] = []
        self._passages: dict[int | None, Passage] = {}  # those that began in the period
        self._unanswered: dict[tuple[str | None, str], tuple[Signal, Row]] = {}  # by sender and code
        self._calls: list[tuple[datetime, Row]] = []
        self._held: set[int | None] = set()  # the rows that have been seen in hand, of whatever day
        self._disputes: set[int | None] = set()
        self._denials: list[tuple[Row, Passage]] = []  # each dispute's own row, and its train's

    def rows(self) -> list[Row]:
        rows = (row for row in self._rows if row.day in self._scope.period and (row.events or row.remarks))
        completed = list(map(self._attribution.complete, rows))
        for row, train in self._denials:  # the reason is written once on a page
            if "disputed" in train.flags and train.day == row.day and not row.struck:
                row.remarks[0].said = NOTHING
        return completed

    def unfinished(self, section: Section) -> list[object]:
        held = (*section.movements, *section.blocks)
        awaited: list[object] = [each for each in held if each.id in self._passages]
        for bell in section.bells:
            sent = self._unanswered.get((bell.sender, bell.code))
            awaited += [bell] if sent and sent[1].day in self._scope.period else []
        return [*awaited, section.suspensions, section.obstructions] if awaited else []

    def take(self, entry: Entry) -> None:
        if entry.event.struck_by:
            self._strike(entry)
            return
        self._attribution.see(entry)
        if entry.row not in self._held and in_hand(entry.before, entry.row or 0):
            self._held.add(entry.row)
        entry.is_explained = entry.event.follows in self._disputes
        if isinstance(entry.fact, f.StepsDisputed):
            self._disputes.add(entry.version)
        theirs = isinstance(entry.fact, f.EntryUnreconciled) and entry.station not in (self._scope.station, None)
        if theirs or isinstance(entry.fact, _NOT_ON_THE_PAGE):
            return
        if (
            entry.opens_row
            and entry.row not in self._passages
            and entry.day in self._scope.period
            and entry.after.version <= self._last_version
        ):
            self._passages[entry.row] = passages.opened(entry, self._scope)
            self._rows.append(self._passages[entry.row])
        passage = self._passages.get(entry.row)
        if self._calls and entry.row is not None:
            self._attach_calls(entry, passage)
        if passage and not isinstance(entry.fact, f.StepsDisputed):
            passages.write(passage, entry, self._scope)
        if isinstance(entry.fact, _BELLS):
            self._bell(entry, entry.fact, passage)
        elif (
            entry.row is None
            or isinstance(entry.fact, f.StepsDisputed)
            or (FACT_WORDS[type(entry.fact)].row and not entry.before.movement(entry.row))
        ):
            self._stands_alone(entry)
        if passage and isinstance(entry.fact, f.StepsDisputed):
            self._denials.append((self._rows[-1], passage))
        passages.redden(self._passages, entry)

    def _strike(self, entry: Entry) -> None:
        """It stays legible: in its train's row or, if nothing of that row stands, in a row of its own."""
        if entry.event.follows or entry.event.presumed or not entry.event.action:
            return
        if entry.row not in self._passages and (entry.row in self._held or in_hand(entry.before, entry.row or 0)):
            return  # its train's row is on an earlier page
        retracted, row = self._attribution.retracted(entry), cast(Row | None, self._passages.get(entry.row))
        last = self._rows[-1] if self._rows else None
        if row is None and last and last.kind == "retracted" and last.retracted[-1].version == retracted.version:
            row = last
        if row is None:
            row = Row("retracted", entry.day, entry.time, details={"train": entry.train, "row": None})
            self._rows.append(row.begin(entry))
        if row.kind == "retracted" and row.details["row"] is None and entry.row is not None:
            row.details = {"train": entry.train, "row": entry.row}
        row.events += entry.versions
        row.flags.add("retracted")
        row.retracted.append(retracted)

    def _begin(self, row: Row, entry: Entry) -> Row:
        row.cite(entry)
        passages.explain_time(row, entry, self._scope)
        self._rows.append(row.begin(entry))
        return row

    def _stands_alone(self, entry: Entry) -> None:
        fact, scope = entry.fact, self._scope
        if isinstance(fact, f.DutyChanged):
            if fact.station == scope.station:
                self._begin(rulings.duty_row(entry, fact, scope), entry)
            return
        words = words_for(entry, scope)
        if not words and entry.is_corrected:
            words = say("{what:capital} at {station}", what=choice(fact.TOPIC), station=entry.station)
        if words:
            routine = FACT_WORDS[type(fact)].routine
            red = not routine or (isinstance(fact, f.NoteMade) and fact.red) or bool(entry.after.suspensions)
            remark = Remark(words, entry.time, entry.said, passages.number_given(entry, scope))
            kind = FACT_WORDS[type(fact)].row or "occurrence"
            row = self._begin(Row(kind, entry.day, entry.time, red, line_of(entry, scope), [remark]), entry)
            if isinstance(fact, f.EntryUnreconciled):
                row.details = {"train": fact.train, "violations": [dict(vars(each)) for each in fact.violations]}

    def _bell(
        self, entry: Entry, fact: f.BellSignalSent | f.BellSignalAcknowledged | f.BellSignalLapsed, passage: Row | None
    ) -> None:
        if isinstance(fact, f.BellSignalSent):
            self._sent(entry, fact, passage)
            return
        lapsed = fact.why if isinstance(fact, f.BellSignalLapsed) else None
        sender = fact.sender if isinstance(fact, f.BellSignalLapsed) else self._scope.layout.other(entry.station or "")
        if sent := self._unanswered.pop((sender, fact.code), None):
            signal, row = sent
            signal.acknowledged, signal.lapsed = None if lapsed else entry.time, lapsed
            if row is not passage:
                row.cite(entry)

    def _sent(self, entry: Entry, fact: f.BellSignalSent, row: Row | None) -> None:
        signal, special = Signal(fact.code, entry.station, entry.time), fact.code in _RED_SIGNALS
        remark = Remark(signal.lead, entry.time, entry.said, signal=signal)
        if row:
            row.signals.append(signal)
            row.red = row.red or special
            row.remarks += [remark] if fact.code not in ROUTINE_SIGNALS or entry.said.value else []
        if entry.row is None or special:
            remark = Remark(
                say("{signal}[ for {train}]", signal=signal.lead, train=fact.train),
                entry.time,
                entry.said,
                signal=signal,
            )
            red = special or bool(entry.after.suspensions)
            row = self._begin(Row("signal", entry.day, entry.time, red, remarks=[remark], signals=[signal]), entry)
            if fact.code == "call_attention" and not (entry.said.value or fact.train or entry.event.mistimed):
                self._calls.append((entry.event.at, row))
        if row:
            self._unanswered[entry.station, fact.code] = (signal, row)

    def _attach_calls(self, entry: Entry, passage: Passage | None) -> None:
        for at, call in self._calls:
            if entry.event.at - at > CALL_STANDS_FOR or (entry.opens_row and call.day != entry.day):
                continue
            if passage:
                passage.signals += call.signals
                passage.events = sorted(passage.events + call.events)
                passage.struck |= call.struck
                key = (call.signals[0].sender, "call_attention")
                if key in self._unanswered and self._unanswered[key][1] is call:
                    self._unanswered[key] = (call.signals[0], passage)
            call.events, call.remarks = [], []
        self._calls.clear()
