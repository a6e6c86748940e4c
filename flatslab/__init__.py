"""Analysis and design of reinforced-concrete flat slabs. Lengths are in m, forces in kN and stresses in MPa.

Names load on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_HOMES = {
    "fem": (
        "AnalysisSettings",
        "Beam",
        "Column",
        "Concrete",
        "Load",
        "MechanismError",
        "ModelError",
        "Opening",
        "Panel",
        "Probe",
        "Wall",
        "circle",
        "rectangle",
    ),
    "meshes": ("Mesh", "MeshError", "read_mesh"),
    "flatslab.comparison": ("Comparison", "Convergence", "compare", "convergence"),
    "flatslab.design_settings": ("DesignSettings",),
    "flatslab.files": ("FileError", "load", "read_connections", "read_dxf"),
    "flatslab.floor": ("FloorDesign", "design"),
    "flatslab.frames": ("FrameResult", "analyse_frame"),
    "flatslab.model": ("Slab",),
    "flatslab.results": ("CaseResult", "Results", "analyse"),
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names}
__all__ = sorted(_HOME_OF)


def __getattr__(name: str) -> Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module 'flatslab' has no attribute {name!r}")
    globals()[name] = value = getattr(import_module(_HOME_OF[name]), name)
    return value


def __dir__() -> list[str]:
    return __all__
