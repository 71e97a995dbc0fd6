"""`tsr demo`."""

import json
import os
from contextlib import closing
from dataclasses import asdict, replace
from itertools import count
from pathlib import Path

import click
from click.core import ParameterSource

from api import server
from api.cli.importing import FILE, with_encoding
from api.cli.options import with_address, with_settings
from api.cli.progress import progress_bar
from api.demo import invented, welcome
from api.demo.line import SUPERVISOR, Line
from api.demo.papers import print_papers
from api.demo.run import Plan, require_empty, work_a_day
from api.demo.simulation import Worked
from api.demo.timetable import read_timetable
from api.importing import timetable as importing
from api.service import Service
from api.settings import Settings
from api.tables.grid import Remarks
from api.tables.upload import Upload
from projections.sealing.keys import ensure_key
from register.kernel.clock import system_clock
from register.section.instruments import INSTRUMENTS
from register.store.timetable import replacing

FOLDER = "tsr-demo"


@click.command()
@with_settings
@with_address
@click.option("--stations", type=FILE, help="Your line's stations, in line order, as CSV or xlsx.")
@click.option("--timetable", type=FILE, help="One day's trains over those stations.")
@click.option(
    "--instrument", type=click.Choice(list(INSTRUMENTS), case_sensitive=False), help="The instrument on every section."
)
@click.option("--outages", is_flag=True, help="Cut the stations' links at random, for up to two hours at a time.")
@click.option("--seed", type=int, help="With --outages: the same seed gives the same outages. By default 1.")
@click.option("--half-on-paper", is_flag=True, help="Put every second station on paper, with no staff.")
@with_encoding
@click.option(
    "--folder",
    type=click.Path(file_okay=False, path_type=Path),
    help=f"A new or empty folder for the database, key and PDFs. By default {FOLDER}, then {FOLDER}-2.",
)
@click.option("--summary", type=FILE, help="Also write the summary there, as JSON.")
@click.option("--no-serve", is_flag=True, help="Stop once the day is worked.")
def demo(
    settings: Settings,
    host: str,
    port: int,
    stations: Path | None,
    timetable: Path | None,
    instrument: str | None,
    outages: bool,
    seed: int | None,
    half_on_paper: bool,
    encoding: str | None,
    folder: Path | None,
    summary: Path | None,
    no_serve: bool,
) -> None:
    """Work one day's trains in a new database, then serve it.

    Without --stations and --timetable, the line and its trains are invented. A --database must be empty.
    """
    if seed is not None and not outages:
        raise click.UsageError("--seed chooses the outages, so give --outages with it.")
    seed = 1 if outages and seed is None else seed
    plan = _plan(stations, timetable, instrument, encoding)._replace(half_on_paper=half_on_paper, outage_seed=seed)
    if own_database := click.get_current_context().get_parameter_source("database") != ParameterSource.DEFAULT:
        require_empty(settings.database)
    if not no_serve:
        server.require_free(host, port)
    if summary and not (summary.parent.is_dir() or summary.parent == folder):
        raise click.BadParameter(f"there is no folder {summary.parent}.", param_hint="--summary")
    folder = _new_folder(folder)
    if not own_database:
        settings = replace(settings, database=f"sqlite:///{folder / 'tsr.db'}")
    own_memory = click.get_current_context().get_parameter_source("signer_memory") == ParameterSource.COMMANDLINE
    if (settings.signing_key_file or settings.signer_memory) and not own_memory:
        # They may be a real register's, whose signer would then refuse it for lacking the demo's streams.
        settings = replace(settings, signer_memory=str(folder / "signer-memory"))
    if not (settings.signing_key_file or settings.database.startswith("sqlite:")):
        settings = replace(settings, signing_key_file=folder / settings.signing_key)
    ensure_key(settings.signing_key)

    with progress_bar("Working the trains") as progress:
        line, worked = work_a_day(settings, plan, system_clock(), progress)
    if summary:
        _write_summary(summary, line, worked, folder)
    with closing(settings.open()) as service:
        _store_timetable(service, line, timetable or invented.TIMETABLE, encoding)
        with progress_bar("Printing the registers") as progress:
            papers = print_papers(service.record, line, worked.day, worked.last_worked, folder, progress)
        url = welcome.base_url(host, port)
        lines = [*welcome.report(plan, line, worked, papers), *welcome.tokens(line), *welcome.links(service, line, url)]
    click.echo("\n".join(lines))
    if no_serve:
        click.echo(f"\nTo serve it: {welcome.serve_command(settings, host, port)}")
    else:
        click.echo(f"\nServing at {url} until Ctrl-C. To serve it again: {welcome.serve_command(settings, host, port)}")
        server.serve(settings, host, port, log_level="warning")


def _plan(stations: Path | None, timetable: Path | None, instrument: str | None, encoding: str | None) -> Plan:
    if (stations is None) != (timetable is None):
        raise click.UsageError("Give --stations and --timetable together, or neither.")
    remarks = Remarks()
    try:
        read = read_timetable(stations or invented.STATIONS, timetable or invented.TIMETABLE, encoding, remarks)
    finally:
        for notice in remarks.notices:
            click.echo(notice, err=True)
    return Plan(read, instrument, staged=stations is None)


def _store_timetable(service: Service, line: Line, path: Path, encoding: str | None) -> None:
    """As an import would, so that trains are due. Its remarks were shown when the plan was made."""
    with progress_bar("Storing the timetable") as progress:
        zone = str(service.record.zone)
        upload = Upload(str(path), path.read_bytes(), encoding=encoding)
        edition = importing.read_timetable(upload, set(line.stations), zone, Remarks(), progress).edition
        with replacing(service.record.archive.database, edition, progress):
            pass


def _new_folder(wanted: Path | None) -> Path:
    if wanted:
        wanted.mkdir(parents=True, exist_ok=True)
        if any(wanted.iterdir()):
            raise click.BadParameter(f"{wanted} is not empty. Name a new or empty folder.", param_hint="--folder")
        return wanted
    for number in count(1):
        folder = Path(FOLDER if number == 1 else f"{FOLDER}-{number}")
        try:
            folder.mkdir()
        except FileExistsError:
            continue
        break
    return folder


def _write_summary(path: Path, line: Line, worked: Worked, folder: Path) -> None:
    """It holds tokens, so only its owner may read it."""
    summary = asdict(worked) | {
        "sections": [layout.id for layout in line.layouts],
        "folder": str(folder.absolute()),
        "supervisor_token": line.tokens[SUPERVISOR],
        "tokens": line.tokens,
    }
    del summary["last_worked"]
    with open(path, "w", encoding="utf-8", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
        print(json.dumps(summary, indent=2, default=str), file=file)
