"""The server's log: one JSON object a line, on standard error."""

import json
import logging
import re
import sys
from collections import deque
from contextlib import suppress
from datetime import UTC, datetime
from threading import Lock, Timer
from time import time
from typing import Any

GATHER_SECONDS = 0.1
_WHOLE_WRITE = 4096  # what a pipe takes without mixing it with another worker's lines
_TOKEN = re.compile(r"tsr_[\w-]*\.[\w-]+")


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        fields = getattr(record, "fields", {})
        fault = {"traceback": self.formatException(record.exc_info)} if record.exc_info else {}
        return _line(record.created, record.levelname.lower(), record.getMessage(), fields | fault)


class RequestLog:
    """Gathers the lines of requests, and writes them a moment later, so that no answer waits for the log."""

    def __init__(self) -> None:
        self._logger = logging.getLogger("api.requests")
        self._gathered: deque[tuple[float, dict[str, Any]]] = deque(maxlen=100_000)  # should nobody read the log
        self._due = False
        self._writing = Lock()

    def add(self, fields: dict[str, Any]) -> None:
        if self._logger.isEnabledFor(logging.INFO):
            self._gathered.append((time(), fields))
            if not self._due:
                self._due = True
                try:
                    Timer(GATHER_SECONDS, self.flush).start()
                except RuntimeError:  # no thread can be started
                    self.flush()

    def flush(self) -> None:
        with self._writing, suppress(OSError):
            self._due, piece = False, ""
            for _ in range(len(self._gathered)):
                seconds, fields = self._gathered.popleft()
                line = _line(seconds, "info", "request", fields) + "\n"
                if len(piece) + len(line) > _WHOLE_WRITE:
                    sys.stderr.write(piece)
                    piece = ""
                piece += line
            sys.stderr.write(piece)


requests = RequestLog()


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
