"""From a timetable's file, of either kind, to the edition that is stored."""

from collections.abc import Callable, Iterator, Set
from typing import NamedTuple

from api.importing import gtfs
from api.importing.feed import is_feed, open_feed
from api.importing.runs import Run, read_runs
from api.tables.grid import BadFile, Remarks
from api.tables.upload import Upload
from projections.evidence.report import so_many
from register.kernel.message import say
from register.store.timetable import Call, Edition, Week

EVERY_DAY = Week(calendar=0)


class Timetable(NamedTuple):
    edition: Edition
    report: str
    passed_over: int  # stops at stations that are not set up


def read_timetable(
    upload: Upload,
    stations: Set[str],
    zone: str,
    remarks: Remarks,
    progress: Callable[[int, int], None],
) -> Timetable:
    """With the calls at these stations alone. Whatever is wrong goes into `remarks`."""
    whole = Edition([], [], [])
    try:
        if is_feed(upload):
            with open_feed(upload, remarks, progress) as feed:
                whole = gtfs.read(feed, stations, zone)
        else:
            runs = read_runs(upload, remarks)
            whole = Edition([call for run in runs for call in _calls(run)], [EVERY_DAY], [])
    except BadFile as error:
        remarks.faults += error.faults
    calls = [call for call in whole.calls if call.station in stations]
    if whole.calls and not calls:
        remarks.notice(upload.name, say("None of its stations is set up, so no train will be due anywhere."))
    trains, served = len({call.train for call in calls}), len({call.station for call in calls})
    report = (
        f"Timetable: {so_many(trains, 'train')}, with {so_many(len(calls), 'stop')} at {so_many(served, 'station')}."
    )
    if passed_over := len(whole.calls) - len(calls):
        report += f" Passed over {so_many(passed_over, 'stop')} at stations that are not set up."
    return Timetable(whole._replace(calls=calls), report, passed_over)


def _calls(run: Run) -> Iterator[Call]:
    train = run.enquiry
    for visit in run.visits:
        arrival = None if run.starts and visit is run.visits[0] else visit.arrives
        departure = None if run.ends and visit is run.visits[-1] else visit.leaves
        yield Call(
            visit.station, train.train, train.description, train.category, EVERY_DAY.calendar, arrival, departure
        )
