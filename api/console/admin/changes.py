"""What an import would change, in the words that the administrator's forms use."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any, NamedTuple

from api.console.words import runs_of
from api.importing.load import Change, Loaded, value_in_words
from api.importing.table_kinds import TABLE_KINDS
from api.tables.columns import TableKind
from projections.wording.choices import choice
from projections.wording.times import length, short_date
from register.kernel.message import Message, Words, capital, joined, say
from register.section.instruments import INSTRUMENTS

_NO_COLUMN = {"lines": say("Running lines"), "tokens": say("Tokens installed")}


class KindOfChanges(NamedTuple):
    kind: TableKind
    new: list[Change]
    amended: list[Change]
    unchanged: int

    @property
    def stated(self) -> list[str]:
        """The fields that any new one has, other than its id."""
        return list(dict.fromkeys(name for each in self.new for name in each.fields if name not in ("id", "code")))

    def title(self, name: str) -> Message:
        return capital(column.title) if (column := self.kind.column(name)) else _NO_COLUMN[name]

    @staticmethod
    def words(name: str, value: Any) -> Words:
        """Dates and times are spelt out, since this is where a misreading of them is caught."""
        match name, value:
            case _, date():
                return short_date(value)
            case "running_minutes" | "time_release_seconds", int():
                return length(timedelta(**{name.rpartition("_")[2]: value}))
            case "length_km", float():
                return say("{number} km", number=f"{value:g}")
            case "role", _:
                return capital(choice(value))
            case "instrument", _:
                return capital(INSTRUMENTS[value].title)
            case "tokens", dict():
                return joined((joined([code, runs_of(some)], ": ") for code, some in value.items()), "; ")
            case _, str():
                return str(value)
            case _, tuple() if value:
                return joined((KindOfChanges.words(name, each) for each in value), ", ")
        return value_in_words(value)


def changes_by_kind(loaded: Loaded) -> Iterator[KindOfChanges]:
    for kind in TABLE_KINDS:
        own = [change for change in loaded.changes if change.kind == kind.name]
        if (unchanged := loaded.counts[kind.name, "unchanged"]) or own:
            new, amended = ([x for x in own if x.outcome == outcome] for outcome in ("new", "amended"))
            yield KindOfChanges(kind, new, amended, unchanged)
