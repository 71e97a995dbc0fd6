"""`tsr verify`, `checkpoint`, `export` and `rebuild`."""

import sys
from collections.abc import Iterable
from contextlib import closing
from datetime import date
from pathlib import Path

import click
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
from marshmallow import ValidationError

from api.cli.options import with_settings
from api.cli.progress import progress_bar
from api.schemas.fields import Date
from api.settings import Settings
from projections.evidence import rebuild as rebuilding
from projections.evidence.bundle import verify_bundle
from projections.evidence.refolding import refold
from projections.evidence.report import MOST_SHOWN, Report, so_many
from projections.evidence.stored import names_in
from projections.evidence.verify import streams_of, verify_database
from projections.sealing.checkpoint import MARK, Checkpoint, authenticate, parse_checkpoint
from projections.sealing.keys import key_named, load_public_key, public_key_path
from register.kernel.errors import NotFound, Unreadable
from register.store.files import new_file

FILE = click.Path(dir_okay=False, path_type=Path)


def _day(context: click.Context, parameter: click.Parameter, text: str | None) -> date | None:
    try:
        return None if text is None else Date().deserialize(text)
    except ValidationError as error:
        raise click.BadParameter(error.messages[0]) from None


@click.command()
@with_settings
@click.argument("bundle", required=False, type=FILE)
@click.option("--checkpoint", "given", multiple=True, metavar="FILE|TEXT", help="A checkpoint, or a PDF that has one.")
@click.option(
    "--public-key",
    "key_files",
    multiple=True,
    type=FILE,
    help="The key that must have signed the bundle and the checkpoints. Repeatable, for a key that was changed.",
)
def verify(settings: Settings, bundle: Path | None, given: tuple[str, ...], key_files: tuple[Path, ...]) -> None:
    """Check the database, or an exported BUNDLE.

    The exit status is 0 if it is sound. Otherwise it is 1, and the first bad event is named.
    """
    keys = list(map(load_public_key, key_files))
    checkpoints = [_read_checkpoint(each) for each in given]
    usual = keys if keys or bundle or not given else _own_keys(settings)
    signers = [authenticate(each, key_named(each.key_id, usual), insist=bool(keys)) for each in checkpoints]
    with progress_bar("Verifying") as progress:
        if bundle:
            with bundle.open("rb") as file:
                _require_no_other_kind(bundle, file.read(32))
                report = verify_bundle(file, keys, checkpoints, progress)
        else:
            with closing(settings.open()) as service:
                report = verify_database(service.record, [tip for each in checkpoints for tip in each.tips], progress)
    report.notes += signers
    if report.sound and not (bundle or given):
        report.notes.append("Only a --checkpoint can show that the latest events are all there, and none rewritten.")
    conclude(report)


@click.command()
@with_settings
@click.option("--section", "sections", multiple=True, metavar="ID", help="Only this one and its stations. Repeatable.")
@click.option("--output", "-o", type=FILE, help="A new file. By default it is printed.")
def checkpoint(settings: Settings, sections: tuple[str, ...], output: Path | None) -> None:
    """Sign where every chain now ends.

    Keep the result where those who run the database cannot reach it.
    """
    with closing(settings.open()) as service:
        record = service.record
        every = () if sections else names_in(record.archive.database, "stored_events", "originator_id")
        taken = record.notary.signed([*every, *streams_of(record, sections)])
    if not taken.tips:
        raise NotFound("The database holds no events yet.")
    if output is None:
        click.echo(taken.as_file(), nl=False)
        return
    with new_file(output, 0o644) as draft:
        draft.write_bytes(taken.as_file())
    click.echo(f"Wrote {output}: {so_many(len(taken.tips), 'stream')}, signed by key {taken.key_id}.")


@click.command()
@with_settings
@click.argument("bundle", type=FILE)
@click.option("--section", "sections", multiple=True, metavar="ID", help="Repeatable. By default, every section.")
@click.option(
    "--from",
    "first",
    callback=_day,
    metavar="DATE",
    help="The first day to print. By default, the latest week.",
)
@click.option("--to", "last", callback=_day, metavar="DATE", help="The last day to print. Either alone means one day.")
def export(settings: Settings, bundle: Path, sections: tuple[str, ...], first: date | None, last: date | None) -> None:
    """Write a sealed BUNDLE of evidence, as a zip file.

    It holds all the sections' events, the duty and staff records that explain them, and the days' registers.
    """
    from projections.evidence.export import export_bundle  # printing is slow to import

    with closing(settings.open()) as service, new_file(bundle) as draft, draft.open("wb") as file:
        chosen = sections or list(service.record.archive.names("section"))
        with progress_bar("Exporting") as progress:
            manifest = export_bundle(service.record, file, chosen, first, last, progress=progress)
        days = service.record.bounds(manifest.first, manifest.last)
        if not any(service.record.span(section, *days) for section in manifest.sections):
            click.echo("Nothing is filed under those days, so the printed registers are empty.", err=True)
    events = so_many(sum(end.version for end in manifest.streams.values()), "event")
    click.echo(
        f"Wrote {bundle}: {so_many(len(manifest.sections), 'section')}, {events}, "
        f"and the registers from {manifest.first} to {manifest.last}."
    )


@click.command()
@with_settings
def rebuild(settings: Settings) -> None:
    """Recreate every projection from the events. Stations may go on logging."""
    with closing(settings.open()) as service, progress_bar("Rebuilding") as progress:
        done = rebuilding.rebuild(service.record.archive, progress)
    changed = f"{so_many(done.index_rows, 'index row')} and {so_many(done.snapshots, 'snapshot')}"
    click.echo(f"Rebuilt from {so_many(done.events, 'event')}: {changed} written or removed.")
    if done.faults:
        conclude(Report(faults=done.faults, notes=["A stream whose chain is broken cannot be rebuilt."]))
    with closing(settings.open()) as service, progress_bar("Folding") as progress:
        days, faults = refold(service.record, progress)
    click.echo(f"Stored {so_many(days, 'day')} of findings or register rows.")
    _say(f"Some days were not stored: {why}" for why in faults[:MOST_SHOWN])


def conclude(report: Report) -> None:
    """Prints the report, and exits with status 1 unless it is sound."""
    _say([report.summary, *(fault.message for fault in report.ranked[1:MOST_SHOWN])])
    if len(report.faults) > MOST_SHOWN:
        _say([f"... and {len(report.faults) - MOST_SHOWN:,} more."])
    _say(report.notes)
    if {fault.check for fault in report.faults} == {"projection"}:
        _say(["Every chain holds. Keep a copy with `tsr backup`; then `tsr rebuild` mends the projections."])
    if not report.sound:
        raise click.exceptions.Exit(1)


def _say(lines: Iterable[str]) -> None:
    """Names from a doubtful file must not be able to work the terminal, or add a line of their own."""
    for line in lines:
        click.echo("".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in line))


def _read_checkpoint(given: str) -> Checkpoint:
    if ";" in given and given.lstrip().upper().startswith("TSR"):
        return parse_checkpoint(given.encode(errors="replace"))
    try:
        return parse_checkpoint(sys.stdin.buffer.read() if given == "-" else Path(given).read_bytes())
    except Unreadable as error:
        raise Unreadable(f"{given}: {error}") from error


def _require_no_other_kind(path: Path, beginning: bytes) -> None:
    if beginning.startswith(b"SQLite"):
        raise Unreadable(f"{path} is a database. Use `tsr verify --database sqlite:///{path}`.")
    if beginning.startswith((b"%PDF", MARK.encode())):
        raise Unreadable(f"{path} is no bundle. To hold the database to it, use `tsr verify --checkpoint {path}`.")


def _own_keys(settings: Settings) -> list[Ed25519PublicKey]:
    path = public_key_path(settings.signing_key)
    return [load_public_key(path)] if path.exists() else []
