"""A turn at gmsh, whose state is global, that leaves it as it was found."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any

from meshes.errors import MeshError

_LOCK = threading.Lock()
_MODEL = "flatslab-scratch"


def _load() -> Any:
    try:
        import gmsh
    except OSError as error:
        raise MeshError(
            f"this plan needs gmsh, which lacks a system library ({error}): on Debian or Ubuntu run "
            "`apt-get install libglu1-mesa libgl1 libxcursor1 libxft2 libxinerama1 libgomp1`, "
            'or use method = "grillage", which needs no gmsh'
        ) from error
    except ImportError as error:
        raise MeshError(
            "this plan needs gmsh, which is not installed: run `pip install gmsh` (on ARM Linux, install "
            'python3-gmsh from the system), or use method = "grillage", which needs no gmsh'
        ) from error
    return gmsh


@contextmanager
def session(options: Mapping[str, float]) -> Iterator[Any]:
    """The gmsh module, with an empty model and `options` set."""
    gmsh = _load()
    with _LOCK, ExitStack() as undo:
        if gmsh.isInitialized():
            undo.callback(gmsh.model.setCurrent, gmsh.model.getCurrent())
        else:
            # gmsh's signal handler can be set only from the main thread.
            gmsh.initialize(readConfigFiles=False, interruptible=False)
            undo.callback(gmsh.finalize)
        for name, value in options.items():
            undo.callback(gmsh.option.setNumber, name, gmsh.option.getNumber(name))
            gmsh.option.setNumber(name, value)
        gmsh.model.add(_MODEL)
        undo.callback(gmsh.model.remove)
        try:
            yield gmsh
        except Exception as error:
            if type(error) is not Exception:  # gmsh raises the bare class
                raise
            raise MeshError(
                f"gmsh could not mesh the plan ({error}): look for edges, walls or zones that nearly coincide"
            ) from error
