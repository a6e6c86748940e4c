"""Layouts as designed and as given."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from pytest import approx

from punching import Action, Head, Layout, Opening, Reinforcement, check
from tests.punching.cases import EC2, NBR, PI, column, load, random_case, transformed

ROUND = column(diameter=0.4)


def rings(offsets, legs=16, diameter=10, **options):
    angles = [2 * PI * leg / legs for leg in range(legs)]
    return Layout(
        [[((0.2 + a) * math.cos(t), (0.2 + a) * math.sin(t)) for t in angles] for a in offsets], diameter, **options
    )


@pytest.mark.parametrize("seed", range(90))
def test_a_designed_layout_fits_and_passes_its_own_verification(seed):
    connection, code, action = random_case(seed)
    result = check(connection, action, code, reinforcement=Reinforcement(kind=("studs", "stirrups")[seed % 4 == 0]))
    assert result.status == "reinforce" and result.utilisation <= 1
    layout, d = result.layout, connection.d

    section = shapely.Polygon(result.section)
    slab = shapely.Polygon(connection.outline) if connection.outline else section.buffer(50)
    for opening in connection.openings:
        slab = slab.difference(shapely.Polygon(opening.outline))
    assert slab.buffer(-0.029).contains(shapely.MultiPoint(layout.points))
    offsets = [shapely.distance(section.intersection(slab), shapely.points(row)) for row in layout.rows]
    assert offsets[0].max() <= 0.5 * d + 1e-3
    assert np.diff([row.mean() for row in offsets]).max() <= 0.75 * d + 1e-3

    typed = Layout([np.round(row, 4) for row in layout.rows], layout.diameter, kind=layout.kind)
    again = check(connection, action, code, reinforcement=typed)
    assert (again.status, again.utilisation) == ("reinforce", approx(result.utilisation, rel=2e-3))


@pytest.mark.parametrize("seed", range(100, 160))
def test_turning_mirroring_and_moving_change_nothing(seed):
    connection, code, action = random_case(seed)
    other = transformed(connection, action, seed * 47 % 360, (-1) ** (seed // 5), (5e5 + 0.123, 7.4e6 + 0.456))
    first, second = check(connection, action, code), check(*other, code)
    assert (first.status, first.position) == (second.status, second.position)
    assert len(first.layout.points) == len(second.layout.points)
    for key, one in first.checks.items():
        assert second.checks[key].perimeter == approx(one.perimeter, rel=1e-3)
        assert second.checks[key].utilisation == approx(one.utilisation, rel=1e-3)


@pytest.mark.parametrize("seed", range(200, 260))
def test_monotonicity(seed):
    connection, code, action = random_case(seed)
    x, y = np.random.default_rng(seed).uniform(-1, 1, 2)
    hole = Opening(at=np.array([x, y]) * 1.1 / math.hypot(x, y), diameter=0.3)
    base = check(connection, action, code, design=False)

    def varied(action=action, **changes):
        return check(replace(connection, **changes), action, code, design=False)

    holed = varied(openings=[*connection.openings, hole])
    assert holed.checks["control"].perimeter <= base.checks["control"].perimeter + 1e-9
    assert holed.concrete_utilisation >= base.concrete_utilisation * (1 - 1e-9)
    for changes in ({"fck": 35}, {"rho": 0.012}, {"d": connection.d + 0.03}):
        assert varied(**changes).concrete_utilisation <= base.concrete_utilisation
    doubled = varied(Action(2 * action.V, 2 * action.Mx, 2 * action.My))
    assert doubled.concrete_utilisation == approx(2 * base.concrete_utilisation)


@pytest.mark.parametrize(("code", "force", "rows"), [(EC2, 900, 2), (NBR, 1200, 3)])
def test_the_design_has_no_spare_perimeter(code, force, rows):
    layout = check(column(), Action(force), code).layout
    assert layout.perimeters > rows
    shorter = check(column(), Action(force), code, reinforcement=replace(layout, rows=layout.rows[:-1]))
    assert (shorter.status, shorter.governing) == ("fails", "outer")


@pytest.mark.parametrize(("code", "rows"), [(EC2, 2), (NBR, 3)])
@pytest.mark.parametrize("gap", [1.0, 1.3, 1.5])
def test_a_set_back_column_keeps_its_beta_on_the_outer_perimeter(code, rows, gap):
    corner = column(edge_left=gap, edge_bottom=gap)
    force = 1.02 / check(corner, load(1, -0.1, -0.02), code).concrete_utilisation
    result = check(corner, load(force, -0.1, -0.02), code)
    control, outer = result.checks["control"], result.checks["outer"]
    assert (result.status, result.layout.perimeters) == ("reinforce", rows)
    assert outer.stress * outer.perimeter == approx(control.stress * control.perimeter)  # eq. 6.54


def test_a_given_layout_by_hand():
    result = check(ROUND, Action(700), NBR, reinforcement=rings([0.1, 0.25, 0.4], diameter=8))
    steel = 1.5 * 0.2 / 0.15 * 16 * PI * 16e-6 * 342.5 / (1.2 * PI * 0.2)
    assert result.status == "reinforce"
    assert result.checks["reinforced"].resistance == approx(0.2 * 30 ** (1 / 3) + steel, rel=2e-3)
    assert result.checks["outer"].perimeter == approx(32 * 0.6 * math.sin(PI / 16) + 0.8 * PI, rel=1e-4)


def test_gaps_over_2d_leave_the_outer_perimeter():
    result = check(ROUND, Action(700), NBR, reinforcement=rings([0.1, 0.25, 0.4], legs=6))
    assert result.checks["outer"].perimeter == approx(6 * 0.4 + 0.8 * PI, rel=1e-4)


@pytest.mark.parametrize(
    ("layout", "code", "words"),
    [
        (rings([0.05, 0.2, 0.35]), EC2, "under the least of 0.06"),
        (rings([0.12, 0.25, 0.4]), EC2, "over the limit of 0.1 "),
        (rings([0.1, 0.27, 0.4]), EC2, "radial spacing"),
        (rings([0.1, 0.25, 0.4], legs=10), EC2, "tangential spacing"),
        (rings([0.1, 0.25, 0.4], diameter=4), EC2, "One leg has"),
        (rings([0.1]), EC2, "At least 2"),
        (rings([0.1, 0.25]), NBR, "At least 3"),
        (rings([0.1, 0.25, 0.4], diameter=16, kind="stirrups"), NBR, "over the limit of 12.5 mm"),
        (rings([0.1, 0.25, 0.4], legs=80), NBR, "to be built"),
        (rings([0.25, 0.1, 0.4]), NBR, "from the column outwards"),
        (rings([-0.05, 0.1, 0.25, 0.4]), NBR, "Legs in the column"),
    ],
)
def test_each_detailing_rule_can_fail(layout, code, words):
    result = check(ROUND, Action(700), code, reinforcement=layout)
    assert result.status == "fails" and any(words in reason for reason in result.reasons)


def test_a_row_on_one_side_only_fails():
    first, second, third = rings([0.1, 0.25, 0.4], diameter=16).rows
    result = check(ROUND, Action(700), NBR, reinforcement=Layout([first, second[:8], third], 16))
    assert result.status == "fails" and "perimeter before" in result.reasons[0]


def test_close_rows_do_not_count_for_more_than_there_are():
    result = check(ROUND, Action(620), NBR, reinforcement=rings([0.04, 0.08, 0.12], diameter=5))
    assert result.layout.Asw == approx(16 * PI * 25 / 400 * 3 / 7)  # the formula counts 7.5 rows


def test_legs_in_a_shadow_do_not_count():
    holed = replace(ROUND, openings=[Opening(at=(1.2, 0), diameter=0.3)])
    result = check(holed, Action(650), EC2, reinforcement=rings([0.1, 0.25, 0.4]))
    assert result.layout.Asw == approx(15 * PI / 4)


def test_wishes_are_kept():
    wish = Reinforcement(kind="stirrups", diameter=8, legs=20, perimeters=5, s0=0.08, sr=0.12)
    layout = check(column(), Action(800), EC2, reinforcement=wish).layout
    assert (layout.kind, layout.diameter, layout.legs, layout.perimeters) == ("stirrups", 8, 20, 5)
    assert (layout.s0, layout.sr) == approx((0.08, 0.12))


@pytest.mark.parametrize(
    ("changes", "force", "code"),
    [({"cx": 1.0}, 1000, NBR), ({"cx": 1.0}, 850, EC2), ({"edge_left": 0.2}, 330, EC2), ({"diameter": 0.5}, 700, NBR)],
)
def test_a_cross_is_designed(changes, force, code):
    result = check(column(**changes), load(force), code, reinforcement=Reinforcement(pattern="cross"))
    assert (result.status, result.layout.pattern) == ("reinforce", "cross")


def test_a_cross_stops_growing_where_radial_rails_do_not():
    results = [check(column(), Action(1200), NBR, reinforcement=Reinforcement(pattern=p)) for p in ("cross", "radial")]
    assert [result.status for result in results] == ["fails", "reinforce"]
    assert results[0].checks["outer"].perimeter == approx(1.6 + 4 * 0.4 + 0.8 * PI, rel=1e-3)


def test_studs_inside_a_drop_panel():
    result = check(column(head=Head(depth=0.1, projection=0.9)), Action(1150), EC2)
    assert result.status == "reinforce"
    assert np.abs(result.layout.points).max() < 1.1 and result.layout.height == approx(0.3)


def test_one_layout_serves_every_combination():
    actions = [load(880), load(600, 0.3), load(500, 0, -0.4)]
    layout = check(column(), actions, NBR).layout
    assert all(check(column(), action, NBR, reinforcement=layout).passes for action in actions)
