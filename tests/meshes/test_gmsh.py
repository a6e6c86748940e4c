import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import gmsh
import numpy as np
import pytest
import shapely

from meshes import MeshError, Plan, generate

A = Plan(region=shapely.Polygon([(0, 0), (6, 1), (5, 5), (0, 4)]), size=0.3, points=((2, 2),))
B = Plan(region=shapely.Point(0, 0).buffer(3), size=0.4)


def same(one, other):
    return np.array_equal(one.nodes, other.nodes) and np.array_equal(one.cells, other.cells)


def test_threads_give_the_serial_meshes():
    plans = [A, B] * 3
    with ThreadPoolExecutor(2) as pool:
        assert all(map(same, list(pool.map(generate, plans)), map(generate, plans)))


def test_a_failure_leaves_no_state_and_no_file(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    first = generate(A)
    with monkeypatch.context() as patch:
        patch.setattr(gmsh.model.mesh, "generate", lambda _: gmsh.model.getBoundingBox(2, 99))
        with pytest.raises(MeshError, match="gmsh could not mesh"):
            generate(B)
    assert not gmsh.isInitialized()
    assert same(generate(A), first)
    assert not list(tmp_path.iterdir())


def test_the_callers_own_model_and_options_survive():
    alone = generate(A)
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("Mesh.ElementOrder", 2)
        gmsh.model.add("mine")
        gmsh.model.occ.addDisk(0, 0, 0, 1, 1)
        gmsh.model.occ.synchronize()
        before = gmsh.model.list(), gmsh.model.getEntities()
        assert same(generate(A), alone)
        assert (gmsh.model.list(), gmsh.model.getEntities()) == before
        assert (gmsh.model.getCurrent(), gmsh.option.getNumber("Mesh.ElementOrder")) == ("mine", 2)
    finally:
        gmsh.finalize()


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_signals_locale_and_paths_survive_meshing_in_a_thread():
    script = """
import locale, os, signal, subprocess, shapely
from concurrent.futures import ThreadPoolExecutor
from meshes import Plan, generate
def state():
    return locale.setlocale(locale.LC_ALL), subprocess.check_output("echo $PATH $PYTHONPATH", shell=True)
signal.signal(signal.SIGTERM, lambda *_: print("handled"))
before = state()
ThreadPoolExecutor().submit(generate, Plan(region=shapely.box(0, 0, 1, 1), size=0.3), "gmsh").result()
os.kill(os.getpid(), signal.SIGPIPE)
os.kill(os.getpid(), signal.SIGTERM)
print(state() == before)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.split() == ["handled", "True"], done.stderr


def test_without_its_system_libraries_the_rest_works(tmp_path):
    (tmp_path / "gmsh.py").write_text("raise OSError('libGLU.so.1: cannot open shared object file')")
    script = """
import flatslab as fs, punching
slab = fs.Slab(outline=fs.rectangle(5, 5), thickness=0.2, concrete=fs.Concrete(fck=30))
slab.add_column((2.5, 2.5), size=(0.4, 0.4), height_below=3)
print(round(fs.analyse(slab)["dead"].reaction))
joint = punching.Connection("P1", cx=0.4, cy=0.4, h=0.25, d=0.2, fck=30, rho=0.01)
print(punching.check(joint, punching.Action(100), "ec2-2004").status)
try:
    fs.analyse(slab.with_columns(angle=30))
except fs.ModelError as error:
    print(error)
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True)
    reaction, status, message = done.stdout.splitlines()
    assert (reaction, status) == ("125", "ok")
    assert "apt-get install libglu1-mesa" in message
