"""`tsr replay`."""

import json
import re
import shutil
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, tzinfo
from typing import Any

import click

from api.cli.options import with_settings
from api.settings import Settings
from projections.evidence.report import so_many
from projections.replay import timeline
from register.kernel.direction import FSI, OPENERS, PDI

Json = dict[str, Any]
MARGIN = " " * 10
_JOINERS = "\u200c\u200d"  # Indian scripts need them
_ISOLATED = re.compile(f"{FSI}([^{OPENERS}{PDI}]*){PDI}")  # as a sentence encloses an Urdu name


@click.command()
@with_settings
@click.option("--section", metavar="ID", help="Replay this block section.")
@click.option("--station", metavar="CODE", help="Replay this station: its sections, duty and Private Numbers.")
@click.option("--train", metavar="NUMBER", help="Replay this train, across sections.")
@click.option(
    "--from", "start", metavar="TIME", help="2025-11-12, or '2025-11-12 10:00'. By default a day before --to."
)
@click.option("--to", "end", metavar="TIME", help="Included. By default a day after --from, or else now.")
@click.option("--json", "as_json", is_flag=True, help="Write JSON, as the API gives it.")
def replay(settings: Settings, start: str | None, end: str | None, as_json: bool, **subjects: str | None) -> None:
    """Tell what happened, step by step, with the state after each step.

    A time with no offset is in the register's time zone.
    """
    kinds: tuple[timeline.Subject, ...] = ("section", "station", "train")
    chosen = [(kind, name) for kind in kinds if (name := subjects[kind]) is not None]
    if len(chosen) != 1:
        raise click.UsageError("Give one of --section, --station and --train.")
    subject, name = chosen[0]
    with settings.examine() as record:
        zone = record.zone
        window = timeline.window_of(record, _time("--from", start, time.min, zone), _time("--to", end, time.max, zone))
        steps = timeline.replay(record, subject, name, window)
        since, until = (moment.astimezone(zone) for moment in window)
        if as_json:
            _write_json({subject: name, "from": since.isoformat(), "to": until.isoformat()}, steps)
        else:
            period = f"{since:%Y-%m-%d %H:%M:%S} to {until:%Y-%m-%d %H:%M:%S}"
            click.secho(f"{subject.title()} {name}, {period} ({settings.zone})", bold=True)
            _write_text(steps, show_section=subject != "section")


def _time(flag: str, text: str | None, of_day: time, zone: tzinfo) -> datetime | None:
    """A date alone means this time of that day."""
    if text is None:
        return None
    try:
        moment = datetime.combine(date.fromisoformat(text), of_day) if len(text) <= 10 else datetime.fromisoformat(text)
    except ValueError:
        moment = None
    if moment is None or not 1900 <= moment.year < 9999:
        raise click.BadParameter("give a date or time such as 2025-11-12 or '2025-11-12 10:00'.", param_hint=flag)
    return moment if moment.tzinfo else moment.replace(tzinfo=zone)


def _write_json(heading: Json, steps: Iterable[Json]) -> None:
    """One document, a step to a line, written as it is read."""
    click.echo(json.dumps(heading).removesuffix("}") + ', "steps": [', nl=False)
    for number, step in enumerate(steps):
        click.echo(f"{',' if number else ''}\n{json.dumps(step)}", nl=False)
    click.echo("\n]}")


def _write_text(steps: Iterable[Json], show_section: bool) -> None:
    width = min(max(shutil.get_terminal_size((120, 0)).columns, 60), 160)
    day, told, altered = None, 0, 0
    for step in steps:
        filed_at = step["recorded_at" if step["mistimed"] else "at"]
        if day != filed_at[:10]:
            click.secho(f"\n{(day := filed_at[:10])}", bold=True)
        margin = f"{filed_at[11:19]}  "
        for sign, text, style in _lines(step, show_section):
            wrapper = textwrap.TextWrapper(width, margin + sign, MARGIN + " " * len(sign), break_on_hyphens=False)
            click.secho(wrapper.fill(_plain(text)), **style)
            margin = MARGIN
        told, altered = told + 1, altered + step["altered"]
    nothing = "Nothing was recorded in that time. Choose another with --from and --to."
    click.echo(f"\n{so_many(told, 'step')}." if told else nothing)
    if altered:
        raise click.ClickException(f"The record is not sound, in {so_many(altered, 'step')} above. Run `tsr verify`.")


def _lines(step: Json, show_section: bool) -> Iterator[tuple[str, str, Json]]:
    """Each line's sign, text and style. The signs say all that the colours do."""
    author = f"{step['by_name']} ({step['by']})" if step["by"] else "no author"
    entry = f"entry {step['events'][0]}" if step["events"] else "the timer"
    place = f"{step['section'] or step['station']} " if show_section else ""
    yield "", f"{step['text']} [{place}{entry}, {author}]", {"fg": "red"} if step["violations"] else {}
    for violation in step["violations"]:
        yield "  x ", f"{violation['rule']} ({violation['code']}): {violation['message']}", {"fg": "red"}
    for note in step["notes"]:
        yield "  ! ", note, {"fg": "yellow"}
    yield "  = ", step["summary"], {"dim": True}


def _plain(text: str) -> str:
    """Spells out whatever could move the cursor, start a line or reverse the text."""
    return "".join(
        char.encode("unicode_escape").decode()
        if unicodedata.category(char) in ("Cc", "Cf", "Zl", "Zp") and char not in _JOINERS
        else char
        for char in _ISOLATED.sub(r"\1", text)
    )
