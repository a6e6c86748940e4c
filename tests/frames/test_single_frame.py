"""Expected values are the closed forms of elementary beam theory."""

import math
import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

import flatslab as fs

SLAB = {"width": 3.0, "thickness": 0.2, "E": 30_000}
EI = 30e6 * 3.0 * 0.2**3 / 12


def frame(spans=6, **keys):
    return fs.analyse_frame(spans, **SLAB | keys)


def test_simple_span():
    (span,) = frame(load=10).spans
    assert (span.M_max, span.s_max, span.max_deflection) == approx((45, 3, 5 * 10 * 6**4 / 384 / EI))


def test_propped_cantilever_peaks_between_stations():
    solved = frame(load=10, springs=[math.inf, 0])
    (span,) = solved.spans
    assert (span.M_start, span.M_max, span.s_max) == approx((-45, 9 * 360 / 128, 3.75))
    assert [each.V for each in solved.supports.values()] == approx([37.5, 22.5])
    assert solved.supports["1"].M == approx(45)


def test_springs_share_the_fixed_end_moment():
    assert frame(load=10, springs=2 * EI / 6).spans[0].M_start == approx(-15)


def test_point_load_on_a_clamped_span():
    solved = frame(points=[(2.05, 50)], springs=math.inf)
    a, b, span = 2.05, 3.95, solved.spans[0]
    assert (span.M_start, span.M_end) == approx((-50 * a * b**2 / 36, -50 * a**2 * b / 36))
    assert (span.M_max, span.s_max) == approx((2 * 50 * a**2 * b**2 / 216, a))
    assert -np.diff(solved.V[np.isclose(solved.s, a)]) == approx([50])


def test_one_loaded_span_of_two():
    by_span, by_patch = frame([6, 6], load=[10, 0]), frame([6, 6], patches=[(0, 6, 10)])
    for solved in (by_span, by_patch):
        assert [each.V for each in solved.supports.values()] == approx(60 * np.array([7, 10, -1]) / 16)


def test_overhangs():
    solved = frame(load=10, overhangs=(2, 1))
    assert (solved.spans[0].M_start, solved.spans[0].M_end) == approx((-20, -5))
    assert solved.supports["1"].s == approx(2)


def test_elastic_middle_support():
    flexibility = 12**3 / 48 / EI
    solved = frame([6, 6], load=10, vertical_springs=[math.inf, 1 / flexibility, math.inf])
    assert solved.supports["2"].V == approx(5 * 120 / 8 / 2)


def test_stiffness_factor_and_thickness_act_alike():
    cracked, thin = frame([6, 5], load=10, stiffness_factor=[1, 0.125]), frame([6, 5], load=10, thickness=[0.2, 0.1])
    assert cracked.spans[0].M_end == approx(-10 * (6**3 + 8 * 5**3) / (8 * (6 + 8 * 5)))
    assert cracked.w == approx(thin.w, abs=1e-12)


def test_a_hundred_spans_lose_no_accuracy():
    span = frame([6] * 100, load=10).spans[70]
    assert (span.M_start, span.M_max, span.max_deflection) == approx((-30, 15, 10 * 6**4 / 384 / EI), rel=1e-5)


def test_own_shares():
    solved = frame(load=10, springs=math.inf, hogging_share=0.8, sagging_share=0.6)
    assert (solved.M_column_strip.min(), solved.M_middle_strip.max()) == approx((-24, 6))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"spans": []}, "spans is empty"),
        ({"spans": [600]}, "spans is 600"),
        ({"thickness": 20}, "give it in m"),
        ({"E": 30}, "give it in MPa"),
        ({"load": math.nan}, "finite"),
        ({"load": [1, 2]}, "2 values for 1 span"),
        ({"springs": [1, 2, 3]}, "3 values for 2 supports"),
        ({"springs": -1}, "springs"),
        ({"springs": math.nan}, "springs"),
        ({"vertical_springs": 0}, "vertical_springs"),
        ({"points": [(7, 1)]}, "off the frame"),
        ({"points": (3, 1)}, "points"),
        ({"patches": [(4, 2, 1)]}, "ends before"),
        ({"hogging_share": 75}, "hogging_share"),
    ],
)
def test_bad_input(keys, words):
    with pytest.raises(fs.ModelError, match=words):
        frame(**keys)


def test_prints_pickles_and_draws():
    solved = pickle.loads(pickle.dumps(frame(load=10, name="$a^$")))
    assert "45.00" in str(solved)
    for quantity, peak in (("M", 45), ("V", 30), ("w", 1000 * solved.w.max())):
        ax = solved.plot(quantity, ax=Figure().add_subplot())
        ax.figure.draw_without_rendering()
        assert ax.lines[0].get_ydata().max() == approx(peak)
    with pytest.raises(fs.ModelError, match="M, V or w"):
        solved.plot("mx")
