"""From an office's files to the requests that they make, with how each column was understood."""

from collections.abc import Iterable
from typing import NamedTuple

from api.importing.requests import Request, requests
from api.importing.table_kinds import TABLE_KINDS
from api.tables.grid import Remarks
from api.tables.reader import read_tables
from api.tables.table import Table
from api.tables.upload import Upload


class Reading(NamedTuple):
    tables: list[Table]  # every sheet that has any cells, in the order of the files
    requests: list[Request]  # in the order in which they must be recorded
    remarks: Remarks

    @property
    def kinds(self) -> list[str]:
        return [kind.name for kind in TABLE_KINDS if any(table.table_kind is kind for table in self.tables)]


def read_lists(uploads: Iterable[Upload], remarks: Remarks | None = None) -> Reading:
    """It needs no database, and raises nothing for a bad file."""
    remarks = remarks or Remarks(on_command_line=False)
    tables = [table for upload in uploads for table in read_tables(upload, TABLE_KINDS, remarks)]
    in_order = ((table, kind.name) for kind in TABLE_KINDS for table in tables if table.table_kind is kind)
    return Reading(tables, [each for table, kind in in_order for each in requests(table, kind, remarks)], remarks)
