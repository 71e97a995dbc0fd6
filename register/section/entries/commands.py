"""What a station may send about the register itself. X sends the train and Y receives it."""

from dataclasses import dataclass

from register.kernel.message import say
from register.kernel.vocabulary import CorrectableField, Serial, Text
from register.section.model.commands import Action


@dataclass(frozen=True)
class Note(Action, type="note", title=say("The note cannot be made")):
    """A remark in the register."""

    KNOWN_BY = "own"

    text: Text
    red: bool = False


@dataclass(frozen=True)
class Correct(Action, type="correct", title=say("The entry cannot be corrected")):
    """Strikes through one field of the entry with that version. A time's `value` is ISO 8601."""

    KNOWN_BY = "own"

    entry: Serial
    field: CorrectableField
    value: Text
    reason: Text


@dataclass(frozen=True)
class Retract(Action, type="retract", title=say("The entry cannot be retracted")):
    """Strikes through a wrong tap, with this station's later entries for the same train or block."""

    KNOWN_BY = "own"

    entry: Serial
    reason: Text
