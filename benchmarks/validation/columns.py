"""The column models against Puel (2009), and the office floor of Vale (2018)."""

from pathlib import Path

import numpy as np
import shapely

import flatslab as fs
from benchmarks.validation.table import Row, Table

EXAMPLES = Path(__file__).parents[2] / "examples"

# Peak mx, mx at the left and right faces (kN m/m), and the moment in one lift (kN m).
_PLATE = {
    "1.1": (-102.76, -31.37, None, None),
    "1.2": (-48.07, -35.87, None, None),
    "1.3": (-42.03, -35.39, None, None),
    "2.1": (None, -37.00, None, None),
    "2.2": (None, -37.05, None, None),
    "2.3": (None, -36.61, None, None),
    "3.1": (-133.34, -36.59, -27.18, 7.13),
    "3.2": (-58.32, -49.29, -20.31, 19.35),
    "4.1": (None, -49.90, -21.56, 22.02),
    "4.2": (None, -50.27, -21.21, 22.68),
}
_GRILLAGE = {
    "1.1": (-83.61, -25.83, None, None),
    "1.2": (-39.78, -30.24, None, None),
    "1.3": (-34.66, -28.84, None, None),
    "2.1": (None, -42.96, None, None),
    "2.2": (None, -43.04, None, None),
    "2.3": (None, -39.71, None, None),
    "3.2": (-44.35, -38.41, -14.41, 15.72),
    "4.2": (None, -61.71, -28.91, 18.37),
}
_QUANTITIES = ("peak mx (kN m/m)", "mx, left face (kN m/m)", "mx, right face (kN m/m)", "M in one lift (kN m)")


def puel_floor(case: str) -> fs.Slab:
    """Cases 1 and 2 have the column central, 2 and 4 a rigid zone; .1 to .3 are the three supports."""
    group, model = map(int, case.split("."))
    slab = fs.load(EXAMPLES / "offset-column.toml")
    if group <= 2:
        slab.analysis = fs.AnalysisSettings(mesh_size=0.125, column_mesh_size=0.125)
    support = ("point", "distributed", "projected")[model - 1]
    return slab.with_columns("P5", at=(5 if group <= 2 else 6, 5), support=support, rigid_zone=group % 2 == 0)


def _moment_beside(case: fs.CaseResult, method: str, x: float) -> float:
    if method == "plate":
        return case.at(x, 5).mx
    bars = case.bars  # the source quotes the larger of the two bars that meet there
    on_axis = (np.abs(bars.ends[:, :, 1] - 5) < 1e-9).all(axis=1)
    moments = (bars.M / bars.width[:, None])[on_axis]
    return moments[np.abs(bars.ends[on_axis, :, 0] - x) < 1e-9].min()


def _rows(method: str, published: dict, **settings) -> list[Row]:
    rows = []
    for name in (f"{group}.{model}" for group in range(1, 5) for model in range(1, 4)):
        slab = puel_floor(name)
        case, x = fs.analyse(slab, method=method, **settings)["dead"], slab.column("P5").at[0]
        peak = case.cut((x - 0.25, 5), (x + 0.25, 5), count=17).mx.min()
        if method == "grillage":
            peak = min(peak, _moment_beside(case, method, x))
        faces = [_moment_beside(case, method, x + side) for side in (-0.25, 0.25)]
        computed = (peak, *faces, abs(case.columns["P5"].My) / 2)
        wanted = (name[0] in "13", True, name[0] in "34", name[0] in "34")
        for index, reference in enumerate(published.get(name, (None,) * 4)):
            if method == "plate":
                tolerance = 0.02 if index in (0, 3) or name[0] == "1" else None
            else:
                tolerance = 0.08 if name[0] in "12" else None
            if wanted[index]:
                tolerance = None if reference is None else tolerance
                rows.append(Row(name, _QUANTITIES[index], reference, computed[index], tolerance))
    return rows


def _office() -> Table:
    slab = fs.load(EXAMPLES / "office.toml").with_columns(support="held")
    slab.loads = [load for load in slab.loads if load.area]
    case = fs.analyse(slab).combine({"dead": 1, "live": 1})
    reactions = {"P1": 94.6, "P2": 206.7, "P3": 94.1, "P7": 202.6, "P8": 439.6, "P9": 242.7, "P13": 202.6}
    reactions |= {"P14": 434.7, "P15": 274.1, "core": 180.9}
    computed = case.columns | case.walls
    near = shapely.union_all([column.section(0.25) for column in slab.columns])
    in_span = ~shapely.contains_xy(near, *case.field_mesh.nodes.T)
    return Table(
        "Office floor",
        "`examples/office.toml` (Vale, 2018) under 11.25 kN/m², without the facade and with every column held over its "
        "section, on the default mesh. The reference is a separate program with conforming bicubic elements. "
        "Moments are singular where a held face meets a free edge, so sagging is sought 0.25 m clear of the columns.",
        [
            Row("Slab", "load (kN)", 3653.1, case.load, 1e-4),
            Row("Slab", "largest w (mm)", 1.35, 1000 * case.max_deflection, 0.03),
            Row("Slab", "largest sagging mx (kN m/m)", 22.1, case.field.mx[in_span].max(), 0.03),
            Row("Slab", "largest sagging my (kN m/m)", 18.2, case.field.my[in_span].max(), 0.03),
            *(Row(name, "V (kN)", value, computed[name].V, 0.02) for name, value in reactions.items()),
        ],
    )


def tables() -> list[Table]:
    return [
        Table(
            "Column models: plate",
            "The 10 × 10 m floor of Puel (2009), `examples/offset-column.toml`, against its SAP2000 results. The "
            "column is central in cases 1 and 2 and 1 m off in 3 and 4; 2 and 4 have a rigid zone; .1, .2 and .3 are "
            "point, distributed and projected supports, with centre coupling. The source's plan is lost and its edge "
            "columns are inferred. Face moments beside a rigid zone or a refinement depend on the local mesh, which "
            "the source does not give, so they are reported and not enforced.",
            _rows("plate", _PLATE),
        ),
        Table(
            "Column models: grillage",
            "The same cases, with J = 2 I, G = 0.4 E and shear deformation. As in the source, a moment is that of the "
            "more hogging bar at the crossing. A separate grillage program also finds the offset cases well above the "
            "published values, for no known reason, so they are reported as they come out.",
            _rows("grillage", _GRILLAGE, bar_shear_ratio=0.4, bar_shear_deformation=True),
        ),
        _office(),
    ]
