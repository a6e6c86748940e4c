"""Floors that several tests share, and their loads integrated without the package."""

import numpy as np
import shapely

import flatslab as fs

METHODS = ("plate", "grillage")
COLUMN_MODELS = [
    {},
    {"coupling": "centre"},
    {"support": "projected"},
    {"support": "projected", "coupling": "centre", "axial": "elastic"},
    {"support": "point"},
    {"support": "point", "rigid_zone": True, "axial": "elastic"},
    {"support": "held"},
    {"rigid_zone": True},
]


def bare(outline=None, thickness=0.2, **concrete):
    concrete = fs.Concrete(**{"fck": 30, "E": 30_000} | concrete)
    return fs.Slab(outline=outline or fs.rectangle(10, 8), thickness=thickness, concrete=concrete)


def two_by_two(**column):
    """Four unequal bays, with flush edge columns."""
    slab = bare(fs.rectangle(11.4, 9.4), 0.22)
    slab.add_column_grid([0.2, 6.2, 11.2], [0.2, 5.2, 9.2], **{"size": (0.4, 0.4), "height_below": 3.0} | column)
    slab.add_area_load(3, case="live")
    return slab


def busy(move=lambda points: np.array(points, dtype=float), angle=0, **column):
    """An L with an opening, a panel, a beam, two walls and every kind of load, one of them on a support."""
    slab = bare(move([(0, 0), (12, 0), (12, 6), (6, 6), (6, 10), (0, 10)]).tolist())
    slab.add_opening(move([(2, 6.5), (3.5, 6.5), (3.5, 7.5), (2, 7.5)]))
    slab.add_panel(move([(4.6, 3.6), (6.6, 3.6), (6.6, 5.6), (4.6, 5.6)]), 0.3)
    for at in move([(0.25, 0.15), (5.6, 0.15), (5.6, 4.6), (0.25, 4.6), (11.75, 0.15)]):
        slab.add_column(at, size=(0.5, 0.3), angle=angle, height_below=3, height_above=4, **column)
    slab.add_beam(move([(0.25, 0.15), (11.75, 0.15)]), (0.3, 0.5))
    slab.add_wall(move([(0, 10), (6, 10)]), support="clamped")
    slab.add_wall(move([(12, 3), (12, 6), (9, 6)]))
    slab.add_area_load(2, case="live")
    slab.add_area_load(5, case="patch", outline=move([(1.13, 5.2), (4.4, 5.7), (3.9, 8.8), (1.3, 7.1)]))
    slab.add_line_load(7, case="line", path=move([(1.1, 1.3), (7.7, 2.9), (10.2, 5.1)]))
    for at in move([(5.6, 4.6), (8.6, 1.6), (3, 10)]):
        slab.add_point_load(20, case="point", at=at)
    return slab


def turned(degrees, shift=(0, 0)):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return lambda points: np.array(points, dtype=float) @ [[cos, sin], [-sin, cos]] + shift


def random_floor(seed):
    """A skew outline with a round opening, a slanting wall, and turned or round columns off any grid."""
    rng = np.random.default_rng(seed)
    corners = np.array([(0, 0), (11, 0), (11, 9), (5, 10), (0, 9)]) + rng.uniform(-0.5, 0.5, (5, 2))
    slab = bare(corners.tolist(), rng.uniform(0.18, 0.3))
    slab.add_opening(at=rng.uniform((3, 3), (4, 4)), diameter=rng.uniform(0.5, 1.5))
    for at in np.array([(1.3, 1.3), (6, 1.3), (9.7, 1.3), (6, 5.5), (1.3, 7.7)]) + rng.uniform(-0.4, 0.4, (5, 2)):
        section = {"diameter": 0.4} if rng.random() < 0.3 else {"size": rng.uniform(0.3, 0.6, 2)}
        model = COLUMN_MODELS[rng.integers(len(COLUMN_MODELS))]
        slab.add_column(at, angle=rng.uniform(0, 90), height_below=3, **section, **model)
    slab.add_wall(rng.uniform([(9.5, 5), (7, 8)], [(10, 6), (8, 8.4)]), support=str(rng.choice(["pinned", "clamped"])))
    slab.add_area_load(4, case="patch", outline=fs.rectangle(4, 3, corner=tuple(rng.uniform(1, 4, 2))))
    slab.add_line_load(6, case="line", path=rng.uniform((5.5, 1), (9, 8), (3, 2)))
    slab.add_point_load(30, case="point", at=rng.uniform((5.5, 1), (9, 8)))
    return slab


def resultant(force, at, origin):
    x, y = np.subtract(at, origin)
    return np.array([force, -force * y, force * x])


def applied(slab, case, origin):
    """V, Mx and My of a case's listed loads, from their geometry."""
    region = shapely.Polygon(slab.outline) - shapely.union_all([opening.polygon for opening in slab.openings])
    total = np.zeros(3)
    for load in (load for load in slab.loads if load.case == case):
        if load.area is not None:
            shape = region & shapely.Polygon(load.outline) if load.outline else region
            total += resultant(load.area * shape.area, shape.centroid.coords[0], origin)
        elif load.line is not None:
            shape = shapely.LineString(load.path)
            total += resultant(load.line * shape.length, shape.centroid.coords[0], origin)
        else:
            total += resultant(load.point, load.at, origin)
    return total


def carried(case, origin):
    slab, total = case.slab, np.zeros(3)
    places = {column.name: column.at for column in slab.columns}
    places |= {wall.name: shapely.LineString(wall.path).centroid.coords[0] for wall in slab.walls}
    for name, each in (case.columns | case.walls).items():
        total += resultant(each.V, places[name], origin) + np.array([0, each.Mx, each.My])
    return total


def actions(case):
    return np.array([(each.V, each.Mx, each.My) for each in case.columns.values()])
