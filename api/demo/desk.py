"""One station's logging: at once while its link is up, by journal afterwards while it is down, or not at all."""

from itertools import count, groupby

from api.demo.line import MAINTAINER, Line, station_master
from api.service import Answer, Caller, Json, Sent, Service
from register.application.journal import MOST_ENTRIES
from register.application.stating import JournalEntry
from register.catalogue.commands import Action
from register.kernel.errors import RegisterError
from register.kernel.immutable import replace
from register.section.taking import is_heard_of, is_presumable
from register.station.commands import StationAction
from register.station.duty.commands import DutyAction


class Stuck(RegisterError):
    """The day cannot go on by lawful steps. Nothing is forced."""


class Desk:
    def __init__(self, service: Service, line: Line, station: str) -> None:
        self._service, self._line, self.station = service, line, station
        self.on_paper = station not in line.staffed
        self.in_touch = not self.on_paper
        self.shift = 0  # whose hand is writing
        self.written_up = 0
        self._kept: list[tuple[int, Sent]] = []
        self._ids = count(1)

    @property
    def _on_duty(self) -> Caller:
        return self._line.caller(station_master(self.station, self.shift))

    def attempt(self, section_id: str, action: Action) -> Answer:
        return self._service.act(self._on_duty, section_id, [action])

    def write(self, section_id: str, action: Action) -> Json:
        """Returns the service's answer, which is empty if the entry goes by journal."""
        if self.in_touch and not self._may_be_presumed(section_id, action):
            return accepted(self.attempt(section_id, action), section_id)
        self._keep(action, section_id)
        if self.in_touch:
            self.reconnect()
        return {}

    def write_at_station(self, action: StationAction) -> None:
        """The record must be up to date for the maintainer's step, so that ends any outage."""
        if by_maintainer := "station_master" not in action.ROLES:
            self.reconnect()
        if self.in_touch:
            caller = self._line.caller(MAINTAINER) if by_maintainer else self._on_duty
            accepted(self._service.act_at_station(caller, self.station, [action]), self.station)
        else:
            self._keep(action, None)

    def change_duty(self, action: DutyAction) -> None:
        if self.in_touch:
            accepted(self._service.change_duty(self._on_duty, self.station, action), self.station)
        else:
            self._keep(action, None)

    def reconnect(self) -> None:
        """Each station master sends what they kept, before anything more is logged."""
        kept, self._kept, self.in_touch = self._kept, [], not self.on_paper
        for shift, own in groupby(kept, lambda each: each[0]):
            entries = [entry for _, entry in own]
            for start in range(0, len(entries), MOST_ENTRIES):
                self._write_up(station_master(self.station, shift), entries[start : start + MOST_ENTRIES])

    def _may_be_presumed(self, section_id: str, action: Action) -> bool:
        """Just after an outage the record may be a step ahead of this station, and only a journal can confirm that."""
        if not (self.written_up and is_presumable(action)):
            return False
        return is_heard_of(self._service.ledger.read(lambda draft: draft.section(section_id)), self.station)

    def _keep(self, action: Action | DutyAction | StationAction, section_id: str | None) -> None:
        if not self.on_paper:
            entry = JournalEntry(replace(action, at=self._service.ledger.clock()), section_id)
            self._kept.append((self.shift, Sent(next(self._ids), entry)))

    def _write_up(self, staff_id: str, entries: list[Sent]) -> None:
        results = self._service.write_up(self._line.caller(staff_id), self.station, entries).body["results"]
        for sent, result in zip(entries, results, strict=True):
            if result["outcome"] not in ("recorded", "confirms"):
                raise Stuck(f"The demo stopped: {staff_id} wrote up {sent.entry}, and the answer was {result}.")
        self.written_up += len(entries)


def accepted(answer: Answer, where: str) -> Json:
    if answer.status != 201:
        raise Stuck(f"The demo stopped at {where}. {answer.body['title']}: {answer.body['detail']}")
    return answer.body
