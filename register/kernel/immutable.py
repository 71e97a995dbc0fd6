"""Making and copying frozen dataclasses quickly, which replay pays for at every event."""

from typing import TYPE_CHECKING, Any, TypeVar

__all__ = ["built", "replace"]

T = TypeVar("T")
_new, _set = object.__new__, object.__setattr__


def built(kind: type[T], fields: dict[str, Any]) -> T:
    """An instance with exactly these fields, which must be all of them."""
    instance = _new(kind)
    _set(instance, "__dict__", fields)
    return instance


if TYPE_CHECKING:
    from dataclasses import replace
else:

    def replace(original, /, **changes):
        """Like `dataclasses.replace`, but it skips `__init__`, so it is mypy that checks the field names."""
        copy = _new(type(original))
        _set(copy, "__dict__", original.__dict__ | changes)
        return copy
