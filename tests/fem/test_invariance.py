import numpy as np
import pytest

import flatslab as fs
from tests.floors import METHODS, actions, busy, turned, two_by_two

COARSE = {"mesh_size": 0.5, "column_mesh_size": 0.15}
POINTS = [(2.9, 2.2), (8.1, 3.3), (4.2, 8.4)]
ALL = dict.fromkeys(("dead", "live", "patch", "line", "point"), 1.0)


def tensors(values):
    return np.array([[values.mx, values.mxy], [values.mxy, values.my]]).transpose(2, 0, 1)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("angle", "shift"), [(30, (0, 0)), (90, (3, -4)), (217, (684_321.5, 7_456_123.25))])
def test_turning_and_moving_a_floor_turns_its_results(method, angle, shift):
    move, turn = turned(angle, shift), turned(angle)(np.eye(2))
    before = fs.analyse(busy(), method=method, **COARSE).combine(ALL)
    after = fs.analyse(busy(move, angle), method=method, bar_angle=angle, **COARSE).combine(ALL)
    assert actions(after)[:, 0] == pytest.approx(actions(before)[:, 0], rel=1e-5)
    assert actions(after)[:, 1:] == pytest.approx(actions(before)[:, 1:] @ turn, abs=1e-3)
    old, new = before.sample(POINTS), after.sample(move(POINTS))
    assert new.w == pytest.approx(old.w, rel=1e-5)
    assert tensors(new) == pytest.approx(turn.T @ tensors(old) @ turn, abs=1e-3)
    assert np.column_stack([new.vx, new.vy]) == pytest.approx(np.column_stack([old.vx, old.vy]) @ turn, abs=1e-3)


@pytest.mark.parametrize("method", METHODS)
def test_mirroring_a_floor_mirrors_its_results(method):
    def mirror(points):
        return np.array(points, dtype=float) * [-1, 1]

    before, after = (fs.analyse(slab, method=method, **COARSE).combine(ALL) for slab in (busy(), busy(mirror)))
    assert actions(after) == pytest.approx(actions(before) * [1, 1, -1], abs=1e-5)
    old, new = before.sample(POINTS), after.sample(mirror(POINTS))
    assert np.array([new.mx, new.my, -new.mxy, -new.vx]) == pytest.approx(np.array([old.mx, old.my, old.mxy, old.vx]))


def test_the_numbering_and_winding_of_cells_change_nothing():
    slab = two_by_two()
    own = fs.analyse(slab, mesher="gmsh", **COARSE)
    rng, quads = np.random.default_rng(0), own.mesh.quads
    shifted = np.take_along_axis(quads, (np.arange(4) + rng.integers(4, size=(len(quads), 1))) % 4, axis=1)
    shifted[::2] = shifted[::2, ::-1]
    other = fs.analyse(slab, mesh=fs.Mesh.from_cells(own.mesh.nodes, rng.permutation(shifted), own.mesh.triangles))
    assert tensors(other["dead"].sample(POINTS)) == pytest.approx(tensors(own["dead"].sample(POINTS)), abs=1e-7)


@pytest.mark.parametrize("method", METHODS)
def test_deflections_are_reciprocal(method):
    slab = two_by_two()
    for name, at in zip("AB", POINTS, strict=False):
        slab.add_point_load(1, at=at, case=name)
    results = fs.analyse(slab, method=method, **COARSE)
    assert results["A"].at(*POINTS[1]).w == pytest.approx(results["B"].at(*POINTS[0]).w, rel=1e-8)


def test_a_line_of_symmetry_stands_for_the_other_half():
    whole, half = (two_by_two().replace(outline=fs.rectangle(width, 9.4), columns=[]) for width in (12.4, 6.2))
    half.add_wall([(6.2, 0), (6.2, 9.4)], support="symmetry")
    for slab, lines in ((whole, [0.2, 6.2, 12.2]), (half, [0.2, 6.2])):
        for x in lines:
            slab.add_column_grid([x], [0.2, 5.2, 9.2], size=(0.4, 0.4), height_below=3, axial="elastic")
    full, cut = (fs.analyse(slab, mesh_size=0.25)["dead"] for slab in (whole, half))
    assert actions(cut)[:3] == pytest.approx(actions(full)[:3], rel=1e-6)
    assert 2 * actions(cut)[3:, :2] == pytest.approx(actions(full)[3:6, :2], rel=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_stiffer_columns_take_more_moment_and_let_the_slab_sag_less(method):
    slab = two_by_two()
    cases = [fs.analyse(slab, method=method, column_stiffness_factor=f, **COARSE)["live"] for f in (0, 0.3, 1, 10)]
    assert cases[0].columns["P4"].My == pytest.approx(0, abs=1e-8)
    assert (np.diff([case.columns["P4"].My for case in cases]) > 0).all()
    assert (np.diff([case.max_deflection for case in cases]) < 0).all()
