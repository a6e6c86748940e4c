import pickle
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import sparse

import flatslab as fs
from fem.linear import factorisation
from tests.floors import COLUMN_MODELS, METHODS, actions, busy, two_by_two

COARSE = {"mesh_size": 0.5, "column_mesh_size": 0.15}


def calls_of(monkeypatch, name):
    calls, function = [], getattr(factorisation, name)
    monkeypatch.setattr(factorisation, name, lambda lower: calls.append(lower) or function(lower))
    return calls


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("model", COLUMN_MODELS[:2], ids=str)
def test_fifty_cases_and_their_combinations_take_one_factorisation(monkeypatch, method, model):
    slab = two_by_two(**model)
    for index in range(50):
        slab.add_area_load(1, case=f"patch {index}", outline=fs.rectangle(1, 1, corner=(index / 5, 2)))
    fast, slow = calls_of(monkeypatch, "_cholmod"), calls_of(monkeypatch, "_superlu")
    results = fs.analyse(slab, method=method, **COARSE)
    for index in range(50):
        assert results.combine({"live": 1, f"patch {index}": 2}).reaction == pytest.approx(3 * 11.4 * 9.4 + 2)
    assert (len(fast), len(slow)) == (1, 0)


@pytest.mark.parametrize("fault", ["missing", "miscalculating", "column by column"])
def test_every_path_of_the_solver_gives_the_same_answer(monkeypatch, fault):
    expected = actions(fs.analyse(busy(), **COARSE)["line"])
    slow = calls_of(monkeypatch, "_superlu")
    if fault == "missing":
        monkeypatch.setitem(sys.modules, "cvxopt", None)
    else:
        monkeypatch.setattr(factorisation, "block_solver", lambda _: np.copy if fault == "miscalculating" else None)
    assert actions(fs.analyse(busy(), **COARSE)["line"]) == pytest.approx(expected, rel=1e-8, abs=1e-8)
    assert len(slow) == (fault != "column by column")


def test_the_factorisation_agrees_with_a_dense_solve():
    rng = np.random.default_rng(0)
    root = rng.normal(size=(200, 200)) * (rng.random((200, 200)) < 0.02)
    matrix, loads = root @ root.T + np.eye(200), rng.normal(size=(200, 7))
    solve = factorisation.factorise(sparse.csc_array(np.tril(matrix)))
    assert solve(loads) == pytest.approx(np.linalg.solve(matrix, loads))


def test_threads_give_the_serial_results():
    slabs = [busy().replace(thickness=h) for h in (0.18, 0.2, 0.22, 0.24)]

    def solved(slab):
        return actions(fs.analyse(slab, mesher="gmsh", **COARSE)["live"])

    with ThreadPoolExecutor(4) as pool:
        assert np.array(list(pool.map(solved, slabs))) == pytest.approx(np.array([solved(slab) for slab in slabs]))


@pytest.mark.parametrize("method", METHODS)
def test_models_and_results_pickle(method):
    results = fs.analyse(busy(), method=method, **COARSE)
    before = results["line"].at(3, 3)
    copy = pickle.loads(pickle.dumps(results))
    assert copy.slab == results.slab
    assert copy.to_dict() == results.to_dict()
    assert copy["line"].at(3, 3) == pickle.loads(pickle.dumps(results["line"])).at(3, 3) == before


def test_changing_a_slab_leaves_its_results_alone():
    slab = two_by_two()
    results = fs.analyse(slab, **COARSE)
    slab.thickness = 0.5
    slab.add_area_load(1, case="snow")
    results.slab.add_column((3, 3), size=(0.3, 0.3))
    assert (results.slab.thickness, len(results.slab.columns), list(results)) == (0.22, 9, ["dead", "live"])


def test_a_combination_is_the_factored_sum_of_its_cases():
    results = fs.analyse(busy(), **COARSE)
    combined, all_cases = results.combine({"dead": 1.35, "line": 1.5}), results.sample([(3, 3)])
    factors = [{"dead": 1.35, "line": 1.5}.get(name, 0) for name in results]
    assert combined.at(3, 3).mxy == pytest.approx((all_cases.mxy @ factors)[0])
    assert actions(combined) == pytest.approx(1.35 * actions(results["dead"]) + 1.5 * actions(results["line"]))


def test_principal_moments_are_the_eigenvalues():
    values = fs.analyse(busy(), **COARSE)["dead"].at(2, 2)
    eigenvalues, vectors = np.linalg.eigh([[values.mx, values.mxy], [values.mxy, values.my]])
    assert (values.m2, values.m1) == pytest.approx(eigenvalues)
    assert np.tan(np.radians(values.angle)) == pytest.approx(vectors[1, 1] / vectors[0, 1])
