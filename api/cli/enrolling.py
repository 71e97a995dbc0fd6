"""`tsr enrol`."""

import codecs
import sys
from contextlib import closing

import click

from api.cli.options import with_settings
from api.passwords.administering import issue_codes
from api.settings import Settings
from projections.printing.spreadsheets import spreadsheet
from register.store import credentials


@click.command()
@with_settings
@click.argument("staff_ids", nargs=-1)
@click.option("--all-new", is_flag=True, help="Everyone who has no password, and whose token is not revoked.")
def enrol(settings: Settings, staff_ids: tuple[str, ...], all_new: bool) -> None:
    """Issue enrolment codes, with which these people set their passwords.

    The codes go to standard output as CSV, and are shown only once. Each replaces that person's earlier code.
    """
    if bool(staff_ids) == all_new:
        raise click.UsageError("Give either staff ids or --all-new.")
    with closing(settings.open()) as service:
        if all_new:
            archive = service.ledger.archive
            new = sorted(set(archive.names("staff")) - credentials.with_passwords(archive.database))
            staff_ids = service.ledger.read(lambda draft: tuple(x for x in new if draft.staff(x).token_digest))
        issued = issue_codes(service, None, staff_ids)
    sys.stdout.buffer.write(spreadsheet(["id", "name", "code", "expires"], issued).removeprefix(codecs.BOM_UTF8))
