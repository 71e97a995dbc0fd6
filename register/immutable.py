"""Copying frozen dataclasses."""

from typing import TYPE_CHECKING

__all__ = ["replace"]

if TYPE_CHECKING:
    from dataclasses import replace
else:

    def replace(original, /, **changes):
        """`dataclasses.replace` at a tenth of the cost, which replay pays for every event.

        It skips `__init__`, so it is mypy that checks the field names.
        """
        copy = object.__new__(type(original))
        copy.__dict__.update(original.__dict__, **changes)
        return copy
