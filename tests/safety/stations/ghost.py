"""Where each train really is, and what has each of Y's lines. It is built from the accepted steps alone."""

from functools import reduce
from typing import NamedTuple

LINES = ("1", "2")
FAR_END = {"X-Y": "X", "Y-Z": "Z"}
COMING_OUT = ("train_arrived", "train_returned")
STARTING = ("signal lss off", "deliver_token", "issue_ticket")


class Step(NamedTuple):
    writer: str  # a station, or M for the maintainer
    section: str | None  # None for an action at Y itself
    action: object
    entry: int | None = None  # its number, once it is accepted

    @property
    def station(self):
        """Whose step it is."""
        if not (self.section and self.action.heard):
            return self.writer
        return FAR_END[self.section] if self.writer == "Y" else "Y"

    def __str__(self):
        fields = [str(value) for name, value in self.action.as_json().items() if name not in ("reason", "heard")]
        heard = ["hears"] if self.station != self.writer else []
        return " ".join([f"{self.section or 'station'}:", self.writer, *heard, *fields])


class Train(NamedTuple):
    name: str
    asked: tuple = ()  # the sections for which it has been asked
    bound: tuple = ()  # each section that it is logged into, with the station at which it will come out
    owed: str | None = None  # one of those, which it has really left, since Y has had it
    at_y: bool = False
    line: str | None = None  # on which it is logged as standing
    admitted: tuple | None = None  # the section and line of its authority to come in
    may_start: bool = False  # from Y
    starter_passed_on: str | None = None  # the line for which its driver holds a T/369(3b)
    unlit: bool = False
    heard_in: str | None = None  # the section of an arrival that was heard, and that Y has not answered

    @property
    def coming_by(self):
        return next((section for section, to in self.bound if to == "Y" and section != self.owed), None)


class Ghost(NamedTuple):
    trains: tuple
    signalled: frozenset = frozenset()  # each section whose reception signals lead on to a line, with that line
    leaving: frozenset = frozenset()  # each section, with the train that Y last asked for on it
    blocked: frozenset = frozenset()
    gear: frozenset = frozenset()  # the lines whose gear is disconnected or defective
    notice: tuple = ()  # the lines of a Disconnection Notice that awaits its answer
    runaways: frozenset = frozenset()  # the sections in which vehicles are running towards Y

    def train(self, name):
        return next(each for each in self.trains if each.name == name)

    def with_train(self, name, **changes):
        return self._replace(trains=tuple(x._replace(**changes) if x.name == name else x for x in self.trains))

    def standing_on(self, line):
        return [each.name for each in self.trains if each.at_y and each.line == line]

    def due_by(self, section):
        return [each for each in self.trains if (section, "Y") in each.bound]

    def set_for(self, line):
        """Who may come in on it. A signal serves whichever train comes, so it is for one only if no other is due."""
        admitted = {each.name for each in self.trains if each.admitted and each.admitted[1] == line}
        due = {section: self.due_by(section) for section, to in self.signalled if to == line}
        return admitted | {trains[0].name if len(trains) == 1 else section for section, trains in due.items()}

    def road_in(self, train, section):
        """The line on to which it comes by that section."""
        if train.admitted and train.admitted[0] == section:
            return train.admitted[1]
        return dict(self.signalled).get(section)

    def starts_from(self, train):
        return train.line if train.at_y else self.road_in(train, train.coming_by)

    def lacks_t369(self, train):
        return (line := self.starts_from(train)) in self.gear and train.starter_passed_on != line

    def leaving_by(self, section):
        return self.train(dict(self.leaving)[section])


def lived(trains, steps):
    return reduce(after, steps, Ghost(tuple(map(Train, trains))))


def after(g, step):
    if step.section is None:
        return _at_the_station(g, step.action)
    action, section, name = step.action, step.section, step.action.named_train
    train, by_y = name and g.train(name), step.station == "Y"
    match action.step:
        case "ask_line_clear":
            g = g._replace(leaving=_with(g.leaving, section, name)) if by_y else g
            return g.with_train(name, asked=(*train.asked, section))
        case "train_entered" if by_y:
            bound = (*train.bound, (section, FAR_END[section]))
            gone = {"at_y": False, "line": None, "may_start": False, "starter_passed_on": None}
            return g.with_train(name, bound=bound, owed=train.owed or train.coming_by, **gone)
        case "train_entered":
            return g.with_train(name, bound=(*train.bound, (section, "Y")))
        case "advise_push_back":
            sender = "Y" if (section, FAR_END[section]) in train.bound else FAR_END[section]
            return g.with_train(name, bound=tuple((x, sender if x == section else to) for x, to in train.bound))
        case "train_arrived" | "train_returned":
            return _came_out(g, step, train)
        case "confirm" if train:
            return g.with_train(name, heard_in=None)
        case "bell no_tail_lamp" if by_y:
            return g.with_train(name, unlit=True)
        case "bell running_away" | "bell running_away_right_direction" if not by_y:
            return g._replace(runaways=g.runaways | {section})
        case "acknowledge obstruction_removed":
            return g._replace(runaways=g.runaways - {section})
    return _at_the_signals(g, section, action) if by_y else g


def _with(pairs, section, value):
    return frozenset(x for x in (dict(pairs) | {section: value}).items() if x[1])


def _came_out(g, step, train):
    section = step.section
    bound = tuple(each for each in train.bound if each[0] != section)
    unlit = train.unlit and any(to != "Y" for _, to in bound)
    if step.station != "Y":
        return g.with_train(train.name, bound=bound, unlit=unlit)
    line = step.action.line or g.road_in(train, section)
    admitted = train.admitted and train.admitted[0] == section
    if not admitted or len(g.due_by(section)) == 1:  # otherwise the signals are off for the other train
        g = g._replace(signalled=_with(g.signalled, section, None))
    g = g.with_train(train.name, bound=bound, unlit=unlit, admitted=None if admitted else train.admitted)
    g = g.with_train(train.name, heard_in=section) if step.action.heard else g
    return g.with_train(train.name, **{"owed": None} if train.owed == section else {"at_y": True, "line": line})


def _at_the_signals(g, section, action):
    match action.step:
        case "signal reception off" | "signal reception on":
            return g._replace(signalled=_with(g.signalled, section, action.line))
        case "authorise_reception":
            return g.with_train(action.train, admitted=(section, action.line))
        case "authorise_departure":
            return g.with_train(action.train, starter_passed_on=g.starts_from(g.train(action.train)))
        case step if step in STARTING:
            return g.with_train(g.leaving_by(section).name, may_start=True)
    return g


def _at_the_station(g, action):
    match action.TYPE:
        case "place_train" | "remove_train":
            train, line = g.train(action.train), getattr(action, "line", None)
            return g.with_train(train.name, at_y=bool(line), line=line, owed=train.owed or train.coming_by)
        case "block_line":
            return g._replace(blocked=g.blocked | {action.line})
        case "clear_line":
            return g._replace(blocked=g.blocked - {action.line})
        case "offer_disconnection":
            return g._replace(notice=action.lines)
        case "accept_disconnection":
            return g._replace(gear=g.gear.union(g.notice), notice=())
        case "report_defect":
            return g._replace(gear=g.gear.union(action.lines))
        case "accept_reconnection":  # no world reconnects one of two
            return g._replace(gear=frozenset())
    return g
