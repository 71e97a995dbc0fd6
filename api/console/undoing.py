"""The tap that would undo the one just recorded, if the rules allow any."""

from collections.abc import Sequence

from flask import url_for

from api.console import session
from api.console.corrections import events_of
from api.console.forms import Json
from api.web.context import service
from register.application.actions import act_across
from register.application.answers import Refusal
from register.catalogue import commands as do
from register.kernel.errors import Forbidden, Invalid
from register.kernel.event import row_of
from register.station.commands import StationAction
from register.station.state import Station


def retraction(made: Sequence[tuple[str, Json]]) -> Json | None:
    """`made` is each step's section and receipt. Retracting a row's first entry strikes through its later ones."""
    reason, firsts = "A wrong tap, undone at the desk", dict[object, tuple[str, do.Retract]]()
    for section_id, receipt in made:
        for event in events_of(service().record, section_id, [receipt["entry"]]):
            row = row_of(event.fact) or -receipt["entry"]
            firsts.setdefault((section_id, row), (section_id, do.Retract(receipt["entry"], reason)))
    steps = list(reversed(firsts.values()))
    try:  # on a draft that is thrown away
        trial = service().read(session.token(), lambda draft, by: act_across(draft, by, [(x, [y]) for x, y in steps]))
    except (Forbidden, Invalid):
        return None
    plan = [action.as_json() | {"section": section_id} for section_id, action in steps]
    return None if isinstance(trial, Refusal) else {"url": url_for(".act", section_id=made[0][0]), "plan": plan}


def inverse(before: Station, action: StationAction, receipt: Json) -> Json | None:
    """A notice or a defect has none: it is ended in its own way."""
    train = action.train.upper() if isinstance(action, do.PlaceTrain | do.RemoveTrain) else None
    stood = next((x for x in before.standing if x.train.upper() == train), None)
    was = next((x for x in before.restrictions if x.serial == receipt.get("restriction")), None)
    back: StationAction
    match action:
        case do.PlaceTrain() | do.RemoveTrain() if stood and stood.line:
            back = do.PlaceTrain(stood.train, stood.line, stood.category)
        case do.PlaceTrain() if not stood:
            back = do.RemoveTrain(action.train)
        case do.BlockLine() if not was:
            back = do.ClearLine(action.line, restriction=receipt["restriction"])
        case do.ClearLine() if was:
            back = do.BlockLine(action.line, was.reason)
        case _:
            return None
    return {"url": url_for(".act_at_station", code=before.code), "plan": [back.as_json()]}
