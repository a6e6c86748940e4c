"""Writing that leaves an existing file whole when it fails."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from flatslab.files.errors import FileError

FilePath = str | os.PathLike[str]


def require_writable(path: FilePath) -> None:
    """Raise `FileError` for what would stop `replacing`, before the work of making the content is done."""
    target = Path(os.path.realpath(path))
    try:
        if target.is_dir():
            fault = "it is a folder: give the name of a file"
        elif not target.parent.is_dir():
            fault = f"there is no folder {Path(path).parent}: create it first"
        elif not os.access(target if target.exists() else target.parent, os.W_OK):
            fault = "it is read-only: choose another place"
        else:
            return
    except OSError as error:
        fault = str(error.strerror).lower()
    raise FileError(f"cannot write {os.fspath(path)}: {fault}")


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """Yield a temporary path of the same name, which takes the place of `path` if the block succeeds."""
    device = Path(path).is_char_device() or Path(path).is_fifo() if os.path.exists(path) else False  # noqa: PTH110
    if not device:
        require_writable(path)
    target = Path(os.path.realpath(path))  # write through a link
    try:
        with tempfile.TemporaryDirectory(prefix=".flatslab-", dir=None if device else target.parent) as folder:
            draft = Path(folder, Path(path).name)
            yield draft
            if device:
                Path(path).write_bytes(draft.read_bytes())
                return
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
    except OSError as error:
        remedy = ": close it in other programs, or choose another place" if isinstance(error, PermissionError) else ""
        raise FileError(f"cannot write {os.fspath(path)}: {str(error.strerror or error).lower()}{remedy}") from error
