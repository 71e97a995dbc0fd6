"""Whether each entry's author was on duty, as the server requires before it takes one.

A live entry's author is in charge of the station when it is stored. A journal's author was in charge at the entry's
own time, by the roster as it stood when the journal came.
"""

from collections.abc import Callable, Container, Iterable, Iterator

from projections.evidence.chain import Sound
from projections.evidence.claims import GRACE
from projections.evidence.report import Fault, so_many
from projections.evidence.scratch import Scratch
from register.catalogue.facts import DutyChanged
from register.kernel.event import ActionRefused, Event
from register.section.heard.facts import AccountGiven, EntryUnreconciled
from register.section.model.state import Section
from register.staff import Staff
from register.station.duty.commands import Relieve, SignOn, TakeOver
from register.station.duty.facts import CameOnDuty, StationMasterRelieved
from register.station.private_numbers import PrivateNumberGiven
from register.station.restrictions.facts import RestrictionMerged
from register.station.state import Station, station_stream

_ASKED_OFF_DUTY = (SignOn.TYPE, TakeOver.TYPE, Relieve.TYPE)
_TABLES = """CREATE TABLE written (position, stream, version, station, author, journal, at, recorded_at);
    CREATE TABLE spells (station, author, began, ended, since, until, recorded_at, PRIMARY KEY (station, began));
    CREATE INDEX spells_by_author ON spells (station, author, began);
    CREATE TABLE doubted (stream, author, recorded_at, PRIMARY KEY (stream, author, recorded_at));
    CREATE TABLE roles (author, role, PRIMARY KEY (author, role));
    CREATE TABLE needing (position, stream, version, author, role)"""
_SPELL = """SELECT {} FROM spells WHERE spells.station = written.station AND began < position
    ORDER BY began DESC LIMIT 1"""
_OFF_DUTY = f"""SELECT min(position), stream, version, station, author, count(*) FROM written WHERE CASE WHEN journal
    THEN NOT EXISTS (
        SELECT 1 FROM spells WHERE (spells.station, spells.author) = (written.station, written.author)
        AND began < position AND (at IS NULL OR since <= at AND (ended IS NULL OR ended > position OR at <= until))
        ORDER BY began DESC
    ) AND (stream, author, recorded_at) NOT IN doubted OR author IS NULL
    ELSE NOT coalesce(author = ({_SPELL.format("spells.author")}), 0) END
    GROUP BY stream, station, author ORDER BY 1"""
_TOO_SOON = f"""SELECT min(position), stream, version, author, count(*) FROM written
    WHERE NOT journal AND recorded_at + ? < ({_SPELL.format("spells.recorded_at")})"""
_WRONG_ROLE = """SELECT min(position), stream, version, author, role FROM needing
    WHERE author IN (SELECT author FROM roles) AND (author, role) NOT IN roles GROUP BY stream, author ORDER BY 1"""


class Authors:
    def __init__(self, scratch: Scratch) -> None:
        self._scratch = scratch
        self._spell: tuple[str, int, object] | None = None  # the station being read, and how its latest spell began
        scratch.executescript(_TABLES)

    def note(self, page: Iterable[Sound]) -> None:
        written = []
        for link, event, state in page:
            fact, place = event.fact, (link.id, event.originator_id, event.originator_version)
            if isinstance(state, Staff):
                self._scratch.execute("INSERT OR IGNORE INTO roles VALUES (?, ?)", (state.id, state.role))
            elif isinstance(fact, EntryUnreconciled):
                # A journal sent off duty is kept, and what it says of a danger takes effect all the same.
                doubted = (event.originator_id, event.by, event.recorded_at.timestamp())
                self._scratch.execute("INSERT OR IGNORE INTO doubted VALUES (?, ?, ?)", doubted)
            elif isinstance(state, Station) and isinstance(fact, CameOnDuty | StationMasterRelieved):
                self._note_spell(link.id, event, state)
                self._need(place, event.by, "station_master" if isinstance(fact, CameOnDuty) else "supervisor")
            elif (station := event.writer) is None:
                if event.by and fact.IS_ACTION and (isinstance(state, Section) or event.action):
                    self._need(place, event.by, "maintainer")  # who alone acts from no station
            elif _needs_duty(event, isinstance(state, Station)):
                # What a journal sets off may be timed with a later entry, when its author had gone.
                at = event.at.timestamp() if event.action or isinstance(fact, AccountGiven) else None
                written.append((*place, station, event.by, event.journal, at, event.recorded_at.timestamp()))
        self._scratch.executemany("INSERT INTO written VALUES (?, ?, ?, ?, ?, ?, ?, ?)", written)

    def faults(self, damaged: Container[str | None], in_scope: Callable[[str], bool]) -> Iterator[Fault]:
        """A station's stream may hold what a neighbour heard, though that neighbour's roster is not in scope."""
        for position, stream, version, station, author, count in self._scratch.execute(_OFF_DUTY):
            roster = station_stream(station)
            if roster not in damaged and (in_scope(roster) or stream.startswith("section/")):
                whose = f"is by {author}, who was not on duty at {station}" if author else "has no author"
                more = f" So it is with {count - 1:,} more in that stream." if count > 1 else ""
                yield Fault("duty", f"Event {version} of {stream} {whose}.{more}", stream, version, position)
        for position, stream, version, author, role in self._scratch.execute(_WRONG_ROLE):
            message = f"Event {version} of {stream} is by {author}, but only a {role.replace('_', ' ')} can make it."
            yield Fault("duty", message, stream, version, position)

    def doubts(self) -> Iterator[str]:
        """No fault, since a server goes on logging when its clock is put back."""
        _, stream, version, author, count = self._scratch.execute(_TOO_SOON, [GRACE.total_seconds()]).fetchone()
        if count:
            yield (
                f"Recorded, by their own account, before their authors were on duty: {so_many(count, 'event')}. The "
                f"first is event {version} of {stream}, by {author}. They were backdated, or a clock was put back."
            )

    def _need(self, place: tuple[int, str, int], author: str | None, role: str) -> None:
        self._scratch.execute("INSERT INTO needing VALUES (?, ?, ?, ?, ?)", (*place, author, role))

    def _note_spell(self, position: int, event: Event, station: Station) -> None:
        code, duty, last = event.originator_id.partition("/")[2], (station.on_duty, station.duty_since), self._spell
        since = (station.duty_since or event.at).timestamp()
        if last and last[0] == code:
            if last[2] == duty:  # one who was put in charge has now taken over
                return
            sql = "UPDATE spells SET ended = ?, until = ? WHERE station = ? AND began = ?"
            self._scratch.execute(sql, (position, since, code, last[1]))
        spell = (code, station.on_duty, position, since, event.recorded_at.timestamp())
        self._scratch.execute("INSERT INTO spells VALUES (?, ?, ?, NULL, ?, NULL, ?)", spell)
        self._spell = code, position, duty


def _needs_duty(event: Event, at_station: bool) -> bool:
    fact = event.fact
    if event.by is None and (event.presumed or isinstance(fact, RestrictionMerged)):
        return False
    if isinstance(fact, DutyChanged | PrivateNumberGiven):  # each is held to its twin instead
        return False
    if isinstance(fact, ActionRefused):
        return fact.action.get("type") not in _ASKED_OFF_DUTY
    return not (at_station and event.journal and event.action is None)  # the station's copy of a section's entry
