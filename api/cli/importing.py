"""`tsr import`."""

import codecs
import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path

import click

from api.cli.options import with_settings
from api.cli.timetable import importing_timetable
from api.importing.lists import read_lists
from api.importing.load import Loaded, load
from api.importing.runs import TIMETABLE
from api.importing.table_kinds import TABLE_KINDS
from api.settings import Settings
from api.tables.grid import Remarks
from api.tables.limits import LISTS
from api.tables.upload import IGNORE, Choice, uploaded
from api.tables.values import key
from projections.printing.spreadsheets import spreadsheet

FILE = click.Path(dir_okay=False, path_type=Path)


def _known_encoding(ctx: click.Context, parameter: click.Parameter, name: str | None) -> str | None:
    try:
        b"text".decode(name or "utf-8", "ignore")
    except (LookupError, ValueError):
        raise click.BadParameter(f"there is no text encoding {name!r}. Name one such as cp1252.") from None
    return name and codecs.lookup(name).name


with_encoding = click.option(
    "--encoding", callback=_known_encoding, help="The code page of any CSV file that is not Unicode, such as cp1252."
)


def _choices(ctx: click.Context, parameter: click.Parameter, given: tuple[str, ...]) -> dict[str, Choice]:
    columns = {column.name: column for kind in (*TABLE_KINDS, TIMETABLE) for column in kind.columns}
    choices = {}
    for each in given:
        heading, _, meaning = each.rpartition("=")
        field, _, unit = meaning.strip().partition(":")
        if not key(heading) or (field != IGNORE and field not in columns):
            raise click.BadParameter(
                f"write {each!r} as HEADING=FIELD. The fields are {', '.join(columns)} and {IGNORE}."
            )
        if unit and unit not in (units := columns[field].units if field in columns else ()):
            raise click.BadParameter(f"{field} cannot be read as {unit!r}. It takes {', '.join(units) or 'no unit'}.")
        choices[heading] = Choice(field, unit or None)
    return choices


@click.command("import")
@with_settings
@click.argument("files", nargs=-1, type=FILE)
@click.option("--stations", multiple=True, type=FILE, help="A file of stations.")
@click.option("--sections", multiple=True, type=FILE, help="A file of block sections.")
@click.option("--staff", multiple=True, type=FILE, help="A file of staff.")
@click.option("--timetable", multiple=True, type=FILE, help="A CSV or GTFS zip of trains, which replaces the last.")
@with_encoding
@click.option(
    "--column",
    "headings",
    multiple=True,
    metavar="HEADING=FIELD[:HOW]",
    callback=_choices,
    help='Say what a column holds, as in "Release=time_release_seconds:minutes" or "Due on=ignore".',
)
@click.option("--dry-run", is_flag=True, help="Check everything, and record nothing.")
def import_(
    settings: Settings,
    files: tuple[Path, ...],
    timetable: tuple[Path, ...],
    encoding: str | None,
    headings: dict[str, Choice],
    dry_run: bool,
    **by_kind: tuple[Path, ...],
) -> None:
    """Load stations, sections and staff from CSV, JSON, xlsx, xls or ods FILES, and a timetable, all or nothing.

    A file's kind is told from its columns. It is safe to repeat: what is already recorded is skipped.
    New staff's tokens go to standard output as CSV, and are shown only once.
    """
    sources = [(path, None) for path in files] + [(path, kind) for kind, paths in by_kind.items() for path in paths]
    if not (sources or timetable):
        raise click.UsageError("Name at least one file.")
    if len(timetable) > 1:
        raise click.UsageError("Give one --timetable, since each replaces the last. Join the files first.")
    remarks = Remarks()
    uploads = (uploaded(path, LISTS, remarks, encoding, headings, kind) for path, kind in sources)
    reading = read_lists(filter(None, uploads), remarks)
    wanted, kinds = reading.requests, reading.kinds
    seen = {key(column.heading) for table in reading.tables for column in table.columns}
    for heading in headings if not (timetable or remarks.faults) else ():
        if key(heading) not in seen:
            remarks.fault("--column", f"No file has a column headed {heading!r}.")
    del reading  # its rows are large, and are needed no more
    for notice in remarks.notices:
        click.echo(notice, err=True)
    loaded = Loaded()
    try:
        with closing(settings.open()) as service, ExitStack() as stack:
            for path in timetable:
                stack.enter_context(importing_timetable(service, path, wanted, encoding, headings, remarks, dry_run))
            loaded = load(service, wanted, remarks.faults, dry_run)
    finally:  # the staff are recorded even if the timetable then fails to come into force
        if loaded.enrolled and not dry_run:
            _write_tokens(loaded)
    for line in _report(loaded, kinds, dry_run):
        click.echo(line, err=True)


def _write_tokens(loaded: Loaded) -> None:
    people = [vars(new) | {"token": token} for new, token in loaded.enrolled]
    try:
        sys.stdout.buffer.write(spreadsheet(["id", "name", "role", "token"], people).removeprefix(codecs.BOM_UTF8))
        sys.stdout.flush()
    except OSError as error:
        raise click.ClickException(
            f"The import WAS recorded, but the new staff's tokens could not be written: {error.strerror}. "
            f"Have an administrator reissue those of {', '.join(new.id for new, _ in loaded.enrolled)}."
        ) from error


def _report(loaded: Loaded, kinds: list[str], dry_run: bool) -> Iterator[str]:
    yield from map(str, [*loaded.amendments, *loaded.warnings])
    for kind in kinds:
        outcomes = ("new", "amended", "unchanged") if loaded.counts[kind, "amended"] else ("new", "unchanged")
        yield f"{kind.capitalize()}: {', '.join(f'{loaded.counts[kind, each]} {each}' for each in outcomes)}."
    if dry_run:
        yield "This was a dry run, and nothing was recorded."
    elif loaded.enrolled:
        yield "The new staff's tokens are on standard output. They are stored nowhere, and are not shown again."
