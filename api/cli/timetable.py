"""`tsr import --timetable`."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

import click

from api.cli.progress import progress_bar
from api.importing.requests import Request
from api.importing.timetable import read_timetable
from api.service import Service
from api.tables.grid import Remarks
from api.tables.limits import TIMETABLES
from api.tables.upload import Choice, uploaded
from register.application.setup import NewStation
from register.kernel.errors import Unavailable
from register.store.timetable import replacing


@contextmanager
def importing_timetable(
    service: Service,
    path: Path,
    others: Sequence[Request],
    encoding: str | None,
    headings: Mapping[str, Choice],
    remarks: Remarks,
    dry_run: bool,
) -> Iterator[None]:
    """Goes round the rest of an import: the timetable is stored before it, and comes into force only after it."""
    archive, own = service.record.archive, Remarks(faults=remarks.faults)
    stations = {*archive.names("station"), *(each.new.code for each in others if isinstance(each.new, NewStation))}
    if not (upload := uploaded(path, TIMETABLES, remarks, encoding, headings)):
        yield
        return
    with progress_bar("Reading the timetable") as progress:
        edition, report, _ = read_timetable(upload, stations, str(service.record.zone), own, progress)
    for notice in own.notices:
        click.echo(notice, err=True)
    with ExitStack() as stack:
        if not (dry_run or remarks.faults):
            with progress_bar("Storing the timetable") as progress:
                stack.enter_context(replacing(archive.database, edition, progress))
        yield
        try:
            stack.close()
        except Unavailable as error:
            rest = " The other files WERE recorded." if others else ""
            raise Unavailable(f"The timetable may not be in force. {error}{rest}") from error
    click.echo(report, err=True)
