"""One station, as one person sees it at one moment."""

from dataclasses import dataclass
from datetime import datetime

from api.console import session
from api.web.context import service
from register.application import access
from register.application.access import Viewer
from register.application.draft import Draft
from register.application.junction import as_seen_from
from register.section.model.state import Section
from register.staff import Staff
from register.station.state import Station


@dataclass(frozen=True)
class Post:
    staff: Staff
    station: Station
    sections: list[Section]  # each knowing what lies around it
    viewer: Viewer
    names: dict[str, str]  # of the stations, by code
    people: dict[str, str]  # the names of those on duty or about to be, by id
    now: datetime

    @property
    def on_duty(self) -> bool:
        return self.station.on_duty == self.staff.id

    @property
    def maintains(self) -> bool:
        return self.staff.role == "maintainer"

    @property
    def versions(self) -> list[int]:
        return [self.station.version, *(section.version for section in self.sections)]


def post_at(code: str) -> Post:
    def work(draft: Draft, staff: Staff) -> Post:
        access.require_role(staff, "station_master", "maintainer")
        station = draft.station(code)
        access.require_posting(staff, code)
        sections = [as_seen_from(draft, draft.section(each), [code], draft.now) for each in station.sections]
        names = {end: draft.station(end).name for section in sections for end in section.layout.stations}
        ids = filter(None, (station.on_duty, station.handover.to if station.handover else None))
        people = {each: draft.staff(each).name for each in ids}
        return Post(staff, station, sections, access.station_viewer(staff, station), names, people, draft.now)

    return service().read(session.token(), work)
