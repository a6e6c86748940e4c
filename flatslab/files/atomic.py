"""Writing that leaves an existing file whole when it fails."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from flatslab.files.errors import FileError
from flatslab.files.paths import FilePath, is_device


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
    device = is_device(path)
    if not device:
        require_writable(path)
    target = Path(os.path.realpath(path))  # write through a link
    # Not mkdtemp: on Windows the file would keep that folder's private permissions.
    folder = Path(tempfile.gettempdir() if device else target.parent, f".flatslab-{os.urandom(6).hex()}")
    draft = folder / Path(path).name
    try:
        folder.mkdir()
        yield draft
        if device:
            Path(path).write_bytes(draft.read_bytes())
        else:
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
    except OSError as error:
        remedy = ": close it in other programs, or choose another place" if isinstance(error, PermissionError) else ""
        raise FileError(f"cannot write {os.fspath(path)}: {str(error.strerror or error).lower()}{remedy}") from error
    finally:
        shutil.rmtree(folder, ignore_errors=True)
