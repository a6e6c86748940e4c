"""What a code is given to check: a loaded area, its depth and steel, and every combination at once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .connection import Action, Connection
from .geometry.perimeter import Array, Perimeter
from .geometry.site import Site


@dataclass(frozen=True, eq=False)
class Loads:
    V: Array  # (n,) kN
    moment: Array  # (n, 2) kN m: V times its eccentricity, which stays finite when V is 0
    beta: Array  # (n,), 0 where the user gave none
    lean: Array  # (n, 2) kN m: the moment about the column's own centroid, wherever `moment` is taken

    @classmethod
    def of(cls, actions: Sequence[Action], centroid: Array) -> "Loads":
        table = np.array([(max(a.V, 0.0), a.My, -a.Mx, a.beta or 0.0) for a in actions])
        force, moment = table[:, 0], table[:, 1:3]
        # With no force a given beta would hide the moments.
        return cls(force, moment, table[:, 3] * (force > 0), moment - force[:, None] * centroid)

    def about(self, point: Array) -> "Loads":
        return replace(self, moment=self.moment - self.V[:, None] * point)

    def outward(self, normal: Array) -> np.ndarray:
        """Whether the load lies towards the free edge, by more than the 1 mm that is round-off."""
        return self.lean @ normal > 1e-3 * self.V + 1e-9


@dataclass(frozen=True, eq=False)
class Zone:
    """`role` is "column", or with a head "inside_head" or "outside_head"."""

    role: str
    site: Site
    loads: Loads  # about the site's origin
    d: float  # the effective depth at the control perimeter
    h: float
    bare: Site | None = None  # of the column alone, where its head brings it nearer to a free edge

    @property
    def connection(self) -> Connection:
        return self.site.plan.connection

    @property
    def rho(self) -> float:
        """The same bars make a smaller ratio in a deeper head."""
        return self.connection.steel_ratio * self.connection.d / self.d

    @property
    def prestress(self) -> tuple[float, float]:
        sigma, thinning = self.connection.sigma_cp, self.connection.h / self.h
        x, y = sigma if isinstance(sigma, tuple) else (sigma, sigma)
        return x * thinning, y * thinning

    def without_head(self) -> "Zone":
        """The perimeter of the column alone, at this zone's depth."""
        assert self.bare is not None
        return Zone("column", self.bare, self.loads.about(self.bare.origin - self.site.origin), self.d, self.h)

    def only(self, index: int) -> "Zone":
        pick, loads = slice(index, index + 1), self.loads
        return replace(self, loads=Loads(loads.V[pick], loads.moment[pick], loads.beta[pick], loads.lean[pick]))


@dataclass(frozen=True, eq=False)
class Demand:
    """The stress on one perimeter in every combination, and the resistance to it (MPa)."""

    line: Perimeter
    perimeter: float
    stress: Array
    resistance: float

    @property
    def ratios(self) -> Array:
        return self.stress / self.resistance

    @property
    def worst(self) -> float:
        return float(self.stress.max()) / self.resistance
