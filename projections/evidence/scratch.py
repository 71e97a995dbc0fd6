"""Working notes that grow with the record go in a temporary file, so that memory stays flat."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager

from register.kernel.errors import Unavailable

Scratch = sqlite3.Connection


@contextmanager
def open_scratch() -> Iterator[Scratch]:
    try:
        with closing(sqlite3.connect("")) as scratch:  # SQLite deletes a nameless database itself
            scratch.execute("PRAGMA journal_mode = OFF")
            yield scratch
    except sqlite3.OperationalError as error:
        raise Unavailable(f"Cannot keep working notes in the temporary folder: {error}.") from error
