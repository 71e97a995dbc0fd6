"""`tsr verify`, `checkpoint`, `export`, `certificate`, `declare-restore` and `rebuild`."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import closing
from datetime import date
from itertools import count
from pathlib import Path

import click
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
from marshmallow import ValidationError

from api.cli.options import with_settings
from api.cli.progress import progress_bar
from api.schemas.bodies import parse
from api.schemas.fields import Date
from api.settings import Settings
from projections.evidence import rebuild as rebuilding
from projections.evidence.bundle import sha256_of, verify_bundle
from projections.evidence.refolding import refold
from projections.evidence.report import MOST_SHOWN, Report, so_many
from projections.evidence.verify import signers_word, streams_of, verify_database
from projections.sealing import restores
from projections.sealing.checkpoint import MARK, Checkpoint, authenticate, parse_checkpoint
from projections.sealing.keys import key_named, load_public_key, public_key_path
from register.kernel.errors import NotFound, Unreadable
from register.store.files import new_file

FILE = click.Path(dir_okay=False, path_type=Path)
_DRAFTED = "Wrote {}: a draft certificate for the bundle, which no lawyer has reviewed."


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
    """Check the database, or an exported BUNDLE. No byte of either is changed.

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
                report.notes.append(f"The file's SHA-256 is {sha256_of(file)}.")
        else:
            with settings.examine() as record:
                report = verify_database(record, checkpoints, progress)
                report.notes += signers_word(record)
    report.notes += signers
    if report.sound and not (bundle or given):
        report.notes.append("Only a --checkpoint can show that the latest events are all there, and none rewritten.")
    conclude(report)


@click.command()
@with_settings
@click.option("--section", "sections", multiple=True, metavar="ID", help="Only this one and its stations. Repeatable.")
@click.option("--output", "-o", type=FILE, help="A new file. By default it is printed.")
@click.option("--unsigned", is_flag=True, help="Use no key, as for a record that the signer refuses.")
def checkpoint(settings: Settings, sections: tuple[str, ...], output: Path | None, unsigned: bool) -> None:
    """Sign where every chain now ends, if each extends what was signed before.

    Keep the result where those who run the database cannot reach it.
    """
    with settings.examine() as record:
        notary, asked = record.notary, streams_of(record, sections) or None
        taken = notary.unsigned(asked) if asked else notary.whole().checkpoint
        taken = taken if unsigned else notary.sign(taken, asked)
    if not taken.tips:
        raise NotFound("The database holds no events yet.")
    if output is None:
        click.echo(taken.as_file(), nl=False)
        return
    with new_file(output, 0o644) as draft:
        draft.write_bytes(taken.as_file())
    seal = "UNSIGNED" if unsigned else f"signed by key {taken.key_id}"
    click.echo(f"Wrote {output}: {so_many(len(taken.tips), 'stream')}, {seal}.")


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
    A draft certificate for a court is written beside it.
    """
    from projections.evidence.certificate import draft_certificate  # printing is slow to import
    from projections.evidence.export import export_bundle

    beside = _beside(bundle)
    with settings.examine() as record, new_file(bundle) as draft, draft.open("w+b") as file, new_file(beside) as pdf:
        with progress_bar("Exporting") as progress:
            manifest = export_bundle(record, file, sections or None, first, last, progress=progress)
        pdf.write_bytes(draft_certificate(file, bundle.name, [record.notary.key().public_key()]))
        days = record.bounds(manifest.first, manifest.last)
        if not any(record.span(section, *days) for section in manifest.sections):
            click.echo("Nothing is filed under those days, so the printed registers are empty.", err=True)
    events = so_many(sum(end.version for end in manifest.streams.values()), "event")
    click.echo(
        f"Wrote {bundle}: {so_many(len(manifest.sections), 'section')}, {events}, "
        f"and the registers from {manifest.first} to {manifest.last}."
    )
    click.echo(_DRAFTED.format(beside))
    if beside != (usual := next(_certificate_names(bundle))):
        click.echo(f"{usual} was there already, and is NOT for this bundle.", err=True)


@click.command()
@click.argument("bundle", type=FILE)
@click.option(
    "--public-key", "key_files", multiple=True, type=FILE, help="The key that must have sealed it. Repeatable."
)
@click.option("--output", "-o", type=FILE, help="A new file. By default NAME-certificate.pdf, beside NAME.zip.")
def certificate(bundle: Path, key_files: tuple[Path, ...], output: Path | None) -> None:
    """Verify a BUNDLE, and draft its certificate for a court.

    That is under section 63(4) of the Bharatiya Sakshya Adhiniyam, 2023. No lawyer has reviewed the draft.
    """
    from projections.evidence.certificate import draft_certificate

    output = output or _beside(bundle)
    with bundle.open("rb") as file, new_file(output) as pdf:
        pdf.write_bytes(draft_certificate(file, bundle.name, list(map(load_public_key, key_files))))
    click.echo(_DRAFTED.format(output))


@click.command("declare-restore")
@with_settings
@click.option("--by", required=True, metavar="NAME", help="Who answers for it.")
@click.option("--reason", required=True, help="What happened, and which backup was restored.")
def declare_restore(settings: Settings, by: str, reason: str) -> None:
    """Record that a backup was restored, so that the signer goes on from it.

    This cannot be undone. Every later verification and bundle reports it, with the signed history that was lost.
    """
    new = parse(restores.NewRestore, {"by": by, "reason": reason})
    with closing(settings.open()) as service:
        declared = restores.declare_restore(service.ledger, service.record.notary, new)
    _say([restores.restore_in_words(declared), "Tell whoever keeps checkpoints or runs `tsr witness`."])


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
    for line in lines:
        click.echo(printable(line))


def printable(line: str) -> str:
    """Names from a doubtful source must not be able to work the terminal, or add a line of their own."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in line)


def _beside(bundle: Path) -> Path:
    """A name for its certificate. One may be left from an earlier bundle of the same name, and must not stop this."""
    return next(path for path in _certificate_names(bundle) if not path.exists())


def _certificate_names(bundle: Path) -> Iterator[Path]:
    stem = f"{bundle.name.removesuffix('.zip')}-certificate"
    return (bundle.with_name(f"{stem}-{number}.pdf" if number > 1 else f"{stem}.pdf") for number in count(1))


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
