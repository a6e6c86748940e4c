"""A bar diameter and spacing for a required area of slab steel."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ._inputs import ROUND_OFF, FloatArray, SectionError, area, single, within
from ._limits import maximum_bar_diameter, maximum_spacing
from ._materials import Materials

_STOCK = {
    "ec2": (8, 10, 12, 16, 20, 25, 32),
    "nbr": (8, 10, 12.5, 16, 20, 25, 32),
    "aci": (9.5, 12.7, 15.9, 19.1, 22.2, 25.4, 28.7, 32.3),
}


@dataclass(frozen=True)
class Bars:
    """One layer of bars of `diameter` mm at centres of `spacing` m."""

    diameter: float
    spacing: float

    def __post_init__(self) -> None:
        within("diameter", single("diameter", self.diameter), 3, 60, "mm")
        within("spacing", single("spacing", self.spacing), self.diameter / 1000, 2, "m")

    @property
    def As(self) -> float:
        """Steel provided, cm2/m."""
        return math.pi * self.diameter**2 / 400 / self.spacing

    def __str__(self) -> str:
        return f"{self.diameter:g} mm at {1000 * self.spacing:g} mm"


def choose_bars(
    materials: Materials,
    As: float,
    *,
    h: float,
    diameters: Sequence[float] | None = None,
    step: float = 0.005,
    preferred_spacing: float = 0.10,
    peak: bool = True,
    aggregate_size: float = 20.0,
) -> Bars | None:
    """The lightest single layer that gives `As` cm2/m in a slab `h` m thick, or None if none fits.

    An infinite `As`, as from a failed design, also gives None. Minimum steel is not applied.

    diameters: the bars to choose from, mm. By default, the usual sizes from 8 mm up to h/8. Give the
        diameter that `d` was worked out with, or smaller ones, to keep that depth valid.
    step: spacings are multiples of this, m, up to `maximum_spacing` (see there for `peak`).
    preferred_spacing: bars come closer than this, m, only if nothing else is enough, and never closer
        than the code's clear distance for a largest aggregate of `aggregate_size` mm.
    """
    widest = maximum_spacing(materials, h=h, peak=peak)
    step = single("step", within("step", step, 0.001, 0.1, "m"))
    preferred = single("preferred_spacing", within("preferred_spacing", preferred_spacing, 0, 0.45, "m"))
    aggregate_size = single("aggregate_size", within("aggregate_size", aggregate_size, 4, 63, "mm"))
    if diameters is None:
        stock = _STOCK[materials.family]
        diameters = [size for size in stock if size <= max(1000 * h / 8 + ROUND_OFF, stock[0])]
    sizes = np.unique(within("diameters", diameters, 3, 60, "mm"))
    if not sizes.size:
        raise SectionError("diameters is empty: give at least one, in mm")
    if np.ndim(As) == 0 and As == math.inf:
        return None
    As = single("As", area("As", As))

    spacings = np.round(step * np.arange(1, int(widest / step + ROUND_OFF) + 1), 9)
    diameter, spacing = (grid.ravel() for grid in np.meshgrid(sizes, spacings, indexing="ij"))
    provided = np.pi * diameter**2 / 400 / spacing
    allowed = (
        (provided >= As - ROUND_OFF)
        & (diameter <= maximum_bar_diameter(materials, h=h) + ROUND_OFF)
        & (1000 * spacing - diameter >= _clear_distance(materials, diameter, aggregate_size) - ROUND_OFF)
    )
    for candidates in (allowed & (spacing >= preferred - ROUND_OFF), allowed):
        if candidates.any():
            best = np.argmin(np.where(candidates, provided.round(9), np.inf))  # of equals, the thinner bar
            return Bars(float(diameter[best]), float(spacing[best]))
    return None


def _clear_distance(materials: Materials, diameter: FloatArray, aggregate_size: float) -> FloatArray:
    """Least gap between bars, mm: EN 1992-1-1, 8.2(2); NBR 6118, 18.3.2.2; ACI 318, 7.6.1 and 3.3.2."""
    gaps = {
        "ec2": max(20, aggregate_size + 5),
        "nbr": max(20, 1.2 * aggregate_size),
        "aci": max(25, 4 / 3 * aggregate_size),
    }
    return np.maximum(diameter, gaps[materials.family])
