"""Saying, in a row, whose word its entries are: what was heard, confirmed, disputed or struck through."""

from collections import defaultdict
from datetime import datetime

from projections.reading.secrecy import as_seen
from projections.registers.entries import Corrections, Entry, Written
from projections.registers.remarks import stated_on_page
from projections.registers.rows import WITHHELD, Passage, Remark, Retracted, Row, Time
from projections.registers.scope import Scope
from projections.wording.catalogue import told
from projections.wording.heard import differences_in_words
from projections.wording.times import clock
from register.kernel.event import reason_of
from register.kernel.immutable import replace
from register.kernel.message import say
from register.section.heard.facts import AccountGiven, StepsDisputed


class Attribution:
    """It is shown every entry, and then completes the rows."""

    def __init__(self, scope: Scope, corrections: Corrections) -> None:
        self._scope, self._corrections = scope, corrections
        self._heard: dict[int | None, Entry] = {}
        self._accounts: dict[int | None, list[Entry]] = defaultdict(list)  # by the entry that they are of

    def see(self, entry: Entry) -> None:
        if isinstance(entry.fact, AccountGiven):
            self._accounts[entry.fact.entry].append(entry)
        elif entry.event.heard_by and entry.event.action and not entry.event.presumed:
            self._heard[entry.version] = entry

    def complete(self, row: Row) -> Row:
        if not (self._heard or self._accounts):
            return row
        notes: dict[object, Remark] = {}  # one for each person's part, however many entries it has
        for version in list(row.events):
            heard, accounts = self._heard.get(version), self._accounts.get(version, [])
            if heard:
                words = say("Steps of {station} heard by {name}", station=heard.station, name=heard.author)
                notes[heard.station, heard.event.by] = Remark(words)
            for account in accounts:
                self._take_account(row, version, account, notes)
            if heard and not any(each.station == each.event.writer for each in accounts):
                self._take_answer(row, heard, notes)
        row.remarks += notes.values()
        row.remarks += [Remark(say("Not confirmed"))] if row.unconfirmed and "disputed" not in row.flags else []
        return row

    def _take_account(self, row: Row, version: int, account: Entry, notes: dict[object, Remark]) -> None:
        fact = as_seen(account.event, self._scope.viewer, WITHHELD)
        assert isinstance(fact, AccountGiven)
        row.events += account.versions
        if fact.differences:
            row.red = True
            row.flags.add("differs")
            words = say(
                "The journal of {name} at {station} differs in {what}: {stated}",
                name=account.author,
                station=account.event.writer,
                what=differences_in_words(fact),
                stated=stated_on_page(fact.stated, account, self._scope),
            )
            notes[account.version] = Remark(words, account.time)
        elif fact.first_hand:
            row.flags.add("confirmed")
            recorded = clock(self._scope.period.minute(account.event.recorded_at), row.day)
            words = say("Confirmed by the journal of {name}, sent at {time}", name=account.author, time=recorded)
            notes["journal", account.event.by] = Remark(words)
            self._retime(row, version, account, fact)

    def _retime(self, row: Row, version: int, account: Entry, fact: AccountGiven) -> None:
        """The time that a step's own station gives for it is better than one that was heard or presumed."""
        actual = fact.stated.get("actual_time")
        time = self._scope.period.minute(datetime.fromisoformat(actual)) if actual else account.time.value

        def better(was: Time) -> Time:
            return Written(time, was.entry, (), account.flags) if was.entry == version and not was.struck else was

        for signal in row.signals:
            signal.sent, signal.acknowledged = better(signal.sent), signal.acknowledged and better(signal.acknowledged)
        for remark in row.remarks:
            remark.time = remark.time and better(remark.time)
        if isinstance(row, Passage):
            row.times = {name: better(each) for name, each in row.times.items()}

    def _take_answer(self, row: Row, heard: Entry, notes: dict[object, Remark]) -> None:
        period, answer = self._scope.period, self._corrections.answers.get(heard.version or 0)
        if answer is None:
            row.unconfirmed = row.unconfirmed or not heard.before.end(heard.station or "").on_paper
            return
        disputed = isinstance(answer.fact, StepsDisputed)
        words = say("DISPUTED by {name}") if disputed else say("Confirmed by {name}")
        notes[answer.originator_version] = Remark(
            words.given(name=period.name_of(answer.by)),
            Written(period.minute(answer.at)),
            Written(reason_of(answer.fact)),
        )
        row.flags.add("disputed" if disputed else "confirmed")
        row.red, row.unconfirmed = row.red or disputed, row.unconfirmed or disputed

    def retracted(self, entry: Entry) -> Retracted:
        period, retraction = self._scope.period, entry.event.struck_by
        assert retraction is not None
        shown = replace(entry.event, fact=as_seen(entry.event, self._scope.viewer, WITHHELD))
        words = say("[Heard at {station}: ]{step}").given(step=told(shown, entry.layout, period.record.zone))
        text = words.given(station=entry.event.heard_by)
        who = retraction.by, period.name_of(retraction.by), period.minute(retraction.at), retraction.originator_version
        return Retracted(entry.version, entry.time.value, text, reason_of(retraction.fact), *who, entry.event.heard_by)
