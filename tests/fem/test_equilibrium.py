import numpy as np
import pytest

import flatslab as fs
from tests.floors import COLUMN_MODELS, METHODS, applied, bare, busy, carried, random_floor, resultant, turned


def assert_balanced(slab, **settings):
    results, origin = fs.analyse(slab, **settings), slab.outline[0]
    for name in {load.case for load in slab.loads}:
        load = applied(slab, name, origin)
        assert carried(results[name], origin) == pytest.approx(load, rel=1e-8, abs=1e-8 * load[0])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("model", COLUMN_MODELS, ids=str)
def test_every_column_model_balances_every_kind_of_load(method, model):
    assert_balanced(busy(**model), method=method, mesh_size=0.4, column_mesh_size=0.1)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(6))
def test_irregular_floors_balance(method, seed):
    assert_balanced(random_floor(seed), method=method, mesh_size=0.4, column_mesh_size=0.1)


@pytest.mark.parametrize("settings", [{}, {"mesher": "gmsh"}, {"method": "grillage", "bar_angle": 20}], ids=str)
def test_survey_coordinates_balance(settings):
    assert_balanced(busy(turned(20, (684_321.5, 7_456_123.25)), 20), mesh_size=0.5, column_mesh_size=0.1, **settings)


def test_a_pinned_curve_balances():
    ring = fs.circle(8, sides=40)
    slab = bare(fs.circle(10))
    slab.add_wall([*ring, ring[0]])
    slab.add_point_load(10, at=(1, 2), case="point")
    assert_balanced(slab)


@pytest.mark.parametrize("method", METHODS)
def test_self_weight_counts_panels_and_beams_once(method):
    slab = bare(fs.rectangle(10, 8), 0.2)
    slab.add_opening(fs.rectangle(1, 2, corner=(1, 1)))
    slab.add_panel(fs.rectangle(2, 2, corner=(6, 1)), 0.3)
    slab.add_beam([(0, 6), (10, 6)], (0.3, 0.6))
    slab.add_column_grid([0.5, 9.5], [0.5, 7.5], size=(0.4, 0.4))
    volumes = [(80 * 0.2, (5, 4)), (-2 * 0.2, (1.5, 2)), (4 * 0.1, (7, 2)), (10 * 0.3 * 0.4, (5, 6))]
    weight = sum(resultant(25 * volume, at, (0, 0)) for volume, at in volumes)
    assert carried(fs.analyse(slab, method=method)["dead"], (0, 0)) == pytest.approx(weight, rel=1e-8)


@pytest.mark.parametrize("model", COLUMN_MODELS, ids=str)
@pytest.mark.parametrize("at", [(2, 1.5), (0.2, 1.5), (0, 0)], ids=["interior", "edge", "half off a corner"])
def test_a_lone_column_takes_the_load_and_its_eccentricity(model, at):
    slab = bare(fs.rectangle(4, 3), unit_weight=0)
    slab.add_column(at, size=(0.4, 0.4), height_below=3, **model)
    slab.add_point_load(10, at=(3.5, 2.5), case="P")
    column = fs.analyse(slab, mesh_size=0.25)["P"].columns["P1"]
    ex, ey = np.subtract((3.5, 2.5), at)
    assert (column.V, column.Mx, column.My) == pytest.approx((10, -10 * ey, 10 * ex), rel=1e-8)


def test_a_column_in_a_wall_is_counted_once():
    slab = bare()
    for x in (0.5, 9.5):
        slab.add_wall([(x, 0), (x, 8)])
    slab.add_column((0.5, 4), size=(0.4, 0.4))
    results = fs.analyse(slab)
    assert results["dead"].reaction == pytest.approx(400, rel=1e-8)
    assert results["dead"].columns["P1"].V == pytest.approx(0.4 * 25, rel=0.3)  # its length of a wall with 25 kN/m
    assert "stands in a wall" in results.warnings[0]
