"""The server's log: one JSON object a line, on standard error."""

import json
import logging
import os
import re
from contextlib import suppress
from datetime import UTC, datetime
from time import time
from typing import Any

_TOKEN = re.compile(r"tsr_[\w-]*\.[\w-]+")
_requests = logging.getLogger("api.requests")


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        fields = getattr(record, "fields", {})
        fault = {"traceback": self.formatException(record.exc_info)} if record.exc_info else {}
        return _line(record.created, record.levelname.lower(), record.getMessage(), fields | fault)


def request(fields: dict[str, Any]) -> None:
    """A request's line. It skips `logging`, where every thread would queue for the lock of the one that is writing."""
    if _requests.isEnabledFor(logging.INFO):
        with suppress(OSError):
            os.write(2, f"{_line(time(), 'info', 'request', fields)}\n".encode())


def _line(seconds: float, level: str, message: str, fields: dict[str, Any]) -> str:
    when = datetime.fromtimestamp(seconds, UTC).isoformat(timespec="milliseconds")
    line = json.dumps({"time": when, "level": level, "message": message, **fields})
    return _TOKEN.sub("[token]", line)  # in case a client put one in a path


def configuration(level: str) -> dict[str, Any]:
    quiet = {"level": "ERROR", "handlers": [], "propagate": True}
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"json": {"()": JsonFormatter}},
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
        "root": {"level": level.upper(), "handlers": ["stderr"]},
        "loggers": {"_granian": quiet, "psycopg.pool": quiet},
    }
