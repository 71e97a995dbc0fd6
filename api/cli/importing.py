"""`tsr import`."""

import codecs
import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path

import click

from api.cli.options import with_settings
from api.cli.timetable import importing_timetable
from api.importing.load import Loaded, load
from api.importing.requests import requests
from api.importing.table_kinds import TABLE_KINDS
from api.settings import Settings
from api.tables.grid import Remarks
from api.tables.reader import read_tables
from projections.printing.spreadsheets import spreadsheet
from projections.wording.phrases import first_few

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


@click.command("import")
@with_settings
@click.argument("files", nargs=-1, type=FILE)
@click.option("--stations", multiple=True, type=FILE, help="A file of stations.")
@click.option("--sections", multiple=True, type=FILE, help="A file of block sections.")
@click.option("--staff", multiple=True, type=FILE, help="A file of staff.")
@click.option("--timetable", multiple=True, type=FILE, help="A CSV or GTFS zip of trains, which replaces the last.")
@with_encoding
@click.option("--dry-run", is_flag=True, help="Check everything, and record nothing.")
def import_(
    settings: Settings,
    files: tuple[Path, ...],
    timetable: tuple[Path, ...],
    encoding: str | None,
    dry_run: bool,
    **by_kind: tuple[Path, ...],
) -> None:
    """Load stations, sections and staff from CSV or xlsx FILES, and a timetable, all or nothing.

    A file's kind is told from its columns. It is safe to repeat: what is already recorded is skipped.
    New staff's tokens go to standard output as CSV, and are shown only once.
    """
    sources = [(path, TABLE_KINDS) for path in files] + [
        (path, (table_kind,)) for table_kind in TABLE_KINDS for path in by_kind[table_kind.name]
    ]
    if not (sources or timetable):
        raise click.UsageError("Name at least one file.")
    if len(timetable) > 1:
        raise click.UsageError("Give one --timetable, since each replaces the last. Join the files first.")
    remarks = Remarks()
    tables = [table for path, table_kinds in sources for table in read_tables(path, table_kinds, encoding, remarks)]
    tables.sort(key=lambda table: TABLE_KINDS.index(table.table_kind))
    wanted = [request for table in tables for request in requests(table, remarks)]
    for notice in remarks.notices:
        click.echo(notice, err=True)
    loaded = Loaded()
    try:
        with closing(settings.open()) as service, ExitStack() as stack:
            for path in timetable:
                stack.enter_context(importing_timetable(service, path, wanted, encoding, remarks, dry_run))
            loaded = load(service, wanted, remarks.faults, dry_run)
    finally:  # the staff are recorded even if the timetable then fails to come into force
        if loaded.enrolled and not dry_run:
            _write_tokens(loaded)
    for line in _report(loaded, list(dict.fromkeys(table.table_kind.name for table in tables)), dry_run):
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
    yield from loaded.amendments
    yield from loaded.warnings
    posted_roles = ("station_master", "maintainer")
    if unposted := [new.id for new, _ in loaded.enrolled if new.role in posted_roles and not new.stations]:
        yield f"No station is given for {first_few(unposted)}, who cannot work until posted."
    for kind in kinds:
        outcomes = ("new", "amended", "unchanged") if loaded.counts[kind, "amended"] else ("new", "unchanged")
        yield f"{kind.capitalize()}: {', '.join(f'{loaded.counts[kind, each]} {each}' for each in outcomes)}."
    if dry_run:
        yield "This was a dry run, and nothing was recorded."
    elif loaded.enrolled:
        yield "The new staff's tokens are on standard output. They are stored nowhere, and are not shown again."
