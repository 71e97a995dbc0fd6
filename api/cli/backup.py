"""`tsr backup` and `restore`."""

from contextlib import closing
from pathlib import Path

import click

from api.cli.evidence import FILE, conclude
from api.cli.options import with_settings
from api.cli.progress import progress_bar
from api.settings import Settings
from projections.evidence.report import so_many
from projections.evidence.verify import signers_word, verify_database
from register.store import copy, read_only, schema


@click.command()
@with_settings
@click.argument("file", type=FILE)
def backup(settings: Settings, file: Path) -> None:
    """Copy the database to a new FILE. Stations may go on logging.

    The copy is a SQLite file, whichever kind the database is. The signing key is not in it.
    """
    with closing(read_only.connect(settings.database)) as database, progress_bar("Copying") as progress:
        events = copy.back_up(database, file, progress)
    click.echo(f"Wrote {file}: {so_many(events, 'event')}. The signing key is not in it.")


@click.command()
@with_settings
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
def restore(settings: Settings, file: Path) -> None:
    """Fill an empty database from a backup FILE, and verify it.

    FILE may also be a SQLite database that is no longer served, which moves it to PostgreSQL.
    """
    with closing(schema.connect(settings.database)) as database, progress_bar("Restoring") as progress:
        events = copy.restore(file, database, progress)
    click.echo(f"Restored {so_many(events, 'event')}.")
    with settings.examine() as record, progress_bar("Verifying") as progress:
        report = verify_database(record, progress=progress)
        report.notes += signers_word(record)
    if not settings.signing_key.exists():
        report.notes.append(
            f"There is no signing key at {settings.signing_key}. Put it there with its `.signed` file, "
            "or use --signing-key."
        )
    report.notes.append("If any entry was lost, say so in the record with `tsr declare-restore`.")
    conclude(report)
