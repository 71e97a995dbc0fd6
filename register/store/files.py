"""Files that appear whole or not at all, and never in place of another."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory


@contextmanager
def new_file(path: Path, mode: int = 0o600) -> Iterator[Path]:
    """Yields an empty draft to fill, and then gives it this name. Raises FileExistsError if the name is taken."""
    _require_free(path)
    try:
        folder = TemporaryDirectory(dir=path.parent, prefix=".tsr-unfinished-")
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path.parent)) from error
    with folder:
        draft = Path(folder.name) / "draft"
        draft.touch(mode)
        yield draft
        _flush(draft)
        try:
            os.link(draft, path)
        except OSError:  # the name was taken meanwhile, or this is a memory stick, which has no links
            _require_free(path)
            draft.rename(path)
    _flush(path.parent)


def _require_free(path: Path) -> None:
    if os.path.lexists(path):
        raise FileExistsError(errno.EEXIST, "It already exists, and was left alone. Give another name.", str(path))


def _flush(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno != errno.EINVAL:  # some network file systems cannot flush a folder
            raise
    finally:
        os.close(descriptor)
