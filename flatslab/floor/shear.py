"""Shear away from the columns. It is not designed for, so a floor passes only where it is plainly low."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from flatslab.floor.combinations import factor_matrix
from flatslab.floor.rules import Rules
from flatslab.floor.strength import Strength
from flatslab.floor.strips import strip_at
from meshes.arrays import FloatArray, left_normal, norm

_STRETCH = 2.0  # m of wall, at most, over which shear is averaged
_SAMPLES = 8  # in each stretch


class Excess(NamedTuple):
    name: str
    at: list[float]
    action: float
    resistance: float


def sheared_walls(strength: Strength) -> Iterator[Excess]:
    """The worst stretch of each wall whose shear, d away, is over the least resistance, in kN/m."""
    ground, rules, results = strength.ground, strength.rules, strength.results
    factors = factor_matrix(strength.flexure.combinations, list(results))
    for name, lines in ground.walls.items():
        paths = [shapely.get_coordinates(line) for line in shapely.get_parts(lines.simplify(0.02).segmentize(_STRETCH))]
        legs = np.concatenate([np.stack([path[:-1], path[1:]]) for path in paths], axis=1)
        start, stop = np.concatenate([legs, legs[::-1]], axis=1)  # both sides
        normal = left_normal(stop - start) / norm(stop - start)[:, None]
        on_wall = start[:, None] + (stop - start)[:, None] * (np.arange(_SAMPLES)[:, None] + 0.5) / _SAMPLES
        beside = on_wall + ground.slab.thickness * normal[:, None]
        d = _depth(strength, beside.reshape(-1, 2)).reshape(-1, _SAMPLES)
        points = on_wall + d[..., None] * normal[:, None]
        values = results.sample(points.reshape(-1, 2))
        vx, vy = (v.reshape(len(d), _SAMPLES, -1) for v in (values.vx, values.vy))
        across = vx * normal[:, :1, None] + vy * normal[:, 1:, None]
        on_slab = np.isfinite(across[..., 0]).sum(axis=1).clip(1)
        shear, resistance = (
            np.abs(np.nansum(across, axis=1) @ factors).max(axis=1) / on_slab,
            _one_way(rules, d).mean(1),
        )
        if shear[worst := (shear / resistance).argmax()] > resistance[worst]:
            yield Excess(name, points[worst].mean(axis=0).tolist(), float(shear[worst]), float(resistance[worst]))


def punching_loads(strength: Strength) -> Iterator[Excess]:
    """Point and patch loads that, with those within 2d of them, are more than the perimeter there takes, in kN."""
    ground, results = strength.ground, strength.results
    loads = [load for load in ground.slab.loads if load.at or load.outline]
    if not loads:
        return
    shapes = np.array([shapely.Point(x.at) if x.at else shapely.Polygon(x.outline) & ground.region for x in loads])
    sizes = np.array([x.point if x.at else x.area * shape.area for x, shape in zip(loads, shapes, strict=True)])
    cases = list(results)
    factors = factor_matrix(strength.flexure.combinations, cases)[[cases.index(load.case) for load in loads]]
    held = shapely.union_all([*ground.walls.values(), *(column.section() for column in ground.slab.columns)])
    held |= shapely.union_all([shapely.LineString(b.path).buffer(b.size[0] / 2) for b in ground.slab.beams])
    free, centres = ~shapely.intersects(shapes, held), shapely.get_coordinates(shapely.point_on_surface(shapes))
    (x, in_x), (y, in_y) = (strip_at(strength.strips, layer, centres) for layer in ("bottom_x", "bottom_y"))
    depths = np.maximum(ground.thickness(centres) - (in_x + in_y) / 2, 0.01)
    for index in np.flatnonzero(free):
        within = shapes[index].buffer(2 * (d := float(depths[index])))
        together = free & shapely.covers(within, shapes)
        free &= ~shapely.equals(shapes[index], shapes)  # the same place in another case
        force, rho = np.abs(sizes[together] @ factors[together]).max(), 1e-4 * np.sqrt(x[index] * y[index]) / d
        resistance = _two_way(strength.rules, d, rho) * (within.boundary & ground.region).length
        if force > resistance > 0:
            yield Excess(loads[index].case, centres[index].tolist(), float(force), resistance)


def _depth(strength: Strength, points: FloatArray) -> FloatArray:
    inside = np.maximum(*(strip_at(strength.strips, layer, points)[1] for layer in ("top_x", "top_y")))
    return np.maximum(strength.ground.thickness(points) - inside, 0.01)


def _one_way(rules: Rules, d: FloatArray) -> FloatArray:
    """kN/m with no credit for the bars: EN 1992-1-1, (6.2b) and (6.3N); NBR 6118, 19.4.1."""
    fck = rules.materials.fck
    if rules.nbr:
        fctd = 0.7 * 0.3 * min(fck, 50) ** (2 / 3) / (rules.materials.gamma_c or 1.4)
        return 1000 * 0.25 * fctd * np.maximum(1.6 - d, 1) * 1.2 * d
    return 1000 * 0.035 * np.minimum(1 + np.sqrt(0.2 / d), 2) ** 1.5 * min(fck, 50) ** 0.5 * d


def _two_way(rules: Rules, d: float, rho: float) -> float:
    """kN/m of perimeter: EN 1992-1-1, (6.47), without vmin; NBR 6118, 19.5.3.2."""
    factor = 0.13 if rules.nbr else 0.12
    return float(
        1000 * factor * min(1 + (0.2 / d) ** 0.5, 2) * (100 * min(rho, 0.02) * rules.materials.fck) ** (1 / 3) * d
    )
