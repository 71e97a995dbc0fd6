"""One step of a replay, as JSON."""

from datetime import datetime
from typing import Any

from projections.reading.record import Record
from projections.reading.secrecy import whose_word
from projections.replay.moments import Moment
from projections.state import state_view
from projections.summary import summary
from projections.wording.catalogue import sentence
from projections.wording.phrases import correction_in_words
from projections.wording.times import length, time_of_day
from register.application.access import AUDITOR
from register.catalogue.facts import EntryCorrected
from register.kernel.event import ActionRefused, Event, reason_of, train_of
from register.kernel.message import Message, Words, joined, listed, say
from register.section.decide import elapse
from register.section.heard.facts import StepsDisputed
from register.section.model.state import Section
from register.station.state import Station

Json = dict[str, Any]
ALTERED = say("NOT AS RECORDED: this entry does not match its hash. Verify the record before relying on it.")


class Teller:
    def __init__(self, record: Record, with_state: bool = False) -> None:
        self._record = record
        self._with_state = with_state
        self._names: dict[str | None, str | None] = {None: None}

    def time(self, moment: datetime) -> str:
        return moment.astimezone(self._record.zone).isoformat()

    def tell(self, moment: Moment) -> Json:
        entry, after = moment.entry, moment.after
        section = after if isinstance(after, Section) else None
        layout = section.layout if section else None
        clock = entry.recorded_at if entry.mistimed else min(entry.at, entry.recorded_at)
        stored = [event.originator_version for event in moment.events if event.hash]
        altered = bool(stored) and not self._record.archive.agrees_with_hashes(
            entry.originator_id, stored[0], stored[-1]
        )
        corrections = [self._correction(each, entry) for each in moment.corrections]
        step = {
            "at": self.time(entry.at),
            "recorded_at": self.time(entry.recorded_at),
            "late": entry.is_late,
            "mistimed": entry.mistimed,
            "altered": altered,
            **whose_word(entry),
            "retracted_by": entry.struck_by and entry.struck_by.originator_version,
            "section": section and section.id,
            "station": after.code if isinstance(after, Station) else entry.station,
            "by": entry.by,
            "by_name": self._name(entry.by),
            "type": entry.fact.TOPIC,
            "train": train_of(entry.fact),
            "events": stored,
            "text": str(
                joined([_whose(entry), *(sentence(event, layout, self._record.zone) for event in moment.events)])
            ),
            "violations": [each.as_json() for each in entry.fact.violations]
            if isinstance(entry.fact, ActionRefused)
            else [],
            "notes": [
                str(note)
                for note in (altered and ALTERED, self._timing(entry), *corrections, self._retraction(entry))
                if note
            ],
            "corrected_by": [x.originator_version for x in moment.corrections if isinstance(x.fact, EntryCorrected)],
            "summary": _station_summary(after) if isinstance(after, Station) else summary(elapse(after, clock), clock),
        }
        if self._with_state:
            step["state"] = section and state_view(section, clock, AUDITOR)
        return step

    def _name(self, staff_id: str | None) -> str | None:
        if staff_id is not None and staff_id not in self._names:
            staff = self._record.staff(staff_id)
            self._names[staff_id] = staff.name if staff else None
        return self._names[staff_id]

    def _when(self, moment: datetime, entry: Event) -> Words:
        return time_of_day(moment, self._record.zone, self._record.day_of(entry.filed_at))

    def _timing(self, entry: Event) -> Message | None:
        times = {"recorded": self._when(entry.recorded_at, entry), "stated": self._when(entry.at, entry)}
        if entry.mistimed:
            return say("Timed {stated}, which is out of range. Recorded at {recorded}.", **times)
        if entry.journal and entry.is_late:
            return say("Timed {stated}, and written up by journal at {recorded}.", **times)
        if entry.is_late:
            return say("Timed {stated} but recorded at {recorded}, {delay} late.").given(
                **times,
                delay=length(entry.recorded_at - entry.at),
            )
        return None

    def _signed(self, words: Message, later: Event, entry: Event) -> Message:
        by = self._name(later.by) or later.by
        return words.given(by=by, time=self._when(later.recorded_at, entry), entry=later.originator_version)

    def _retraction(self, entry: Event) -> Message | None:
        words = say("Struck through by {by} at {time} (entry {entry}): “{reason}”.")
        if entry.struck_by is None:
            return None
        return self._signed(words, entry.struck_by, entry).given(reason=reason_of(entry.struck_by.fact))

    def _correction(self, correction: Event, entry: Event) -> Message:
        if not isinstance(correction.fact, EntryCorrected):
            disputed = isinstance(correction.fact, StepsDisputed)
            words = (
                say("DISPUTED by {by} at {time} (entry {entry}).")
                if disputed
                else say("Confirmed by {by} at {time} (entry {entry}).")
            )
            return self._signed(words, correction, entry)
        return self._signed(say("Corrected by {by} at {time} (entry {entry}): {change}"), correction, entry).given(
            change=correction_in_words(correction.fact, lambda moment: self._when(moment, entry)),
        )


def _whose(entry: Event) -> Message:
    words = say("PRESUMED from an entry at {station}:") if entry.presumed else say("HEARD at {station}:")
    return joined(
        [
            say("STRUCK THROUGH:") if entry.struck_by else None,
            words.given(station=entry.heard_by) if entry.heard_by else None,
        ]
    )


def _station_summary(station: Station) -> str:
    words = say(
        "{staff} on duty at {station}[; {relief} is to take over][; line {blocked} blocked]"
        "[; gear out of use under No. {gear}][; {trains} in the station]"
    ).given(
        staff=station.on_duty or say("Nobody"),
        station=station.code,
        relief=station.handover.to if station.handover else None,
        blocked=listed(line for each in station.restrictions if not each.gear for line in each.lines),
        gear=listed(each.serial for each in station.restrictions if each.gear and each.stage != "offered"),
        trains=listed(each.train for each in station.standing),
    )
    return str(words)
