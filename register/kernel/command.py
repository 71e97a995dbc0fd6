"""What every command has in common. The annotations are the one definition of each request body."""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, ClassVar

from register.kernel.vocabulary import PnPurpose, Role


@dataclass(frozen=True)
class Command:
    """A request to record one action. A field that ends in `_` has no underscore in JSON."""

    TYPE: ClassVar[str]
    TITLE: ClassVar[str]  # heads its refusal
    ROLES: ClassVar[tuple[Role, ...]] = ("station_master",)
    # Set where the caller gives a Private Number in `pn`, which is drawn when it is left out.
    GIVES_PN: ClassVar[PnPurpose | None] = None

    at: datetime | None = field(default=None, kw_only=True)

    @property
    def step(self) -> str:
        """The name of its row in an instrument's table of steps, such as `handle tgt`."""
        return self.TYPE

    @property
    def protective(self) -> bool:
        """Whether it only protects the line, and so is recorded whatever its time or author's certificate."""
        return False

    @property
    def named_train(self) -> str | None:
        return getattr(self, "train", None)

    def as_json(self) -> dict[str, Any]:
        """The request body that would give this command."""
        given = {name.rstrip("_"): _plain(value) for name, value in vars(self).items() if value is not None}
        return {"type": self.TYPE, **given}


def _plain(value: object) -> object:
    if isinstance(value, date):
        return value.isoformat()
    return list(value) if isinstance(value, tuple) else value
