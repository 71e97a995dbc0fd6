"""What the templates may call. Times are shown in the register's zone."""

from datetime import UTC, datetime, timedelta
from math import ceil, cos, radians, sin
from typing import Any

from babel.dates import get_month_names
from jinja2 import Environment

from api.console import searching, sentences, words
from api.web.context import service
from projections.supervision.words import STATUS_NAMES, THRESHOLDS, number
from projections.wording.choices import choice
from projections.wording.times import length, long_date, month_name, short_date
from register.kernel.message import LANGUAGES, capital, counted, language, say
from register.kernel.vocabulary import BEATS
from register.section.instruments import INSTRUMENTS


def local(time: datetime | str, pattern: str = "%H:%M") -> str:
    moment = datetime.fromisoformat(time) if isinstance(time, str) else time
    moment = moment.astimezone(service().record.zone)
    if "%b" in pattern:
        pattern = pattern.replace("%b", get_month_names("abbreviated", locale=language())[moment.month])
    return format(moment, pattern)


def on_page(time: str | None, day: str) -> str:
    """A time as a register writes it: with its date only if that is not the page's."""
    if not time:
        return ""
    return local(time) if time.startswith(day) else local(time, "%H:%M (%d %b)")


def milliseconds(time: datetime | str) -> int:
    moment = datetime.fromisoformat(time) if isinstance(time, str) else time
    return ceil((moment - datetime(1970, 1, 1, tzinfo=UTC)) / timedelta(milliseconds=1))


def staff_name(staff_id: str | None) -> str | None:
    return person.name if (person := service().directory.lists().staff.get(staff_id or "")) else staff_id


def polar(radius: float, degrees: float) -> tuple[float, float]:
    """From a dial's centre, clockwise from the top."""
    return round(radius * sin(radians(degrees)), 1), round(-radius * cos(radians(degrees)), 1)


def drawings(instrument: str) -> list[str]:
    """An instrument's own drawing, else its family's, else a plain board of its lamps."""
    return [f"console/instruments/{name}.html" for name in (instrument, instrument.partition("_")[0], "plain")]


def install(jinja: Environment) -> None:
    jinja.trim_blocks = jinja.lstrip_blocks = True
    jinja.finalize = sentences.shown
    jinja.globals.update(say=say, counted=counted, language=language, script_sentences=sentences.script_sentences)
    jinja.globals.update(languages=LANGUAGES, thresholds=THRESHOLDS, kinds_in_order=searching.kinds_in_order)
    filters: dict[str, Any] = {
        "tag": sentences.tag,
        "local": local,
        "on_page": on_page,
        "milliseconds": milliseconds,
        "long_date": long_date,
        "short_date": short_date,
        "month_name": month_name,
        "number": number,
        "status": STATUS_NAMES.get,
        "staff_name": staff_name,
        "polar": polar,
        "drawings": drawings,
        "word": choice,
        "capital": capital,
        "choice": words.choice,
        "action_title": words.title,
        "step": words.step,
        "runs": words.runs_of,
        "beats": lambda code: BEATS.get(code, ()),
        "duration": lambda seconds: str(length(timedelta(seconds=seconds))),
        "days_on": lambda day, days: day + timedelta(days=days),
        "instrument_title": lambda name: str(capital(INSTRUMENTS[name].title)),
        "of": lambda key, mapping: mapping[key],
        "among": lambda train, trains: train.upper() if train and train.upper() in trains else None,
        "as_id": lambda text: text.encode().hex(),
        "meets": lambda some, others: not set(some).isdisjoint(others),
    }
    jinja.filters.update(filters)
