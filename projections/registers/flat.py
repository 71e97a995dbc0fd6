"""A register's JSON rows, flattened for a spreadsheet."""

from projections.registers.fold import ROUTINE_SIGNALS
from projections.registers.listing import Listing
from projections.registers.views import TIMES, Json
from register.kernel.message import say

_RETRACTED = say("Entry {entry}: {text} Struck through by {name} ({by}) at {at}: {reason}")
_ANSWERS = ("sent", "acknowledged")
_ADDED_COLUMNS = ("printed_serial",)  # they go last, so that the first release's columns keep their places
REGISTER_COLUMNS = (
    *("date", "time", "kind", "row", "line", "train", "category", "description", "direction", "from", "to"),
    *("pn", "token", "ticket", "form", *TIMES, "outcome"),
    *(f"{code}_{answer}" for code in ROUTINE_SIGNALS for answer in _ANSWERS),
    *("red", "remarks", "flags", "corrections", "events", "unconfirmed", "retracted", "running_line"),
)
RUN_COLUMNS = (
    "section",
    "row",
    "train",
    "category",
    "line",
    "from",
    "to",
    "entered",
    "arrived",
    "returned",
    "outcome",
    "red",
)


def listing_columns(listing: Listing) -> list[str]:
    names = ["date", *(field.name for field in listing.fields), "red", "corrections", "events"]
    return sorted(names, key=_ADDED_COLUMNS.__contains__)


def flat(row: Json) -> Json:
    cells: Json = {name: _pairs(value) if isinstance(value, dict) else value for name, value in row.items()}
    for signal in row.get("signals", ()):
        for answer in _ANSWERS:
            cells.setdefault(f"{signal['code']}_{answer}", []).extend(filter(None, [signal[answer]]))
    cells["corrections"] = "; ".join(map(_correction, row.get("corrections", ())))
    cells["retracted"] = "; ".join(str(_RETRACTED.given(**each)) for each in row.get("retracted", ()))
    return cells


def _pairs(value: Json) -> str:
    return ", ".join(f"{name} {each}" for name, each in value.items())


def _correction(strike: Json) -> str:
    words = say("Entry {entry}: {field} was {was}, corrected to {value} by {name} ({by}) at {at}: {reason}")
    return str(words.given(**strike))
