"""From the designations that an office writes to roles, and from its names for instruments to ours."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import get_args

from api.tables import values
from api.tables.columns import Column, Way
from api.tables.grid import shown
from api.tables.values import Dropped, Unfit
from api.tables.words import words
from register.kernel.message import joined, say
from register.kernel.vocabulary import Role
from register.section.instruments import INSTRUMENTS

ROLES: tuple[str, ...] = get_args(Role)
_named_role = values.one_of(*ROLES, also={"administrator": "admin"})
_GRADE = r"(senior|sr|junior|jr|deputy|dy|assistant|asstt?|chief|ch|relieving|rg|lr|offg|officiating|cabin)*"
_AFTER = r"(rg|lr|ic|incharge|relieving|reliever|restgiver|leavereserve|(gr|grade)?(i{1,3}|[123]))*"
_SIGNAL = "(sig|signal|signals|signalling|st|sandt)"
# No designation makes an administrator or an investigator.
_DESIGNATIONS = {
    "station_master": "a?sm|casm|ss|smr|(station|stn)(master|manager|superintendent|supdt|supt)",
    "maintainer": f"[em]sm|(electrical|mechanical)?{_SIGNAL}(maintainer|technician|tech|inspector)"
    f"|(technician|tech|sse|se|je|mcm)(gr|grade)?(i{{1,3}}|[123])?{_SIGNAL}",
    "supervisor": "ti|(traffic|transportation)inspector|[ad]om|dso|(divisional)?(operations?|operating)manager",
    "": "(points(wo)?man|pman)[ab]?|pm[ab]|gateman|gatekeeper|(traffic)?porter|tokenporter|leverman|cabinman|shuntman"
    "|shuntingmaster|guard|trainmanager|a?lp|locopilot|safaiwala|(booking|commercial|trains?)?clerk"
    "|track(man|maintainer)|keyman|peon|khalasi|helper",
}
_IN_HINDI = {
    "station_master": "स्टेशन (मास्टर|अधीक्षक|प्रबंधक|प्रबन्धक)",
    "maintainer": r"(सिग्नल|सिगनल|संकेत) अनुरक्षक|^अनुरक्षक[\x00-\x7f]*$",
    "supervisor": r"यातायात निरीक्षक|^पर्यवेक्षक[\x00-\x7f]*$",
    "": "का[ंँ]टेवाला|(ट्रैक|रेलपथ) अनुरक्षक",
}
_NO_ROLE = Dropped(say("Left out, since the designation has no part in the register: {rows}."), whole_row=True)


def role(cell: str) -> str | Dropped:
    """As in SM, Dy.SS, SM (RG), SM/AKE or स्टेशन मास्टर / Station Master. All that it names must be one role."""
    try:
        return _named_role(cell)
    except Unfit:
        pass
    latin = re.sub(r"[^\x00-\x7f]", "", cell).strip(" /")
    parts = [latin] if _role_of(latin) is not None else re.split(r"[/(,]| - | cum ", latin)
    found = {each for each in map(_role_of, [*parts, "".join(parts[:2])]) if each is not None}
    first = next((part for part in parts if not re.fullmatch(_GRADE, values.key(part)[:60])), "")
    if _role_of(first) is None and _role_of("".join(parts[:2])) is None:
        found.clear()  # "Steno/Sr.DOM" is not the officer
    elif found == {"station_master"} and re.search(r"\bcomm(l|ercial)\b", latin, re.IGNORECASE):
        return _NO_ROLE
    found |= {name for name, pattern in _IN_HINDI.items() if re.search(pattern, cell)}
    if len(found) != 1:
        sentence = say("{cell} is not a known designation, nor one of: {names}.")
        raise Unfit(cell, sentence, names=", ".join(ROLES))
    return found.pop() or _NO_ROLE


def _role_of(designation: str) -> str | None:
    key = values.key(designation)[:60]
    return next((name for name, each in _DESIGNATIONS.items() if re.fullmatch(f"{_GRADE}({each}){_AFTER}", key)), None)


class Designation(Column):
    def way(self, heading: str, cells: Sequence[str], unit: str | None) -> Way:
        """It says which designations were given a role other than the station master's."""
        taken = []
        for cell in list(dict.fromkeys(cells))[:100]:
            with suppress(Unfit):
                name = role(cell)
                if name in ("maintainer", "supervisor") and values.key(cell) != name:
                    taken.append(say("{designation} is read as `{role}`.", designation=shown(cell), role=str(name)))
        return Way(role, notice=joined(taken))


_named_instrument = values.one_of(*INSTRUMENTS, also={each.title.key: name for name, each in INSTRUMENTS.items()})
_MAKES = {
    "neale_ball": "ball|nbt",
    "neale_tablet": "tablet|ntt",
    "daido": "daido|diado|handle|डायडो",
    "push_button": "push ?button|kyosan|ptj|pb|podanur",
    "sge": "sge|lock (and |& )?block",
}


def instrument(cell: str) -> str:
    """Words such as "tokenless" or "block panel" alone fit several instruments, and are not guessed at."""
    try:
        return _named_instrument(cell)
    except Unfit:
        text, found = re.sub(r"[-_.]", " ", cell.lower()), words(re.sub(r"\b([SD])/L\b", r"\1L", cell.upper()))
        names = {name for name, pattern in _MAKES.items() if re.search(rf"(?<!\w)({pattern})(?![a-z])", text)}
        single, double = found & {"single", "sl", "इकहरी", "एकल"}, found & {"double", "dl", "दोहरी"}
        if found & {"panel", "पैनल", "bpac", "ufsbi"}:
            names |= {"panel_single"} if single else {"panel"} if double else set(INSTRUMENTS)
        if len(names) != 1 or (single if INSTRUMENTS[min(names)].double_line else double):
            raise
        return names.pop()
