import gmsh
import meshio
import numpy as np
import pytest

import flatslab as fs
from tests.floors import actions, bare, random_floor

SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]


def two_halves(path, version, save_all):
    """A 10 by 8 m mesh, half quads and half triangles. With `save_all`, one half has no physical group."""
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        halves = [gmsh.model.occ.addRectangle(x, 0, 0, 5, 8) for x in (0, 5)]
        gmsh.model.occ.removeAllDuplicates()
        gmsh.model.occ.synchronize()
        gmsh.model.addPhysicalGroup(2, halves[:1] if save_all else halves)
        gmsh.model.mesh.setRecombine(2, halves[0])
        options = {"General.Terminal": 0, "Mesh.MeshSizeMax": 0.4, "Mesh.MshFileVersion": version}
        for name, value in (options | {"Mesh.SaveAll": save_all}).items():
            gmsh.option.setNumber(name, value)
        gmsh.model.mesh.generate(2)
        gmsh.write(str(path))
    finally:
        gmsh.finalize()
    return path


def spanning():
    slab = bare(poisson=0)
    for x in (0, 10):
        slab.add_wall([(x, 0), (x, 8)])
    return slab


@pytest.mark.parametrize("version", [2.2, 4.1])
@pytest.mark.parametrize("save_all", [0, 1])
def test_a_mixed_mesh_from_gmsh_is_fully_used_or_refused(tmp_path, version, save_all):
    try:
        mesh = fs.read_mesh(two_halves(tmp_path / "slab.msh", version, save_all))
    except fs.MeshError as error:
        assert (version, save_all) == (4.1, 1) and "physical group" in str(error)
        return
    assert len(mesh.quads) and len(mesh.triangles)
    case = fs.analyse(spanning(), mesh=mesh)["dead"]
    assert (case.load, case.at(5, 4).w) == pytest.approx((400, 5 * 5 * 10**4 / (384 * 20_000)), rel=5e-3)


@pytest.mark.parametrize("suffix", [".msh", ".vtu"])
def test_results_are_written_and_their_mesh_reads_back(tmp_path, suffix):
    slab, path = random_floor(0), tmp_path / f"out{suffix}"
    case = fs.analyse(slab, mesh_size=0.5, column_mesh_size=0.15)["dead"]
    case.write(path)
    assert meshio.read(path).point_data["mx"].ravel() == pytest.approx(case.field.mx)
    assert actions(fs.analyse(slab, mesh=fs.read_mesh(path))["dead"]) == pytest.approx(actions(case), abs=1e-6)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.msh", None, "cannot open"),
        ("a.msh", "text", "cannot read"),
        ("a.vtu", "", "cannot read"),
        ("a.stl", "", "use .msh"),
    ],
)
def test_a_bad_file_is_named(tmp_path, name, content, message):
    if content is not None:
        (tmp_path / name).write_text(content)
    with pytest.raises(fs.MeshError, match=message):
        fs.read_mesh(tmp_path / name)


@pytest.mark.parametrize("nodes", [[(0, 0), (1, 0), (0.3, 0.3), (0, 1)], [(0, 0), (1, 1), (1, 0), (0, 1)]])
def test_a_concave_or_twisted_quad_is_refused(nodes):
    with pytest.raises(fs.MeshError, match="concave, twisted or flat"):
        fs.Mesh.from_cells(nodes, [[0, 1, 2, 3]])


def test_unused_nodes_are_dropped():
    assert len(fs.Mesh.from_cells([(9, 9), *SQUARE], [[1, 2, 3, 4]]).nodes) == 4


@pytest.mark.parametrize("cells", [[[0, 1, 2, 3], [4, 5, 6, 7]], [[0, 1, 2, 3]]], ids=["cracked", "half"])
def test_a_mesh_that_is_not_the_slab_is_refused(cells):
    half = np.array(SQUARE) * [5, 8]
    with pytest.raises(fs.ModelError, match=r"free edge at \(5, 4\)"):
        fs.analyse(spanning(), mesh=fs.Mesh.from_cells([*half, *(half + np.array([5, 0]))], cells))
