"""`tsr witness`."""

import os
import re
import sys
import time
from datetime import UTC
from pathlib import Path
from typing import NoReturn

import click

from api.cli.evidence import FILE, printable
from api.witness.client import Alarm, Client, TurnedAway, Unanswered
from api.witness.folder import Folder
from api.witness.watch import Witness
from projections.evidence.report import so_many
from projections.sealing.keys import load_public_key
from register.kernel.clock import system_clock

ALARMED, NO_CHECKPOINT = 1, 3  # exit statuses; 2 is for a wrong command line
RETRY_SECONDS = 60
_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86400}


def _seconds(context: click.Context, parameter: click.Parameter, text: str) -> int:
    if not (found := re.fullmatch(r"([1-9][0-9]{0,4})([smhd])", text)):
        raise click.BadParameter("give a length of time such as 30s, 15m, 1h or 2d.")
    return int(found[1]) * _SECONDS[found[2]]


@click.command()
@click.argument("url")
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option(
    "--public-key", "key_files", multiple=True, required=True, type=FILE, help="The railway's key. Repeatable."
)
@click.option("--token-file", type=FILE, help="A file that holds your token. Otherwise TSR_TOKEN, or it is asked for.")
@click.option("--every", default="1h", show_default=True, callback=_seconds, metavar="TIME", help="How often to ask.")
@click.option(
    "--give-up-after",
    "patience",
    default="1d",
    show_default=True,
    callback=_seconds,
    metavar="TIME",
    help="How long the server may stay out of reach.",
)
@click.option("--once", is_flag=True, help="Take one checkpoint and stop, as for cron.")
@click.option("--accept-restore", is_flag=True, help="With --once: go on from a restore that has been declared.")
@click.option("--plain-http", is_flag=True, help="Allow http to another machine, though the token can then be read.")
def witness(
    url: str,
    folder: Path,
    key_files: tuple[Path, ...],
    token_file: Path | None,
    every: int,
    patience: int,
    once: bool,
    accept_restore: bool,
    plain_http: bool,
) -> None:
    """Keep checkpoints of the server at URL in FOLDER, and check that each extends the last.

    Run it on a machine that those who run the server cannot reach, with a supervisor's or an investigator's token.
    It exits with 1 if a checkpoint does not extend the last, and with 3 if none can be had.
    """
    if accept_restore and not once:
        raise click.UsageError("A restore is accepted once, and never in advance. Give --once with --accept-restore.")
    keys, client = list(map(load_public_key, key_files)), Client(url, _token(token_file), plain_http)
    watcher = Witness(client, Folder(folder), keys, system_clock, lambda line: _tell(f"WARNING: {line}", err=True))
    if alarms := watcher.folder.alarms():
        watcher.warn(f"This folder holds {so_many(len(alarms), 'earlier alarm')}. The latest is {alarms[-1]}.")
    silent_since = None
    while True:
        began = time.monotonic()
        try:
            _tell(watcher.watch(accept_restore))
        except Alarm as alarm:
            _tell(f"ALARM: {alarm}", err=True)  # before it is kept, since the disk may be full
            path = watcher.folder.raise_alarm(system_clock(), printable(str(alarm)), alarm.exhibit)
            _stop(f"This is kept in {path}. Keep the whole folder as it is.", ALARMED)
        except TurnedAway as error:
            _stop(f"NO CHECKPOINT: {error}", NO_CHECKPOINT)
        except Unanswered as error:
            silent_since = silent_since or began
            if once or time.monotonic() - silent_since >= patience:
                _stop(f"NO CHECKPOINT: {error} Nothing recorded since the last one is witnessed.", NO_CHECKPOINT)
            watcher.warn(f"{error} It will be asked again.")
        else:
            if once:
                return
            silent_since = None
        time.sleep(max(0, began + min(every, RETRY_SECONDS if silent_since else every) - time.monotonic()))


def _token(file: Path | None) -> str:
    """No option takes it, since any user of the machine can read a command line."""
    if file:
        return file.read_text(encoding="utf-8-sig", errors="replace").strip()
    if token := os.environ.get("TSR_TOKEN", "").strip():
        return token
    if not sys.stdin.isatty():
        raise click.UsageError("Give your token in a file with --token-file, or in TSR_TOKEN.")
    return str(click.prompt("Token", hide_input=True, err=True)).strip()


def _tell(line: str, err: bool = False) -> None:
    click.echo(f"{system_clock().astimezone(UTC):%Y-%m-%dT%H:%M:%SZ} {printable(line)}", err=err)


def _stop(line: str, status: int) -> NoReturn:
    _tell(line, err=True)
    raise click.exceptions.Exit(status)
