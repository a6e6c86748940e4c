"""Accuracy for time on the office floor: each method against its own result on a much finer mesh."""

from functools import partial

import numpy as np

import flatslab as fs
from benchmarks.speed.timing import best_time, table
from benchmarks.validation.columns import EXAMPLES

_REFINEMENTS, _FINEST = (0.35, 0.5, 0.7, 1, 1.4, 2), 4


def _values(slab: fs.Slab, method: str, refinement: float) -> tuple[int, np.ndarray, np.ndarray]:
    """Elements; the moment at the middle of each face of the interior columns; and every column's moments."""
    results = fs.analyse(slab, method=method, refinement=refinement)
    case, faces = results.combine({"dead": 1, "live": 1}), []
    for column in map(slab.column, ("P8", "P14", "P20")):
        for field, reach in zip(("mx", "my"), np.diag(column.sides) / 2, strict=True):
            faces += list(case.sample([column.at - reach, column.at + reach])[field])
    return results.elements, np.array(faces), np.array([(each.Mx, each.My) for each in case.columns.values()])


def report() -> str:
    slab, rows = fs.load(EXAMPLES / "office.toml"), []
    for method in ("plate", "grillage"):
        _, best_faces, best_moments = _values(slab, method, _FINEST)
        for refinement in _REFINEMENTS:
            work = partial(_values, slab, method, refinement)
            elements, faces, moments = work()
            sizes = np.hypot(*best_moments.T)
            # A moment near zero is judged against a tenth of the largest.
            errors = faces / best_faces - 1, np.hypot(*(moments - best_moments).T) / sizes.clip(sizes.max() / 10)
            worst = [f"{100 * np.abs(each).max():.2f}%" for each in errors]
            rows.append([method, refinement, f"{elements:,}", best_time(work), *worst])
    head = ["Method", "`refinement`", "Elements", "Seconds", "Worst face moment", "Worst column moment"]
    return table("Accuracy for time", head, rows)
