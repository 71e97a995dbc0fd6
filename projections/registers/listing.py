"""A plain register: columns and rows, which come out alike as JSON, CSV and print."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from projections.registers.entries import Entry, Strike, Written
from projections.registers.views import Json, correction_view, plain_value
from register.kernel.message import Words, say


class Field(NamedTuple):
    name: str
    heading: Words  # empty for one that is not printed
    width: float = 40  # its share of the printed page; 70 or more is for prose
    is_code: bool = False  # printed as the words for that choice


@dataclass
class Item:
    day: date
    values: dict[str, Any]
    events: list[int] = field(default_factory=list)
    red: bool = False
    ruled: bool = False  # it closes its day

    @property
    def corrections(self) -> list[Strike]:
        written = (value for value in self.values.values() if isinstance(value, Written))
        return sorted({s.version: s for value in written for s in value.struck}.values(), key=lambda s: s.version)


@dataclass(frozen=True)
class Listing:
    fields: tuple[Field, ...]
    items: list[Item]
    summary: Json = field(default_factory=dict)
    above: Words = ""  # the summary in words
    below: Words = ""

    def rows(self) -> list[Json]:
        return [
            {
                "date": item.day.isoformat(),
                **{each.name: plain_value(item.values.get(each.name)) for each in self.fields},
                "red": item.red,
                "corrections": [correction_view(strike) for strike in item.corrections],
                "events": item.events,
            }
            for item in self.items
        ]


AUTHOR = (Field("by", ""), Field("name", say("Entered by"), 70))


def entered(entry: Entry, red: bool = False, **values: Any) -> Item:
    """A row for one entry, with its time, train and author."""
    common = {
        "time": entry.time,
        "train": entry.train,
        "by": entry.event.by,
        "name": say("Presumed") if entry.event.presumed else entry.author,
    }
    return Item(entry.day, common | values, entry.versions, red)
