"""The columns of each kind of file."""

import re
from datetime import date
from typing import get_args

from api.tables import values
from api.tables.table import Column, TableKind
from register.kernel.vocabulary import Role
from register.section.instruments import INSTRUMENTS

NONE = ("none", "never")  # a blank cell says nothing, so clearing a list or a date takes a word
instrument = values.one_of(
    *INSTRUMENTS,
    also={each.title.key: name for name, each in INSTRUMENTS.items()}
    | {f"Neale's {kind}{word}": f"neale_{kind}" for kind in ("ball", "tablet") for word in ("", " token")},
)
_STATION_MASTERS = ("SM", "ASM", "assistant station master", "SS", "Dy SS", "station superintendent")
_role = values.one_of(
    *get_args(Role), also=dict.fromkeys(_STATION_MASTERS, "station_master") | {"administrator": "admin"}
)
kilometres = values.measured(values.decimal, "km")


def _stations(cell: str) -> list[str]:
    return [] if cell.lower() in NONE else list(dict.fromkeys(values.codes(cell)))


def _expiry(cell: str) -> str | None:
    return None if cell.lower() in NONE else date.isoformat(values.day(cell))


def _ends(cell: str) -> list[str]:
    return values.codes(re.sub("[-–—]", " ", cell))


def _token_numbers(cell: str) -> list[int]:
    numbers: list[int] = []
    for part in values.several(re.sub(r" ?(-|–|to) ?", "-", cell.lower())):
        if not (run := re.fullmatch(r"(\d{1,4})(?:-(\d{1,4}))?", part)) or int(run[1]) > int(run[2] or run[1]):
            raise ValueError("is not a list of tokens. Write it as in 1 to 18, or 1 2 5.")
        numbers += range(int(run[1]), int(run[2] or run[1]) + 1)
    return numbers


def _running_lines(cell: str) -> list[str]:
    if cell.isdigit() and cell != "1":
        raise ValueError("could be a count of lines. Name each of them, as in 1, 2, 3.")
    if cell.lower() in NONE:
        return []
    return cell.split() if re.fullmatch(r"[\d ]+", cell) else [x.strip() for x in re.split("[,;|]", cell) if x.strip()]


def _gates(cell: str) -> list[dict[str, str]]:
    if cell.lower() in NONE:
        return []
    gates = [re.fullmatch(r"(\S+?) ?(?:@|:| at ) ?(\w+)", each.strip()) for each in re.split("[,;|]", cell) if each]
    if not all(gates):
        raise ValueError("is not a list of gates. Give each with the station that holds its telephone: 12 at AKE.")
    return [{"gate": gate[1], "station": gate[2].upper()} for gate in gates if gate]


STATIONS = TableKind(
    "stations",
    (
        Column("code", values.code, ("station code", "stn code")),
        Column("name", values.text, ("station name", "stn name", "station", "name_en", "english name")),
        Column(
            "local_name", values.text, ("name_hi", "name_te", "hindi name", "telugu name", "name hindi", "name telugu")
        ),
        Column("running_lines", _running_lines, ("line names",)),
        Column("on_paper", values.flag),
    ),
    needs=(("code", "name"),),
)

SECTIONS = TableKind(
    "sections",
    (
        Column("from", values.code, ("from station", "first station", "station 1", "station a")),
        Column("to", values.code, ("to station", "second station", "station 2", "station b")),
        Column("stations", _ends),
        Column("instrument", instrument, ("block instrument", "instrument type")),
        Column("id", values.identifier, ("section id",)),
        Column("running_minutes", values.measured(values.whole, "min", "minute"), ("running time",)),
        Column("time_release_seconds", values.measured(values.whole, "s", "sec", "second"), ("time release",)),
        Column("slip_sidings", _stations, ("slip siding",)),
        Column("catch_sidings", _stations, ("catch siding",)),
        Column("tokens_from", _token_numbers),
        Column("tokens_to", _token_numbers),
        Column("token_class", values.code),
        Column("controlled", values.flag),
        Column("gates", _gates),
        Column("evaluator", values.code),
        Column("length_km", kilometres, ("km",)),
        Column("closed", values.flag),
    ),
    needs=(("from", "to", "instrument"), ("stations", "instrument")),
)

STAFF = TableKind(
    "staff",
    (
        Column("id", values.identifier, ("staff id", "staff no", "employee id", "employee no", "emp id", "emp no")),
        Column("name", values.text, ("staff name", "employee name", "full name")),
        Column("role", _role),
        Column("stations", _stations, ("station", "station code", "postings", "posting", "posted at")),
        Column(
            "competency_expires",
            _expiry,
            (
                "competency expiry",
                "competency valid until",
                "competency valid upto",
                "competency",
                "certificate expires",
                "valid until",
                "valid upto",
                "expiry date",
                "expiry",
                "expires",
            ),
            values.order_in_doubt,
        ),
    ),
    needs=(("id", "name", "role"),),
)

TABLE_KINDS = (STATIONS, SECTIONS, STAFF)  # in the order in which they must be recorded
