"""The columns of each kind of file."""

import re

from api.importing import designations
from api.importing.competency import NONE, Expiry
from api.importing.names import LANGUAGES, LocalName, Name, StaffId
from api.tables import values
from api.tables.columns import LOOSE, Code, Column, TableKind
from api.tables.measures import Duration, Length
from api.tables.values import Unfit
from register.kernel.message import say


class _Stations(Column):
    def may_be(self, word: str) -> bool:
        """Whether there is such a station is seen later."""
        return word in ("NIL", "NA")


class _Postings(_Stations):
    def rank(self, heading: str, listed: int | None) -> int | None:
        """Beside "Station Code", a bare "Station" holds names."""
        return LOOSE if values.key(heading) == "station" else listed


def _stations(cell: str) -> list[str]:
    return [] if cell.lower() in NONE else list(dict.fromkeys(values.codes(cell)))


def _ends(cell: str) -> list[str]:
    return values.codes(re.sub("[-–—→]| to ", " ", cell))


def _token_numbers(cell: str) -> list[int]:
    numbers: list[int] = []
    for part in values.several(re.sub(r" ?(-|–|to) ?", "-", cell.lower())):
        if not (run := re.fullmatch(r"(\d{1,4})(?:-(\d{1,4}))?", part)) or int(run[1]) > int(run[2] or run[1]):
            raise Unfit(cell, say("{cell} is not a list of tokens. Write it as in 1 to 18, or 1 2 5."))
        numbers += range(int(run[1]), int(run[2] or run[1]) + 1)
    return numbers


def _running_lines(cell: str) -> list[str]:
    if re.fullmatch(r"\d+ ?(nos?\.?|lines|roads)?", cell, re.IGNORECASE) and cell != "1":
        raise Unfit(cell, say("{cell} could be a count of lines. Name each of them, as in 1, 2, 3."))
    if cell.lower() in NONE:
        return []
    lines: list[str] = []
    for name in cell.split() if re.fullmatch(r"[\d ]+", cell) else map(str.strip, re.split("[,;|&]| and ", cell)):
        run = re.fullmatch(r"(\d\d?) ?(?:to|[-–]) ?(\d\d?)", name, re.IGNORECASE)
        lines += (run and [str(each) for each in range(int(run[1]), int(run[2]) + 1)]) or [name]
    return list(filter(None, lines))


def _gates(cell: str) -> list[dict[str, str]]:
    if cell.lower() in NONE:
        return []
    gates = [re.fullmatch(r"(\S+?) ?(?:@|:| at ) ?(\w+)", each.strip()) for each in re.split("[,;|]", cell) if each]
    if not all(gates):
        raise Unfit(
            cell, say("{cell} is not a list of gates. Give each with the station that holds its telephone: 12 at AKE.")
        )
    return [{"gate": gate[1], "station": gate[2].upper()} for gate in gates if gate]


def _each(pattern: str, words: str) -> tuple[str, ...]:
    return tuple(pattern.format(word) for word in words.split())


_LOCAL = f"{LANGUAGES} local regional vernacular"
STATIONS = TableKind(
    "stations",
    say("stations"),
    (
        Code(
            "code",
            say("station code"),
            also=("station code", "stn code"),
            loosely=("alpha code", "station alpha code", "alphabetical code", "code name", "station abbreviation"),
        ),
        Name(
            "name",
            say("station name"),
            also=("station name", "stn name", "station", "name_en", "english name"),
            loosely=("station name english", "block station name", "block station", "full name", "station full name"),
        ),
        LocalName(
            "local_name",
            say("local name"),
            also=("name_hi", "name_te", "hindi name", "telugu name", "name hindi", "name telugu"),
            loosely=(
                *_each("station name {}", _LOCAL),
                *_each("name {}", _LOCAL),
                *_each("station {}", _LOCAL),
                *_each("{}", LANGUAGES),
                *_each("name {} language", "local regional"),
                *_each("station name {} language", "local regional"),
            ),
        ),
        Column("running_lines", say("running lines"), _running_lines, ("line names",), ("running line names",)),
        Column("on_paper", say("keeps a paper register"), values.flag),
    ),
    needs=(("code", "name"),),
)

SECTIONS = TableKind(
    "sections",
    say("block sections"),
    (
        Code(
            "from",
            say("first station"),
            also=("from station", "first station", "station 1", "station a"),
            loosely=("from station code", "from code", "block section from", "section from", "from block station"),
        ),
        Code(
            "to",
            say("second station"),
            also=("to station", "second station", "station 2", "station b"),
            loosely=("to station code", "to code", "block section to", "section to", "to block station"),
        ),
        Column(
            "stations",
            say("both stations"),
            _ends,
            loosely=("block section", "between stations", "between", "from to", "block section name", "section"),
            shape=r"\w{1,8}( to |\W{1,3})\w{1,8}|.*\([A-Z]{1,8}\)",
        ),
        Column(
            "instrument",
            say("block instrument"),
            designations.instrument,
            ("block instrument", "instrument type"),
            (
                "block instrument type",
                "block instrument provided",
                "instrument make",
                "type block working",
                "block type",
            ),
        ),
        Column("id", say("section id"), values.identifier, ("section id",)),
        Duration(
            "running_minutes",
            say("running time"),
            also=("running time",),
            unit="minutes",
            likely=range(90),
            phrases=(
                "running time",
                "running",
                "runtime",
                "travel time",
                "journey time",
                "transit time",
                "rt",
                "nrt",
                "time",
            ),
        ),
        Duration(
            "time_release_seconds",
            say("time release"),
            also=("time release",),
            unit="seconds",
            likely=range(30, 10**9),
            phrases=("release timer", "release delay", "release", "cancellation time", "timer", "delay"),
        ),
        _Stations("slip_sidings", say("slip sidings"), _stations, ("slip siding",), ("slip siding at",)),
        _Stations("catch_sidings", say("catch sidings"), _stations, ("catch siding",), ("catch siding at",)),
        Column("tokens_from", say("tokens at the first station"), _token_numbers),
        Column("tokens_to", say("tokens at the second station"), _token_numbers),
        Column("token_class", say("token class"), values.code, loosely=("token configuration",)),
        Column("controlled", say("controlled section"), values.flag),
        Column("gates", say("gates"), _gates),
        _Stations("evaluator", say("evaluator's station"), values.code),
        Length(
            "length_km",
            say("length"),
            also=("km",),
            loosely=tuple(
                f"{name} {unit}"
                for name in (
                    "length",
                    "section length",
                    "block section length",
                    "inter station distance",
                    "inter distance",
                    "distance",
                )
                for unit in ("km", "metres", "m", "")
            ),
        ),
        Column("closed", say("closed to traffic"), values.flag),
    ),
    needs=(("from", "to", "instrument"), ("stations", "instrument")),
)

STAFF = TableKind(
    "staff",
    say("staff"),
    (
        StaffId(
            "id",
            say("staff id"),
            values.identifier,
            ("staff id", "staff no", "employee id", "employee no", "emp id", "emp no"),
            (
                *("pf no", "pf", "pf account no", "pf ac no", "pf a c no", "provident fund no", "employee pf no"),
                *("employee code", "hrms id", "hrms no", "hrms", "hrms employee id", "ipas no", "ipas id", "id no"),
                *("nps no", "ticket no"),
            ),
            shape=r"\S*\d\S*|[\w.-]+",
        ),
        Name(
            "name",
            say("name"),
            also=("staff name", "employee name", "full name"),
            loosely=(
                *("employee name english", "name english", "name shri smt", "name s shri", "name s sri", "employee"),
                *("employee name s shri", "employee name s sri", "station master name", "sm name"),
            ),
        ),
        designations.Designation(
            "role", say("role or designation"), loosely=("designation", "present designation", "post", "post held")
        ),
        _Postings(
            "stations",
            say("stations of posting"),
            _stations,
            ("station", "station code", "postings", "posting", "posted at"),
            (
                *("station posting", "posting station code", "place posting", "present station", "working station"),
                *(
                    "working at",
                    "station working at",
                    "place working",
                    "place work",
                    "hq station",
                    "hq",
                    "headquarters",
                ),
            ),
        ),
        Expiry(
            "competency_expires",
            say("last day of competency"),
            also=("competency", "certificate expires", "valid until", "valid upto", "expiry date", "expiry", "expires"),
        ),
    ),
    needs=(("id", "name", "role"),),
)

TABLE_KINDS = (STATIONS, SECTIONS, STAFF)  # in the order in which they must be recorded
