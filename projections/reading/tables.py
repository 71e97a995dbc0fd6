"""Making again any table of the index or the stored days that has been lost. `tsr rebuild` then fills it."""

import re

from register.store import schema
from register.store.database import Database
from register.store.maintenance import plain_errors, writing

_MIGRATIONS = ("0002_index", "0006_days")  # a later one that alters their tables must be applied here too
_CREATE = re.compile(r"CREATE (?:TABLE|INDEX \w+\s+ON) (\w+)[^;]+;")


def restore_tables(database: Database) -> None:
    """It needs the right to create tables only if one is missing."""
    if not _lacking(database):
        return
    with plain_errors(database, "A missing table could not be made again"), writing(database) as connection:
        for statement in _lacking(database):
            connection.execute(statement)
        # So that no reader takes an empty table for the truth.
        connection.execute("UPDATE tracking SET notification_id = 0 WHERE application_name = 'index'")
        connection.execute("DELETE FROM folded_days")


def _lacking(database: Database) -> list[str]:
    present = schema.tables(database)
    scripts = ((schema.FOLDER / database.dialect / f"{name}.sql").read_text(encoding="utf-8") for name in _MIGRATIONS)
    return [each[0] for script in scripts for each in _CREATE.finditer(script) if each[1] not in present]
