import json
import math

import pytest
from pytest import approx

import flatslab as fs
from tests.floors import bare, two_by_two


def test_a_point_support_diverges_as_the_logarithm():
    study = fs.convergence(two_by_two(support="point"), (1, 2, 4), mesh_size=0.5)
    verdicts = {(row["quantity"], row["place"]): row["verdict"] for row in study.rows()}
    assert [verdicts[name, "P5"] for name in ("peak mx", "My", "V")] == ["diverging", "unsettled", "settled"]
    assert study["peak mx", "P5"] in study.unsettled
    assert study["V", "P5"] not in study.unsettled
    assert "point support" in study.warnings[-1]
    # Near a point force m = (1 + ν) P ln(r) / 4π (Timoshenko and Woinowsky-Krieger, section 19).
    _, before, last = study["peak mx", "P5"].values
    assert before - last == approx(1.2 * study["V", "P5"].values[-1] * math.log(2) / (4 * math.pi), rel=0.1)


def test_distributed_supports_settle():
    stages = []
    study = fs.convergence(two_by_two(), case="live", progress=stages.append)
    assert (study.unsettled, study.warnings, len(stages)) == ((), (), 3)
    assert "no value moved by more than 3%" in str(study)
    data = json.loads(json.dumps(study.to_dict(), allow_nan=False))
    assert (data["format"], data["refinements"], data["unsettled"]) == (1, [0.5, 1, 2], [])


def test_the_tolerance_decides():
    slab = bare(fs.rectangle(5, 5))
    slab.add_wall([*slab.outline, slab.outline[0]], support="clamped")
    strict, loose = (fs.convergence(slab, (2, 1), tolerance=each, mesh_size=1.25) for each in (0.01, 0.4))
    assert strict.labels == ("16 elements", "64 elements")
    assert (strict["largest deflection", "slab"] in strict.unsettled, loose.unsettled) == (True, ())
    assert "unsettled" in strict._repr_html_()


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"refinements": [1]}, "two or more"),
        ({"refinements": [1, 1]}, "two or more"),
        ({"refinements": 2}, "two or more"),
        ({"refinements": [-1, 2]}, "two or more"),
        ({"refinements": [1, 100]}, "refinement is 100"),
        ({"tolerance": 3}, "fraction"),
        ({"mesh_sise": 1}, "mesh_size"),
        ({"case": "wind"}, "no load case"),
        ({"refinements": [0.1, 0.2], "mesh_size": 20, "column_mesh_size": 20}, "too alike"),
    ],
)
def test_bad_input(keys, words):
    with pytest.raises(fs.ModelError, match=words):
        fs.convergence(two_by_two(), **keys)
