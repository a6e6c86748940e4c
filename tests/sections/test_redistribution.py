import numpy as np
import pytest
from pytest import approx

from flatslab import sections as s

NBR = s.Materials("nbr6118-2014", 30, 500)
EC2 = s.Materials("ec2-2004", 30, 500)
UK = s.Materials("ec2-2004", 30, 500, annex="uk")
ACI = s.Materials("aci318", 30, 420)
TWO_SPANS = [[0, 22.5, -45], [-45, 22.5, 0]]  # 6 m spans under 10 kN/m


def test_two_equal_spans_by_statics():
    after = s.redistribute(NBR, [6, 6], TWO_SPANS, delta=0.8)
    assert after.moments[0] == approx([0, 45 - 18, -36])
    assert after.reaction_change + np.array([22.5, 75, 22.5]) == approx([24, 72, 24])
    assert after.x_over_d_limit == approx([0.45, 0.288, 0.45])


def test_spans_joints_and_reactions_stay_in_equilibrium():
    rng = np.random.default_rng(2)
    spans, t, delta = rng.uniform(4, 7, 5), np.array([0, 0.2, 0.45, 1]), rng.uniform(0.75, 1, 4)
    elastic = rng.uniform(20, 200, (5, 4)) * [-1, 1, 1, -1]
    after = s.redistribute(EC2, spans, elastic, delta=delta, positions=t)

    def free(moments):
        return moments - moments[:, :1] * (1 - t) - moments[:, -1:] * t

    def on_columns(moments):
        return np.r_[moments[:, 0], 0] - np.r_[0, moments[:, -1]]

    assert free(after.moments) == approx(free(elastic))
    assert on_columns(after.moments) == approx(on_columns(elastic))
    kept = np.minimum(after.moments[:-1, -1] / elastic[:-1, -1], after.moments[1:, 0] / elastic[1:, 0])
    assert kept == approx(delta)
    assert after.reaction_change.sum() == approx(0)
    assert after.reaction_change @ np.r_[0, spans.cumsum()] == approx(0)


def test_a_sagging_support_is_left_alone():
    elastic = np.array([[0, 10, 5], [-20, 10, 0]])
    assert s.redistribute(NBR, [6, 6], elastic, delta=0.8).moments == approx(elastic)


@pytest.mark.parametrize(
    ("m", "sway", "least"),
    [
        (NBR, False, 0.75),
        (NBR, True, 0.9),
        (EC2, False, 0.7),
        (s.Materials("ec2-2004", 30, 500, steel_class="A"), False, 0.8),
        (ACI, False, 0.8),
    ],
)
def test_each_code_bounds_delta(m, sway, least):
    assert s.least_delta(m, 5, d=0.2, sway=sway) == least
    with pytest.raises(s.SectionError, match="redistribute less"):
        s.redistribute(m, [6, 6], TWO_SPANS, delta=least - 0.01, sway=sway)


def test_uk_annex_limits():
    assert [s.x_over_d_limit(UK, delta=delta) for delta in (1, 0.85, 0.7)] == approx([0.45, 0.45, 0.3])


def test_eurocode_refuses_very_unequal_spans():
    with pytest.raises(s.SectionError, match="ratio of"):
        s.redistribute(EC2, [6, 2.9], TWO_SPANS, delta=0.9)
    assert s.redistribute(EC2, [6, 3], TWO_SPANS, delta=0.9).relief[1] == approx(4.5)


@pytest.mark.parametrize(("m", "M"), [(NBR, 200), (EC2, 200), (UK, 230), (ACI, 170)])
def test_least_delta_is_admissible_and_a_step_further_is_not(m, M):
    def ok(delta):
        return s.design_section(m, delta * M, h=0.24, d=0.2, delta=delta).ok

    delta = s.least_delta(m, M, d=0.2)
    assert ok(delta)
    assert not ok(delta - 0.001)
    assert s.least_delta(m, 3 * M, d=0.2) == 1
