"""What the ghost knows, and the small edits from which its changes are made."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from register.kernel.immutable import replace

NONE = frozenset()
MACHINE_ORDER = "T/409"
CONDITIONAL_TICKETS = {"T/G 602", "T/H 602"}
WITHOUT_COMMUNICATION = CONDITIONAL_TICKETS | {"T/B 602", "T/C 602"}


@dataclass(frozen=True)
class Train:
    """From its enquiry until it is out complete, or its Line Clear is cancelled by consent."""

    name: str
    sender: str
    line: str
    kind: str  # asked, line_clear, relief, material, unannounced (sent with no communication) or irregular
    category: str | None = None
    form: str | None = None  # of its written authority
    pn: int | None = None
    pn_repeated: bool = False
    holds: frozenset = NONE  # signal, token or paper; or notice, a T/D 602 that is no authority without the signal
    inside: bool = False
    going_back: bool = False
    overtaken: bool = False  # a danger arose after its Line Clear or authority was given
    cancelled: bool = False
    consented: bool = False  # the cancellation is agreed, and the driver has yet to give up the token
    gates_told: frozenset = NONE
    gates_shut: frozenset = NONE
    warned_of: frozenset = NONE  # the serials of cautions
    suspect: bool = False  # it is to be stopped and examined
    divided_by: frozenset = NONE  # the stations that have signalled it divided
    portions_at: frozenset = NONE  # the stations that a part of it has come into
    vouched_by: frozenset = NONE

    @property
    def testing(self):
        return self.category == "testing"


@dataclass(frozen=True)
class Work:
    """A shunt or line block, from its request until it is given back."""

    number: int = field(compare=False)
    kind: str
    asker: str
    lines: frozenset
    granted: bool = False
    pn_repeated: bool = False
    inside: bool = False


@dataclass(frozen=True)
class Caution:
    serial: int = field(compare=False)
    lines: frozenset
    gate: str | None = None  # the one that has failed
    passes_parting: bool = False
    unheard_by: str | None = None  # the station that has yet to acknowledge its imposing or cancelling
    cancelled: bool = False
    notified_by: frozenset = NONE


class Danger(NamedTuple):
    station: str
    code: str
    nature: str | None
    of_any_train: bool = False  # a 'Train divided' that named none


@dataclass(frozen=True)
class Ghost:
    layout: object
    tokens: dict  # where each is: a station, out, secured, damaged, lost or withdrawn
    clock: datetime
    drawn_for: tuple | None = None  # the name and sender of the train whose token is out, while it is in hand
    token_with: str | None = None  # who has the one that is out: a station, a driver, or nobody if it is lost
    trains: tuple = ()
    works: tuple = ()
    dangers: tuple = ()
    unexamined: frozenset = NONE  # the senders of suspect trains that are out, and not yet said to be all right
    cautions: tuple = ()
    slips_set: frozenset = NONE  # stations
    occupied: frozenset = NONE  # the lines that a panel shows occupied, with no train to explain it
    suspended: frozenset = NONE  # lines
    closed_lines: frozenset = NONE  # those suspended for a line block or an obstruction
    words: frozenset = NONE  # (line, station, action), for what takes both ends' word. They lapse when the line is used
    means_named: frozenset = NONE  # (line, station)
    proposal: tuple | None = None  # the station that proposes single line working, and the line
    shared_line: str | None = None
    interrupted: bool = False
    engine_away: str | None = None  # the station whose engine has gone to open communication
    conditional: frozenset = NONE  # the stations that hold a conditional Line Clear
    last_sent: frozenset = NONE  # (station, time), while that station cannot know that its last train is out

    def other(self, station):
        return next(code for code in self.layout.stations if code != station)

    def rails(self, line):
        """The directions that share rails with this one. Naming none means both."""
        return frozenset([line] if line and self.layout.double_line else self.layout.stations)

    def train(self, name, sender):
        return next((t for t in self.trains if (t.name, t.sender) == (name, sender)), None)

    def on(self, lines, but=None):
        return [train for train in self.trains if train.line in lines and train is not but]

    def cleared_from(self, station):
        """The train that waits there with Line Clear."""
        return next((t for t in self.trains if t.sender == station and t.kind == "line_clear" and not t.inside), None)

    def work(self, number):
        return next((work for work in self.works if work.number == number), None)

    def both_said(self, word, line):
        return all((line, station, word) in self.words for station in self.layout.stations)

    def by_telephone(self, train):
        return train.line in self.suspended or train.line != train.sender

    def line_written(self, station, action):
        """The line that a written authority is for."""
        if action.on_form in WITHOUT_COMMUNICATION:
            return self.shared_line or station
        return action.from_ if action.from_ and self.layout.double_line else station


CHANGES = {}


def on(*steps):
    def register(change):
        assert CHANGES.keys().isdisjoint(steps)
        CHANGES.update(dict.fromkeys(steps, change))
        return change

    return register


def with_train(g, train, **changes):
    return replace(g, trains=tuple([replace(t, **changes) if t is train else t for t in g.trains]))


def each_train(g, change):
    return replace(g, trains=tuple([change(train) for train in g.trains]))


def gone(g, train):
    if train and train.suspect:
        g = replace(g, unexamined=g.unexamined | {train.sender})
    drawn_for = None if train and g.drawn_for == (train.name, train.sender) else g.drawn_for
    return replace(g, trains=tuple([t for t in g.trains if t is not train]), drawn_for=drawn_for)


def handed(g, train, authority, held=True):
    if train is None:
        return g
    return with_train(g, train, holds=train.holds | {authority} if held else train.holds - {authority})


def overtaken(g, lines):
    return each_train(
        g, lambda t: replace(t, overtaken=True) if t.line in lines and t.kind != "asked" and not t.inside else t
    )


def said(g, station, word, lines):
    return replace(g, words=g.words | {(line, station, word) for line in lines})


def unsaid(g, lines, *words):
    """These words lapse or, if none is named, all do. One that is about the whole section has no line."""
    if not g.words:
        return g
    lapsed = {x for x in g.words if (x[0] is None or x[0] in lines) and (not words or x[2] in words)}
    return replace(g, words=g.words - lapsed)


def suspended(g, lines):
    return unsaid(replace(g, suspended=g.suspended | lines), lines, "resume", "report_line_free")


def newly_parted(g):
    return replace(g, cautions=tuple(replace(caution, passes_parting=False) for caution in g.cautions))
