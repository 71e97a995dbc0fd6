"""From what is typed into the inbox's or the trends' form to a search. Stations and people go by name as well."""

from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

from flask import request, url_for
from marshmallow import Schema

from api.schemas import checks
from api.schemas.bodies import load
from api.schemas.fields import Date, Text
from api.web.context import service
from projections.findings.finding import KINDS, SEVERITIES
from projections.findings.search import Search
from projections.findings.trends import GROUPINGS
from projections.wording.choices import choice
from register.kernel.errors import Invalid, NotFound, RegisterError
from register.kernel.message import Words, capital, joined, say
from register.staff import Staff

MOST_CHOICES = 20
# A reviewed finding that has since grown needs reading again, so it is back among the open ones.
_TABS: dict[str, Any] = {
    "open": ("open", "changed"),
    "acknowledged": ("acknowledged",),
    "closed": ("closed",),
    "all": (),
}
_ON_BOTH = ("first", "last", "station", "severity", "code")
_LABELS = {"from": say("First day"), "to": say("Last day")}


class _Form(Schema):
    first = Date(data_key="from")
    last = Date(data_key="to")
    severity = Text(validate=checks.one_of(SEVERITIES))
    code = Text(validate=checks.one_of(KINDS))
    status = Text(validate=checks.one_of(_TABS))
    compare = Text(validate=checks.one_of([each for each in GROUPINGS if each != "week"]))
    train, person, station, after = Text(), Text(), Text(), Text()
    by, at_station, section = Text(), Text(), Text()  # from links, which give the id or the code


class Fault(NamedTuple):
    words: Words
    choices: Sequence[tuple[Words, str]] = ()  # each with its address


class Ambiguous(NotFound):
    def __init__(self, count: int, typed: str, choices: Sequence[tuple[Words, str]]) -> None:
        words = say("{count} match “{typed}”. Choose one, or type more of the name.", count=count, typed=typed)
        super().__init__(words)
        self.choices = choices


def asked() -> dict[str, str]:
    """The fields that were filled in."""
    return {name: text.strip() for name, text in request.args.items() if text.strip()}


def link(endpoint: str | None = None, **changes: Any) -> str:
    """The same search from its first page, with these changes. None drops a field."""
    known = {field.data_key or name for name, field in _Form().fields.items()} - {"after"}
    kept: dict[str, Any] = {name: text for name, text in asked().items() if name in known}
    return url_for(endpoint or str(request.endpoint), **kept | changes)


def wanted(fields: Sequence[str], status: str, first: date | None = None, last: date | None = None) -> Search:
    """From the page's `fields`, with the other arguments as defaults. Raises Invalid, NotFound or Ambiguous."""
    form: dict[str, Any] = {"status": status, "first": first, "last": last} | load(
        _Form(only=(*_ON_BOTH, *fields)), asked()
    )
    plain = {name: form[name] for name in ("severity", "code", "train", "section", "at_station") if name in form}
    author = _person(form["person"]).id if "person" in form else form.get("by")
    return Search(
        form["first"],
        form["last"],
        station=station_code(form["station"]) if "station" in form else None,
        by=(author,) if author else (),
        status=_TABS[form["status"]],
        **plain,
    )


def station_code(typed: str) -> str:
    lists = service().directory.lists()
    if typed.upper() in lists.stations:
        return typed.upper()
    found = lists.stations_by_code.search(typed)
    if not found:
        raise NotFound(say("There is no station {station}.", station=typed))
    if found[1:]:
        raise Ambiguous(len(found), typed, [(f"{x.code} {x.name}", link(station=x.code)) for x in found[:MOST_CHOICES]])
    return found[0].code


def _person(typed: str) -> Staff:
    lists = service().directory.lists()
    found = [lists.staff[typed]] if typed in lists.staff else lists.staff_by_name.search(typed)
    if not found:
        raise NotFound(say("Nobody on the staff matches “{typed}”.", typed=typed))
    if found[1:]:
        raise Ambiguous(len(found), typed, [(_told(x), link(person=None, by=x.id)) for x in found[:MOST_CHOICES]])
    return found[0]


def _told(person: Staff) -> Words:
    """Enough to tell namesakes apart."""
    return joined([person.name, choice(person.role), joined(person.stations[:4], ", "), person.id], " · ")


def narrowed(search: Search) -> dict[str, Words]:
    """In words, each field that only a link can set."""
    lists, fields = service().directory.lists(), dict[str, Words]()
    if "by" in asked() and "person" not in asked():
        fields["by"] = person.name if (person := lists.staff.get(search.by[0])) else search.by[0]
    if station := lists.stations.get(search.at_station or ""):
        fields["at_station"] = say("Counted at {code} {name}", code=station.code, name=station.name)
    if search.section:
        fields["section"] = say("Section {section}", section=search.section)
    return fields


def fault_of(error: RegisterError) -> tuple[Fault, int]:
    """To show beside what was typed, with the page's status."""
    if isinstance(error, Ambiguous):
        return Fault(str(error), error.choices), 200
    if isinstance(error, Invalid):
        return Fault(joined([_LABELS.get(error.field, error.field), str(error)], ": ")), 422
    return Fault(str(error)), 404


def kinds_in_order() -> list[tuple[str, str]]:
    """Each kind's words and its code, in the order of the reader's alphabet."""
    return sorted((str(capital(choice(code))), code) for code in KINDS)
