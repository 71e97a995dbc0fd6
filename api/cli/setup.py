"""`tsr init`, `migrate` and `serve`."""

from contextlib import closing

import click

from api.cli.options import with_address, with_settings
from api.schemas.bodies import parse
from api.settings import Settings
from projections.sealing.keys import ensure_key
from register.application.setup import NewStaff
from register.application.timing import MOST_BEHIND
from register.kernel.errors import Conflict
from register.store import schema

# No enrolment code is printed, since a script that keeps the token may well let standard error go to a log.
FIRST_SIGN_IN = """
To sign in with a password:
  1. Run `tsr serve` on this database, and open it in a browser. By default it is at http://127.0.0.1:8000/
  2. Press "Use a token instead", and paste the token.
  3. Choose your password. From then on, sign in with it and the staff id {admin}."""


@click.command()
@with_settings
@click.option("--admin", default="admin", show_default=True, help="The administrator's staff id.")
def init(settings: Settings, admin: str) -> None:
    """Set up the database, and print its administrator's token.

    If every administrator's token is lost, run it again with another --admin. Nothing is overwritten.
    """
    new = parse(NewStaff, {"id": admin, "name": "Administrator", "role": "admin"})
    with closing(settings.open(migrate=True)) as service:
        had_key, public_key = settings.signing_key.exists(), ensure_key(settings.signing_key)
        if not had_key:
            click.echo(f"Made the signing key {settings.signing_key}.", err=True)
        try:
            token = service.create_administrator(new.id, new.name)
        except Conflict:
            message = f"The database is already set up, and has {admin}. For another administrator, give --admin ID."
            raise click.ClickException(message) from None
    click.echo(token)
    click.echo(f"That is the token of {admin}, shown only once. Checkpoints verify against {public_key}.", err=True)
    click.echo(FIRST_SIGN_IN.format(admin=admin), err=True)


@click.command()
@with_settings
def migrate(settings: Settings) -> None:
    """Bring the database's tables up to this release."""
    with closing(schema.connect(settings.database)) as database:
        applied = schema.migrate(database)
    click.echo(f"Applied {', '.join(applied)}." if applied else "The database is up to date.")
    if applied and database.dialect == "postgresql":
        click.echo("If the servers have a role of their own, repeat its grants, which new tables lack.", err=True)


def _over_a_week(ctx: click.Context, parameter: click.Parameter, days: int) -> int:
    if days and days <= MOST_BEHIND.days:
        raise click.BadParameter(f"a desk may catch up after {MOST_BEHIND.days} days. Give more, or 0 for ever.")
    return days


@click.command()
@with_settings
@with_address
@click.option(
    "--retry-days",
    envvar="TSR_RETRY_DAYS",
    show_envvar=True,
    type=click.IntRange(0, 3660),
    default=Settings.retry_days,
    show_default=True,
    callback=_over_a_week,
    help="The days for which an Idempotency-Key is remembered; 0 for ever.",
)
@click.option("--workers", envvar="TSR_WORKERS", show_envvar=True, type=click.IntRange(1, 64), default=1)
@click.option(
    "--behind-proxy",
    envvar="TSR_BEHIND_PROXY",
    show_envvar=True,
    is_flag=True,
    help="Trust X-Forwarded-For, X-Forwarded-Proto and X-Forwarded-Host.",
)
@click.option(
    "--log-level",
    envvar="TSR_LOG_LEVEL",
    show_envvar=True,
    type=click.Choice(["info", "warning", "error"]),
    default="info",
    help="At info, each request is logged.",
)
def serve(settings: Settings, host: str, port: int, workers: int, log_level: str) -> None:
    """Run the server."""
    from api import server

    server.serve(settings, host, port, workers, log_level)
