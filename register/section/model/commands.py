"""What actions on a block section share. A rule names the narrowest of these that has the fields that it reads."""

from dataclasses import KW_ONLY, dataclass
from typing import ClassVar, Literal, Self

from register.kernel.command import Command, added
from register.kernel.immutable import built
from register.kernel.vocabulary import PrintedSerial, TrainNumber


@dataclass(frozen=True)
class Action(Command):
    """Any action on a block section. With `heard`, it is the other end's step, recorded on the caller's word."""

    # A step known by `sight` cannot be heard, so it is presumed. An `own` one is about the caller's own register.
    KNOWN_BY: ClassVar[Literal["telephone", "sight", "own"]] = "telephone"

    _: KW_ONLY
    heard: bool | None = added()


@dataclass(frozen=True)
class TrainAction(Action):
    train: TrainNumber

    @property
    def named_train(self) -> str:
        return self.train


class LineAction(Action):
    """On double line, `from` confines it to the line from that station."""

    from_: str | None


@dataclass(frozen=True)
class FormAction(Action):
    """It may make out a form. Most must be printed ones (SR 5.07), so it can bear that serial beside ours."""

    _: KW_ONLY
    printed_serial: PrintedSerial | None = added()


class GivingAction(Action):
    """The caller gives a Private Number, which is drawn from the station's sheet if it is left out."""

    pn: int | None

    def with_pn(self, pn: int) -> Self:
        return built(type(self), vars(self) | {"pn": pn})
