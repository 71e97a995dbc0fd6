"""The trains that are due."""

from datetime import datetime

from flask import Response
from marshmallow import Schema

from api.rest.answers import DATE, STRING, TIME, array, nullable, record
from api.rest.routes import Routes, query_of
from api.schemas.fields import Date
from api.web.context import reply, service, token
from projections.due import due_trains
from register.application.access import AUDITORS, require_posting, require_role
from register.application.draft import Draft
from register.staff import Staff

routes = Routes("timetable", "The trains that are due, by the imported timetable")
blueprint = routes.blueprint

_WHEN = nullable(TIME)
_DUE = record(train=STRING, name=nullable(STRING), category=STRING, arrival=_WHEN, departure=_WHEN, ask_at=_WHEN)


class DueQuery(Schema):
    date = Date(metadata={"description": "By default, today"})


@routes.get("/stations/<code>/due", record(date=DATE, trains=array(_DUE)), DueQuery)
def read_due(code: str) -> Response:
    """List the trains booked to arrive or start on a day (staff posted there, supervisor, investigator)

    They are in time order. `arrival` is null where a train starts, and `departure` where it ends. `ask_at` is when to
    ask Line Clear for it (BWM A 3.10). That is advice, and never a ground for refusal.
    """

    def admit(draft: Draft, staff: Staff) -> None:
        draft.station(code)
        require_role(staff, "station_master", "maintainer", *AUDITORS)
        if staff.role not in AUDITORS:
            require_posting(staff, code)

    service().read(token(), admit)
    stored = service().record
    day = query_of(DueQuery).get("date") or stored.day_of(stored.clock())
    trains = [
        {name: value.isoformat() if isinstance(value, datetime) else value for name, value in due._asdict().items()}
        for due in due_trains(stored, code, day)
    ]
    return reply({"date": day.isoformat(), "trains": trains})
