"""An instrument's handles, buttons, switches, keys and counters: what is recorded, and what each fact changes."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from register.kernel.event import Reasoned
from register.kernel.immutable import replace
from register.kernel.vocabulary import Arrow, ButtonName, Counter, HandlePosition, KeyName
from register.section.model.changes import Source, toggled, with_end, with_train
from register.section.model.facts import ControlFact, OfLines, SectionFact
from register.section.model.state import Section


@dataclass(frozen=True)
class HandleTurned(ControlFact, topic="handle_turned"):
    position: HandlePosition
    galvanometer: Literal["left", "right"] | None = None

    def apply(self, s: Section, by: Source) -> Section:
        s = with_end(s, by.station, handle=self.position)
        return with_train(s, self.row, lambda m: replace(m, worked=True)) if s.movement(self.row) else s


@dataclass(frozen=True)
class ButtonPressed(ControlFact, OfLines, topic="button_pressed"):
    button: ButtonName
    arrow: Arrow | None = None
    held_until: datetime | None = None  # for a co-operation button
    lines: tuple[str, ...] = ()  # for a reset button

    def apply(self, s: Section, by: Source) -> Section:
        if self.button == "ackn":
            unheard = s.end(by.station).unheard - {self.arrow} if self.arrow else frozenset()
            return with_end(s, by.station, unheard=unheard)
        if self.button == "reset_coop":
            faults = [replace(x, cooperation_until=self.held_until) if x.line in self.lines else x for x in s.faults]
            return replace(s, faults=tuple(faults))
        if not (movement := s.movement(self.row)):
            return s
        if self.button == "tgt":
            return with_train(s, self.row, lambda m: replace(m, worked=True))
        if self.button == "line_closed":
            return with_train(s, self.row, lambda m: replace(m, line_closed_by=movement.line_closed_by | {by.station}))
        if self.button == "cancel":
            return with_train(
                s, self.row, lambda m: replace(m, cancelling=movement.place == "waiting", cooperation_until=None)
            )
        return with_train(s, self.row, lambda m: replace(m, cooperation_until=self.held_until))


@dataclass(frozen=True)
class SwitchTurned(ControlFact, topic="switch_turned"):
    switch: Literal["s1", "s2"]
    position: Literal["reversed", "normal"]

    def apply(self, s: Section, by: Source) -> Section:
        switches = toggled(s.end(by.station).switches_reversed, self.switch, self.position == "reversed")
        return with_end(s, by.station, switches_reversed=switches)


@dataclass(frozen=True)
class KeyMoved(ControlFact, Reasoned, topic="key_moved"):
    STANDS_ALONE = True
    key: KeyName
    position: Literal["in", "out"]
    reason: str | None = None

    def apply(self, s: Section, by: Source) -> Section:
        return with_end(s, by.station, keys_out=toggled(s.end(by.station).keys_out, self.key, self.position == "out"))


@dataclass(frozen=True)
class CounterStepped(ControlFact, topic="counter_stepped"):
    station: str
    counter: str
    reading: int

    def apply(self, s: Section, by: Source) -> Section:
        # It steps by one, even where an earlier stepping has since been written up or struck through.
        end = s.end(self.station)
        counters = dict(end.counters) | {self.counter: end.reading(self.counter) + 1}
        return with_train(
            with_end(s, self.station, counters=tuple(counters.items())), self.row, lambda m: replace(m, counted=True)
        )


@dataclass(frozen=True)
class CounterRead(SectionFact, topic="counter_read"):
    STANDS_ALONE = True

    counter: Counter
    reading: int
    was: int | None  # what the register had. None at the first reading, since a counter need not begin at nought

    def apply(self, s: Section, by: Source) -> Section:
        end = s.end(by.station)
        counters = tuple((dict(end.counters) | {self.counter: self.reading}).items())
        return with_end(s, by.station, counters=counters, counters_read=end.counters_read | {self.counter})
