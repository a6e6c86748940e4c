import numpy as np
import pytest

import flatslab as fs
from benchmarks.validation.columns import EXAMPLES
from tests.floors import METHODS, actions, random_floor, two_by_two

FLOORS = {
    "office": lambda: fs.load(EXAMPLES / "office.toml"),
    "round columns": lambda: two_by_two(size=None, diameter=0.4),
    "irregular": lambda: random_floor(1).with_columns(
        support="distributed", coupling="mean", rigid_zone=False, axial="rigid"
    ),
}


@pytest.mark.parametrize("floor", FLOORS)
def test_halving_the_default_mesh_barely_moves_the_column_actions(floor):
    coarse, fine = (actions(fs.analyse(FLOORS[floor](), refinement=each)["dead"]) for each in (1, 2))
    assert coarse[:, 0] == pytest.approx(fine[:, 0], rel=0.005)
    assert (np.hypot(*(coarse - fine)[:, 1:].T) < 0.03 * np.hypot(*fine[:, 1:].T)).all()


@pytest.mark.parametrize("method", METHODS)
def test_design_values_settle_at_a_distributed_support(method):
    def values(refinement):
        case = fs.analyse(two_by_two(), method=method, refinement=refinement)["dead"]
        return case.columns["P5"].V, case.columns["P5"].My, case.strip((6, 4.2), (6, 6.2)).M, case.at(6.2, 5.2).mx

    assert values(1) == pytest.approx(values(2), rel=0.02)


def test_a_point_support_has_a_growing_peak_and_a_falling_moment():
    slab = two_by_two(support="point")
    cases = [fs.analyse(slab, mesh_size=0.4, column_mesh_size=size)["dead"] for size in (0.2, 0.05, 0.0125)]
    assert (np.diff([case.at(6.2, 5.2).mx for case in cases]) < -10).all()
    assert (np.diff([case.columns["P4"].My for case in cases]) < 0).all()
