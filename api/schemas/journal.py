"""A journal's body. A bad entry is answered for by itself, and never holds up the others."""

from collections.abc import Mapping
from typing import Annotated, Any

from marshmallow import ValidationError, fields

from api.schemas.bodies import field_for, parse_command
from api.service import Sent
from register.application.journal import MOST_ENTRIES
from register.application.stating import JournalEntry
from register.catalogue.commands import ACTIONS, DUTY_ACTIONS, STATION_ACTIONS
from register.kernel.errors import Invalid
from register.kernel.message import say
from register.kernel.vocabulary import Limits, SectionId
from register.section.model.commands import Action
from register.station.commands import StationAction
from register.station.duty.commands import DutyAction

EntryId = Annotated[str, Limits(1, 255, figures=True)]
KINDS: dict[str, type[Action | StationAction | DutyAction]] = {**ACTIONS, **STATION_ACTIONS, **DUTY_ACTIONS}
_ID, _SECTION = field_for(EntryId), field_for(SectionId)


def parse_journal(body: Any) -> list[Sent]:
    if not isinstance(body, Mapping):
        raise Invalid("body", say("It must be a JSON object."))
    if unknown := sorted(body.keys() - {"entries"}):
        raise Invalid(unknown[0][:100], say("Unknown field."))
    if not isinstance(entries := body.get("entries"), list) or len(entries) > MOST_ENTRIES:
        raise Invalid("entries", say("It must be a list of at most {most} actions.", most=MOST_ENTRIES))
    return list(map(parse_entry, entries))


def parse_entry(data: Any) -> Sent:
    id = None
    try:
        if not isinstance(data, Mapping):
            raise Invalid("body", say("An action must be a JSON object."))
        _checked("id", _ID, data.get("id"))
        id, section = data["id"], data.get("section")
        action = parse_command(KINDS, {name: data[name] for name in data.keys() - {"id", "section"}})
        if action.at is None:
            raise Invalid("at", say("Say when it happened."))
        if not isinstance(action, Action) and section is not None:
            raise Invalid("section", say("A change of duty, or an action at the station, belongs to no section."))
        return Sent(
            id, JournalEntry(action, _checked("section", _SECTION, section) if isinstance(action, Action) else None)
        )
    except Invalid as error:
        return Sent(id, error)


def _checked(name: str, field: fields.Field[Any], value: Any) -> str:
    if value is None:
        raise Invalid(name, say("Missing data for required field."))
    try:
        return str(field.deserialize(value))
    except ValidationError as error:
        raise Invalid(name, str(error.messages[0])) from None
