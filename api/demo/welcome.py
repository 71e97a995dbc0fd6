"""What the demo prints once the day is worked."""

import shlex
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path

from api.demo import invented
from api.demo.line import ADMIN, INVESTIGATOR, MAINTAINER, SUPERVISOR, Line, station_master
from api.demo.run import Plan
from api.demo.simulation import Worked
from api.service import Service
from api.settings import Settings
from projections.evidence.report import so_many
from register.section.instruments import INSTRUMENTS


def report(plan: Plan, line: Line, worked: Worked, papers: dict[str, Path]) -> Iterator[str]:
    whose = "an invented line and timetable" if plan.staged else "your timetable, with invented staff"
    yield f"Worked {worked.day} between {line.stations[0]} and {line.stations[-1]}: {whose}."
    yield from _columns(
        ("Trains run", f"{worked.trains_run} of {worked.trains}"),
        ("Hops completed", f"{worked.hops_completed} of {worked.hops_booked} booked"),
        ("On loops", f"{so_many(worked.crossings, 'crossing')} and {so_many(worked.overtakings, 'overtaking')}"),
        ("Trains held", f"{worked.trains_held} ({so_many(worked.holds, 'hold')}, {worked.minutes_held} min in all)"),
        ("Events recorded", f"{worked.events:,}"),
    )
    if not all(stop.station.lines for stop in plan.timetable.stops):
        yield "\nThe running lines named 1, 2 and 3 are invented. Line 1 is the main line, and the others are loops."
    if plan.staged:
        yield from invented.AT_STATIONS
    yield from _out_of_touch(plan, line, worked)
    shown = papers[invented.REMARK_ON if plan.staged else line.layouts[0].id]
    yield f"\nOpen this register: {shown.absolute()}"
    yield "The other registers and the train graph are beside it."


def _out_of_touch(plan: Plan, line: Line, worked: Worked) -> Iterator[str]:
    if on_paper := [station for station in line.stations if station not in line.staffed]:
        yield f"\nOn paper: {', '.join(on_paper)}. Their neighbours logged their steps as heard."
    if plan.outage_seed is not None:
        yield f"\nThere were {so_many(worked.outages, 'outage')} of stations' links (--seed {plan.outage_seed})."
    elif worked.outages:
        station, *times = invented.OUTAGE
        begins, ends = (str(timedelta(seconds=each))[:-3] for each in times)
        yield f"\n{station} lost its link to the server from {begins} to {ends}."
    if worked.outages:
        yield "The trains ran on. A station that was cut off kept its entries, and its neighbours logged what they"
        yield f"heard from it. Afterwards {worked.written_up:,} entries were sent by journal, and all were reconciled."


def tokens(line: Line) -> Iterator[str]:
    yield "\nSign-in tokens, shown only now. Each station master listed is on duty."
    on_duty = [station_master(station, 0) for station in line.staffed]
    yield from _columns(
        *((each, line.tokens[each]) for each in (*on_duty, MAINTAINER, SUPERVISOR, INVESTIGATOR, ADMIN))
    )


def links(service: Service, line: Line, url: str) -> Iterator[str]:
    from api.console.links import sign_in_link

    layout = line.layouts[0]
    views = {station_master(station, 0): f"Block crew at {station}" for station in line.staffed_ends(layout)}
    views |= {station_master(layout.stations[0], 1): f"The relief at {layout.stations[0]}, to take over"}
    views |= {SUPERVISOR: "Inbox (supervisor)", INVESTIGATOR: "Inquiry (investigator)"}
    views |= {MAINTAINER: "Maintainer", ADMIN: "Administrator"}
    first = "Open the first two in two tabs" if layout.stations[1] in line.staffed else "Open the first"
    yield f"\nEach link signs you in. {first}, and work a train over {layout.id}"
    yield f"({INSTRUMENTS[layout.instrument].title})."
    for staff_id, view in views.items():
        token = line.tokens[staff_id]
        yield f"  {view}\n    {sign_in_link(url, service.whoami(token), token)}"


def base_url(host: str, port: int) -> str:
    name = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{name}]:{port}" if ":" in name else f"http://{name}:{port}"


def serve_command(settings: Settings, host: str, port: int) -> str:
    """A PostgreSQL URL may hold a password, so it is not repeated."""
    words = ["tsr", "serve", "--database", settings.database if settings.database.startswith("sqlite:") else "URL"]
    words += ["--signing-key", str(settings.signing_key_file)] if settings.signing_key_file else []
    if memory := settings.signer_memory:
        words += ["--signer-memory", "URL" if "://" in memory else memory]
    words += ["--time-zone", settings.zone] if settings.zone != Settings.zone else []
    words += ["--host", host] if host != "127.0.0.1" else []
    return shlex.join([*words, "--port", str(port)])


def _columns(*rows: tuple[str, str]) -> Iterator[str]:
    width = max(len(name) for name, _ in rows)
    return (f"  {name:{width}}  {value}" for name, value in rows)
