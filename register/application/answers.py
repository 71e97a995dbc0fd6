"""What a request is answered with: a receipt, or a refusal."""

from dataclasses import dataclass
from datetime import datetime

from register.kernel.event import Violation
from register.kernel.message import Message, joined, say


@dataclass(frozen=True)
class Receipt:
    """One accepted action."""

    version: int  # of the section or station, after the action and its consequences
    entry: int  # the version of the action's own event, which a correction names
    at: datetime
    recorded_at: datetime
    pn: int | None = None
    ticket: int | None = None  # the serial number of a ticket, written authority or caution order
    caution: int | None = None
    block: int | None = None
    restriction: int | None = None
    mistimed: bool = False
    open_blocks: tuple[Message, ...] = ()  # at a change of duty
    at_station: tuple[Message, ...] = ()  # and what then stands on the running lines, or is out of order


@dataclass(frozen=True)
class Refusal:
    """The rules said no. The refusal itself has been drafted as an event."""

    title: Message
    violations: tuple[Violation, ...]
    index: int | None = None  # which action of a batch
    unprotected: tuple[str, ...] = ()  # the steps that protect the line, and fell with their batch

    @property
    def detail(self) -> Message:
        sentences = [violation.message for violation in self.violations]
        if self.index is not None:
            sentences.append(say("Nothing in this batch was recorded."))
        sentences += [
            say("Send `{step}` again by itself: it protects the line.", step=step) for step in self.unprotected
        ]
        return joined(sentences)
