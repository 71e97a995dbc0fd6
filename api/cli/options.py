"""Options that several commands share."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import click

from api.bootstrap import DEFAULT_ZONE
from api.settings import DEFAULT_DATABASE, DEFAULT_DEADLINE, DEFAULT_RATE_LIMIT, Settings

Command = Callable[..., None]


def _known_zone(ctx: click.Context, parameter: click.Parameter, name: str) -> str:
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise click.BadParameter(f"there is no time zone {name!r}. Name one such as {DEFAULT_ZONE}.") from None
    return name


def _option(*names: str, envvar: str, **details: Any) -> Callable[[Command], Command]:
    return click.option(*names, envvar=envvar, show_envvar=True, show_default=True, **details)


def with_settings(command: Command) -> Command:
    """Adds --database, --time-zone, --signing-key and --signer-memory, and passes the command one `settings`."""

    @_option("--database", envvar="TSR_DATABASE_URL", default=DEFAULT_DATABASE, help="sqlite:///FILE or postgresql://…")
    @_option("--time-zone", "zone", envvar="TSR_TIME_ZONE", default=DEFAULT_ZONE, callback=_known_zone)
    @_option(
        "--signing-key",
        "signing_key_file",
        envvar="TSR_SIGNING_KEY",
        type=click.Path(dir_okay=False, path_type=Path),
        help="The key that signs checkpoints. By default FILE.key for SQLite, and tsr-signing.key for PostgreSQL.",
    )
    @_option(
        "--signer-memory",
        envvar="TSR_SIGNER_MEMORY",
        metavar="FILE|URL",
        help="Where the signer remembers what it has signed: a file, or a PostgreSQL database other than the "
        "register's. By default KEY.signed, beside the key.",
    )
    @wraps(command)
    def run(**given: Any) -> None:
        names = [name for name in Settings.__dataclass_fields__ if name in given]
        command(settings=Settings(**{name: given.pop(name) for name in names}), **given)

    return run


def with_address(command: Command) -> Command:
    """Adds --host and --port, and --rate-limit and --deadline, which `with_settings` takes into the settings."""
    for option in (
        _option(
            "--deadline",
            envvar="TSR_DEADLINE",
            type=click.FloatRange(0.1, 3600),
            default=DEFAULT_DEADLINE,
            help="Seconds for which a request waits on PostgreSQL before it gets 503.",
        ),
        _option(
            "--rate-limit",
            envvar="TSR_RATE_LIMIT",
            type=click.IntRange(0),
            default=DEFAULT_RATE_LIMIT,
            help="Requests a second for each token; 0 for no limit.",
        ),
        _option("--port", envvar="TSR_PORT", type=click.IntRange(1, 65535), default=8000),
        _option("--host", envvar="TSR_HOST", default="127.0.0.1"),
    ):
        command = option(command)
    return command
