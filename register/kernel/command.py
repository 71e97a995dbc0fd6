"""What every command has in common. The annotations are the one definition of each request body."""

from dataclasses import dataclass, field, fields
from datetime import date, datetime
from functools import cache
from typing import Any, ClassVar, cast

from register.kernel.message import Message
from register.kernel.vocabulary import Role


def added() -> Any:
    """The default of a field that a command gained after it was released: see `Command.fingerprint`."""
    return field(default=None, metadata={"added": True})


@dataclass(frozen=True)
class Command:
    """A request to record one action. A field that ends in `_` has no underscore in JSON."""

    TYPE: ClassVar[str]
    TITLE: ClassVar[Message]  # heads its refusal
    ROLES: ClassVar[tuple[Role, ...]] = ("station_master",)

    at: datetime | None = field(default=None, kw_only=True)

    def __init_subclass__(cls, type: str | None = None, title: Message | None = None) -> None:
        """A class with no `type` only gathers what several commands share."""
        if type and title:
            cls.TYPE, cls.TITLE = type, title

    @property
    def step(self) -> str:
        """The name of its row in a table of steps, such as `handle tgt`."""
        return self.TYPE

    @property
    def protective(self) -> bool:
        """Whether it only protects the line, and so is recorded whatever its time or author's certificate."""
        return False

    @property
    def named_train(self) -> str | None:
        return None

    def fingerprint(self) -> dict[str, Any]:
        """What tells a retry from another request. It is as it was before an upgrade, so a retry can span one."""
        later = _added(cast(type, type(self)))
        return {name: value for name, value in vars(self).items() if value is not None or name not in later}

    def as_json(self) -> dict[str, Any]:
        """The request body that would give this command."""
        given = {name.rstrip("_"): _plain(value) for name, value in vars(self).items() if value is not None}
        return {"type": self.TYPE, **given}


@cache
def _added(kind: type) -> frozenset[str]:
    return frozenset(each.name for each in fields(kind) if each.metadata.get("added"))


def _plain(value: object) -> object:
    if isinstance(value, date):
        return value.isoformat()
    return list(value) if isinstance(value, tuple) else value
