"""A loaded area in its slab, and the contours round it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from ..errors import refuse
from ..messages import NotCoveredError
from .area import Area, hull
from .edges import Edges
from .perimeter import TURN, Array, Perimeter, Sector, bearing, cross, left, norm, unit
from .plan import Plan

COVER = 0.03  # m, from the centre of a leg to a free edge or an opening


@dataclass(frozen=True, eq=False)
class Contour:
    """A perimeter and how it meets the free edges.

    `kind` is "interior", "edge", "corner", "re-entrant" or "strip". `normals` point out of the slab: one at
    an edge, two at a corner. `whole` ignores openings; `line` (u) and `reduced` (u*) have lost the shadows.
    """

    kind: str
    normals: tuple[Array, ...]
    whole: Perimeter
    whole_reduced: Perimeter
    line: Perimeter
    reduced: Perimeter
    ring: Array
    shadows: list[Sector]
    much_lost: bool  # over a quarter, to openings
    flush: "Contour | None" = None  # of a column set back from its edges: u* without the overhang

    @property
    def position(self) -> str:
        return self.kind if self.kind in ("interior", "corner") else "edge"

    @property
    def lopsided(self) -> bool:
        """Whether the moments must be taken about the centroid. Edges and corners have u* instead."""
        return self.kind in ("re-entrant", "strip") or (self.kind == "interior" and self.much_lost)

    @cached_property
    def closed(self) -> Perimeter:
        """The perimeter that the same column would have with no free edge."""
        return Perimeter.closed(self.ring).outside(self.shadows)

    def without(self, normals: list[Array], levels: list[float]) -> "Contour":
        """With a convex region left out, as `Perimeter.without` takes it."""
        line, reduced = self.line.without(normals, levels), self.reduced.without(normals, levels)
        if reduced.length < 0.01:
            raise NotCoveredError("reason.no_perimeter")
        return replace(self, line=line, reduced=reduced, flush=self.flush and self.flush.without(normals, levels))


class Site:
    """Coordinates are measured from `origin`, the centroid of the loaded area.

    `d` sets the control perimeter at 2d. Openings count within `reach` times d of the face; `widen` gives a
    long radial opening the width sqrt(l1 l2).
    """

    def __init__(self, plan: Plan, loaded: shapely.Polygon, d: float, reach: float, widen: bool) -> None:
        self.plan, self.d, self.reach, self.widen = plan, d, reach, widen
        self.origin = shapely.get_coordinates(loaded.centroid)[0].round(12)
        corners = hull(shapely.get_coordinates(loaded) - self.origin)
        radii = norm(corners)
        is_round = len(corners) >= 32 and np.ptp(radii) < 1e-3 * radii.max()
        self.area = Area(corners)
        if is_round:
            self.area = Area(corners, self.area.length / TURN)
        self.axis = plan.axis
        self.shape = shapely.polygons(corners)
        self.openings = [self.moved(opening) for opening in plan.openings]
        self.opening_gaps = shapely.distance(self.shape, self.openings) if self.openings else np.empty(0)
        self.edges = None
        if plan.slab is not None:
            if not plan.slab.contains(shapely.points(self.origin)):
                raise NotCoveredError("reason.no_perimeter")
            walls = [self.moved(shape) for other, shape in plan.neighbours if other.kind == "wall"]
            self.edges = Edges(self.moved(plan.slab), walls)

    def moved(self, shape: shapely.Geometry) -> shapely.Geometry:
        """A shape of the plan in this site's coordinates."""
        return shapely.transform(shape, lambda points: points - self.origin) if self.origin.any() else shape

    def in_plan(self, points: Array) -> Array:
        return points + self.origin + self.plan.at

    @cached_property
    def found(self) -> Contour:
        """The shortest perimeter at 2d."""
        return self.contour(2 * self.d)

    @cached_property
    def control(self) -> Contour:
        """The perimeter at 2d, of the user's position if one is given."""
        position = self.plan.connection.position
        if position is None or position == self.found.kind:
            return self.found
        ring, count = self.found.ring, ("interior", "edge", "corner").index(position)
        nearest = self.edges.nearest(self.area.corners, count) if self.edges else []
        if self.edges is None or len(nearest) < count:
            raise refuse("position", "position", position=position)
        normals = tuple(self.edges.normals[nearest])
        return self._contour(position, normals, self.edges.run_out(ring, nearest), ring, self.found.shadows)

    def contour(self, offset: float, around: Area | None = None) -> Contour:
        """The shortest perimeter at `offset` from the loaded area, or from the reinforced area `around`."""
        area = around or self.area
        ring = area.ring(offset)
        whole = self.edges.shortest(area.corners, ring) if self.edges else Perimeter.closed(ring)
        shadows = self.shadows(self.reach * self.d, ring)
        return self._contour(*self._classify(whole), whole, ring, shadows)

    def shadows(self, within: float, ring: Array | None = None) -> list[Sector]:
        """The sectors behind the openings `within` this distance of the face, or within d of `ring`."""
        if not self.openings:
            return []
        near = self.opening_gaps <= within + 1e-6
        if ring is not None:
            near |= shapely.dwithin(shapely.polygons(ring), self.openings, self.d)
        return [_shadow(self.openings[index], self.widen) for index in np.flatnonzero(near)]

    def face(self, depths: list[float] | None = None) -> Perimeter:
        """The perimeter at the face. Towards each free edge it keeps a depth: by default, that of a flush u*.

        The sides count in full where the slab overhangs by 2d, and the face towards the edge from 4d.
        """
        contour, line = self.control, Perimeter.closed(self.area.corners)
        if contour.kind in ("edge", "corner"):
            gaps = self._overhangs(contour.whole, contour.normals)
            near = np.array(contour.normals)[gaps < 4 * self.d - 1e-6]
            turned_away = (-left(self.area.tangents) @ near.T < 0.51).all(axis=1)
            line = Perimeter(line.starts[turned_away], line.ends[turned_away])
            most = line.length if depths else line.length / 2
            depths = depths or [self.kept_depth(normal) for normal in contour.normals]
            kept = self._cut_back(line, contour.normals, np.where(gaps > 2 * self.d - 1e-6, math.inf, depths))
            spare = line.length - min(sum(depths), most)
            # On a round section, or at a skew corner, the two cuts can cross. Keep what a square corner would.
            crossed = kept.length < line.length - spare - 1e-4 and len(line.pieces) == 1
            line = line.trimmed(spare / 2, spare / 2) if crossed else kept
        else:
            line = line.outside(contour.whole_reduced.gaps())
        line = line.outside(self.shadows(2 * self.d))
        if line.length < 0.01:
            raise NotCoveredError("reason.no_perimeter")
        return line

    def has_room(self, points: Array) -> np.ndarray:
        """Whether legs at these points lie in concrete, with cover to edges and openings."""
        if self._concrete is None:
            return np.ones(len(points), dtype=bool)
        return shapely.intersects_xy(self._concrete, points[:, 0], points[:, 1])

    def edge_gap(self, normal: Array) -> float:
        """The clear distance from the face to the free edge in this direction."""
        if self.edges is None:
            return math.inf
        gaps = self.edges.gaps(self.area.corners)
        return float(gaps[self.edges.normals @ normal > 0.7].min(initial=math.inf))

    def kept_depth(self, normal: Array) -> float:
        """a = min(1.5 d, c / 2): how much of a side that runs towards a free edge counts in u*."""
        return min(1.5 * self.d, self.area.width(normal) / 2)

    @cached_property
    def _concrete(self) -> shapely.Geometry | None:
        if self.edges is None and not self.openings:
            return None
        concrete = self.edges.slab if self.edges else shapely.box(-1e3, -1e3, 1e3, 1e3)
        if self.openings:
            concrete = concrete.difference(shapely.union_all(self.openings))
        concrete = concrete.buffer(1e-5 - COVER, join_style="mitre")
        shapely.prepare(concrete)
        return concrete

    def _classify(self, whole: Perimeter) -> tuple[str, tuple[Array, ...]]:
        """The kind of a perimeter, from the angle that it turns through between the edges."""
        if whole.is_closed or self.edges is None:
            return "interior", ()
        pieces = [piece for piece in whole.pieces if norm(np.diff(piece, axis=0)).sum() > 1e-4]
        if not pieces:
            raise NotCoveredError("reason.no_perimeter")
        if len(pieces) > 1:
            return "strip", ()
        steps = np.diff(pieces[0], axis=0)
        steps = steps[norm(steps) > 1e-5]
        steps /= norm(steps)[:, None]
        turned = math.degrees(np.arcsin(np.clip(cross(steps[:-1], steps[1:]), -1, 1)).sum())
        if turned < 29:
            raise NotCoveredError("reason.one_way")
        first, last = self.edges.squared(pieces[0][0], -steps[0]), self.edges.squared(pieces[0][-1], steps[-1])
        if turned < 152:
            return "corner", (first, last)
        if turned < 208:
            return "edge", ((first + last) / norm(first + last),)
        return "re-entrant", (first, last)

    def _contour(
        self, kind: str, normals: tuple[Array, ...], whole: Perimeter, ring: Array, shadows: list[Sector]
    ) -> Contour:
        depths = self._corner_depths(normals) if kind == "corner" else np.array(list(map(self.kept_depth, normals)))
        if kind != "re-entrant":
            reduced = self._cut_back(whole, normals, depths)
        elif len(whole.pieces) == 1:
            # As at an edge up to three quarters of a turn, fading to nothing as the perimeter closes.
            missing = float(bearing(-normals[0]) - bearing(normals[1]) + 0.1) % TURN - 0.1
            share = min(max(missing / (math.pi / 2), 0.0), 1.0)
            reduced = whole.trimmed(*(share * (self.area.width(n) - self.kept_depth(n)) for n in normals))
        else:
            reduced = whole
        line = whole.outside(shadows)
        kept = line if reduced is whole else reduced.outside(shadows)
        if kept.length < max(0.2 * reduced.length, 0.01):
            raise NotCoveredError("reason.no_perimeter")
        contour = Contour(kind, normals, whole, reduced, line, kept, ring, shadows, line.length < 0.75 * whole.length)
        if kind in ("edge", "corner") and (gaps := self._overhangs(whole, normals)).any():
            reduced = self._cut_back(whole, normals, depths + gaps)
            return replace(contour, whole_reduced=reduced, reduced=reduced.outside(shadows), flush=contour)
        return contour

    def _corner_depths(self, normals: tuple[Array, ...]) -> Array:
        """The depths that u* keeps at a corner.

        Cuts at 1.5d would leave less of a round or turned section the larger it is. So they move back, as far
        as its middle, until u* is as long as that of a square section: a1 + a2 and the arc.
        """
        low = np.array([self.kept_depth(normal) for normal in normals])
        high = np.array([self.area.width(normal) / 2 for normal in normals])
        goal = low.sum() + 2 * self.d * math.acos(np.clip(normals[0] @ normals[1], -1, 1))
        ring = Perimeter.closed(self.area.ring(2 * self.d))
        if (low == high).all() or self._cut_back(ring, normals, low).length > goal - 1e-4:
            return low
        for _ in range(14):
            middle = (low + high) / 2
            low, high = (middle, high) if self._cut_back(ring, normals, middle).length < goal else (low, middle)
        return low

    def _overhangs(self, whole: Perimeter, normals: tuple[Array, ...]) -> Array:
        """How far the slab, and the perimeter in it, run on past the face towards each edge."""
        ends = max(whole.pieces, key=len)[[0, -1]]
        reaches = [float((ends @ normal).min() if len(normals) == 1 else (ends @ normal).max()) for normal in normals]
        gaps = [
            min(self.edge_gap(n), reach - self.area.extent(n)[1]) for n, reach in zip(normals, reaches, strict=True)
        ]
        return np.array([gap if gap > 1e-4 else 0.0 for gap in gaps])

    def _cut_back(self, line: Perimeter, normals: tuple[Array, ...], depths: Array) -> Perimeter:
        for normal, depth in zip(normals, depths, strict=True):
            if depth < math.inf:
                line = line.without([normal], [self.area.extent(normal)[0] + depth])
        return line


def _shadow(opening: shapely.Polygon, widen: bool) -> Sector:
    """The sector between the tangents from the origin to an opening."""
    corners = shapely.get_coordinates(opening.exterior)
    angles = np.unwrap(bearing(corners))
    low, high = angles.min(), angles.max()
    if widen and high - low < math.pi:
        middle = (low + high) / 2
        radial, across = corners @ unit(middle), corners @ left(unit(middle))
        stretch = math.sqrt(max(np.ptp(radial) / np.ptp(across), 1.0))
        angles = middle + np.arctan2(across * stretch, radial)
        low, high = angles.min(), angles.max()
    return float(low), float(min(high - low, TURN))
