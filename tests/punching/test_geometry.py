"""Perimeters, found by integration, against closed forms."""

import math

import numpy as np
import pytest
from pytest import approx

from punching import Action, Head, Opening, check
from tests.punching.cases import EC2, NBR, PI, U1, box, column, load, moved, notched

SIDES = [(0.4, 0.4, 0.2), (0.3, 0.9, 0.15), (1.0, 0.35, 0.25)]
NEAR = Opening(box(0.8, -0.2, 1.2, 0.2))


def values(connection, code, *keys):
    result = check(connection, Action(10), code)
    return [result.value(f"control.{key}") for key in keys]


def length(connection, code=EC2, key="control"):
    return check(connection, Action(10), code).checks[key].perimeter


@pytest.mark.parametrize(("c1", "c2", "d"), SIDES)
def test_interior_rectangle(c1, c2, d):
    def modulus(c1, c2):  # EN 1992-1-1, eq. 6.41
        return c1**2 / 2 + c1 * c2 + 4 * c2 * d + 16 * d**2 + 2 * PI * d * c1

    found = values(column(cx=c1, cy=c2, d=d, h=0.3), EC2, "u", "W_x", "W_y")
    assert found == approx([2 * (c1 + c2) + 4 * PI * d, modulus(c1, c2), modulus(c2, c1)], rel=2e-4)


def test_circle():
    assert values(column(diameter=0.5), EC2, "u", "W") == approx([PI * 1.3, 1.3**2], rel=2e-4)
    assert length(column(diameter=0.5), key="face") == approx(PI * 0.5)
    assert length(column(diameter=0.5, edge_left=0)) == approx(PI * 0.65 + 0.5, rel=2e-4)
    assert length(column(diameter=0.5, edge_left=0, edge_top=0)) == approx(PI * 0.325 + 0.5, rel=2e-4)


@pytest.mark.parametrize(("c1", "c2", "d"), SIDES)
def test_edge_rectangle(c1, c2, d):
    a, r = min(1.5 * d, c1 / 2), 2 * d
    reduced = 2 * a + c2 + PI * r
    centroid = (a * c1 - a**2 + c1 * c2 / 2 + c2 * r + 2 * r**2 + PI * r * c1 / 2) / reduced
    across = c1**2 / 2 + c1 * c2 / 2 + c2 * r + 2 * r**2 + PI * r * c1 / 2
    along = c2**2 / 4 + c1 * c2 + 4 * c1 * d + 8 * d**2 + PI * d * c2
    edge = column(cx=c1, cy=c2, d=d, h=0.3, edge_right=0)
    found = values(edge, NBR, "u", "u_reduced", "e_1", "W_1", "W_2")
    assert found == approx([2 * c1 + c2 + PI * r, reduced, centroid, across, along], rel=2e-4)
    assert length(edge, EC2, "face") == approx(c2 + min(3 * d, 2 * c1))
    assert length(edge, NBR, "face") == approx(c2 + 2 * a)


@pytest.mark.parametrize(("c1", "c2", "d"), SIDES)
def test_corner_rectangle(c1, c2, d):
    r = 2 * d

    def one_edge(c1, c2):
        a1, a2 = min(1.5 * d, c1 / 2), min(1.5 * d, c2 / 2)
        centroid = (a1 * c1 - a1**2 + a2 * c1 + 2 * a2 * r + 2 * r**2 + PI * r * c1 / 2) / (2 * (a1 + a2) + PI * r)
        return centroid, c1**2 / 4 + c1 * c2 / 2 + c2 * r + r**2 + PI * r * c1 / 4

    corner = column(cx=c1, cy=c2, d=d, h=0.3, edge_left=0, edge_bottom=0)
    u, reduced, *rest = values(corner, NBR, "u", "u_reduced", "e_1", "W_1", "e_1b", "W_1b")
    assert [u, reduced] == approx([c1 + c2 + PI * d, min(1.5 * d, c1 / 2) + min(1.5 * d, c2 / 2) + PI * d], rel=2e-4)
    assert sorted(rest) == approx(sorted([*one_edge(c1, c2), *one_edge(c2, c1)]), rel=2e-4)
    assert length(corner, EC2, "face") == approx(min(3 * d, c1 + c2))


def test_a_hollow_section_takes_its_convex_hull():
    ell = [(-0.3, -0.3), (0.3, -0.3), (0.3, 0), (0, 0), (0, 0.3), (-0.3, 0.3)]
    assert length(column(polygon=ell)) == approx(1.8 + 0.3 * math.sqrt(2) + 0.8 * PI)


@pytest.mark.parametrize("gap", [0, 0.1, 0.4, 0.6, 0.82, 0.84, 3])
def test_the_edge_perimeter_governs_while_it_is_shorter(gap):
    result = check(column(edge_bottom=gap), Action(100), EC2)
    assert result.checks["control"].perimeter == approx(min(U1, 1.2 + 0.4 * PI + 2 * gap))
    assert result.position == ("edge" if gap < 0.828 else "interior")


@pytest.mark.parametrize("gap", [0, 0.1, 0.3, 0.33, 1])
def test_re_entrant_corner(gap):
    assert length(column(outline=notched(0.2 + gap, 0.2 + gap))) == approx(min(U1, U1 - 0.2 * PI + 2 * gap))


def test_a_column_centred_on_a_re_entrant_corner_is_designed():
    result = check(column(outline=notched(0, 0)), Action(400), EC2)
    assert result.status == "reinforce"
    assert result.checks["control"].perimeter == approx(1.2 + 0.6 * PI)


@pytest.mark.parametrize("angle", [60, 90, 135])
def test_a_round_column_in_a_skew_corner(angle):
    """The perimeter is an arc, and two straight runs to the edges."""
    half = math.radians(angle / 2)
    apex = -0.25 / math.sin(half)
    outline = [(apex, 0), *((apex + 30 * math.cos(half), side * 30 * math.sin(half)) for side in (-1, 1))]
    assert length(column(diameter=0.5, outline=outline)) == approx(0.5 + 0.65 * math.radians(angle), rel=2e-3)


def test_an_acute_corner_keeps_a_face():
    outline = [(-0.2, -0.5), (20, -0.5), (9, 20)]
    assert length(column(cy=1.0, outline=outline), NBR, "face") == approx(0.4 * 20.5 / 9.2 / 2)  # half of the inner one


@pytest.mark.parametrize("section", [{"diameter": 0.9}, {"diameter": 2.0}, {"cx": 1.2, "cy": 1.2, "angle": 45}])
def test_a_large_round_or_turned_corner_column_keeps_what_a_square_one_would(section):
    reach = section.get("diameter", 1.2 * math.sqrt(2)) / 2 + 1e-6
    corner = column(outline=box(-reach, -reach, 20, 20), **section)
    assert values(corner, EC2, "u_reduced") == approx([0.6 + 0.2 * PI], rel=1e-3)  # 3d + pi d
    assert length(corner, EC2, "face") == approx(0.6, rel=1e-3)  # 3d


def test_far_edges_do_not_cut_off_a_small_slab():
    result = check(column(outline=box(-2, -2, 2, 2)), Action(700), EC2)
    assert (result.position, result.status) == ("interior", "reinforce")


def test_round_off_along_an_edge_does_not_swell_a_clipped_section():
    ell = [(-0.3, -0.25), (0.3, -0.25), (0.3, 0), (0, 0), (0, 0.25), (-0.3, 0.25)]
    for angle in range(0, 360, 23):
        clipped = column(polygon=ell, angle=angle, outline=moved(box(0, -0.25, 9, 9), angle))
        assert length(clipped) == approx(0.55 + 0.2 * PI, rel=1e-4)


def test_an_override_is_used_and_reported():
    result = check(column(edge_left=0.6, position="interior"), Action(100), EC2)
    assert (result.position, result.checks["control"].perimeter) == ("interior", approx(U1))
    assert any("as you asked" in text and "edge column" in text for text in result.warnings)
    assert length(column(edge_left=1.0, position="edge")) == approx(3.2 + 0.4 * PI)


def test_an_opening_takes_its_shadow():
    assert length(column(openings=[NEAR])) == approx(U1 - 0.3)


def test_openings_count_within_6d_or_8d():
    holed = column(openings=[Opening(box(1.6, -0.2, 2.0, 0.2))])  # at 7d
    assert length(holed, EC2) == approx(U1)
    assert length(holed, NBR) == approx(U1 - 0.15)


def test_overlapping_shadows_count_once():
    behind, beside = Opening(box(1.25, -0.1, 1.35, 0.1)), Opening(box(1.2, 0, 1.3, 0.4))
    assert length(column(openings=[NEAR, NEAR, behind])) == approx(U1 - 0.3)
    assert length(column(openings=[NEAR, beside])) == approx(U1 - 0.35)


def test_eurocode_widens_a_long_radial_opening():
    slot = column(openings=[Opening(box(0.8, -0.1, 1.6, 0.1))])
    assert length(slot, EC2) == approx(U1 - 0.3)  # sqrt(0.8 x 0.2) = 0.4 wide
    assert length(slot, NBR) == approx(U1 - 0.15)


def test_a_round_opening():
    holed = column(diameter=0.4, openings=[Opening(at=(0, 1), diameter=0.4)])
    assert length(holed, NBR) == approx(0.6 * (2 * PI - 2 * math.asin(0.2)), rel=2e-4)


def test_an_opening_raises_the_stress_and_leaves_the_force():
    plain, holed = (check(column(openings=openings), Action(400), EC2) for openings in ([], [NEAR]))
    assert holed.value("control.V_eff") == approx(400)
    assert holed.utilisation == approx(plain.utilisation * U1 / (U1 - 0.3))


@pytest.mark.parametrize("code", [EC2, NBR])
def test_the_drawn_length_is_the_calculated_length(code):
    result = check(column(edge_left=0.1, openings=[NEAR], at=(0, 0)), load(380, 0.1), code)
    assert set(result.perimeters) == {"face", "control", "reinforced", "outer"}
    for key, pieces in result.perimeters.items():
        drawn = sum(np.hypot(*np.diff(piece, axis=0).T).sum() for piece in pieces)
        assert drawn == approx(result.checks[key].perimeter)


def test_a_wide_head_is_checked_inside_and_outside():
    result = check(column(diameter=0.5, head=Head(depth=0.15, projection=0.9)), Action(900), EC2)
    inner, outer = 2 * 0.35 + 0.25, 0.9 + 0.4 + 0.25  # eq. 6.37 and 6.36
    stresses = sorted(one.stress for key, one in result.checks.items() if key != "face")
    assert stresses == approx(sorted([0.9 / (2 * PI * inner * 0.35), 0.9 / (2 * PI * outer * 0.2)]), rel=1e-3)


def test_a_narrow_rectangular_head_takes_the_equivalent_circle():
    result = check(column(cy=0.6, head=Head(depth=0.2, projection=0.3)), Action(500), EC2)
    assert set(result.checks) == {"face", "control"}
    assert result.checks["control"].perimeter == approx(2 * PI * (0.4 + 0.56 * math.sqrt(1.0 * 1.2)))  # eq. 6.34


def test_the_slab_crushes_at_the_rim_of_a_deep_narrow_head():
    result = check(column(head=Head(depth=0.5, projection=0.1)), Action(2600), NBR)
    assert (result.status, result.checks["face"].stress) == ("fails", approx(2.6 / (1.6 + 0.2 * PI) / 0.2, rel=1e-3))


@pytest.mark.parametrize("code", [EC2, NBR])
@pytest.mark.parametrize("edges", [{}, {"edge_left": 0}, {"edge_left": 0, "edge_bottom": 0}])
@pytest.mark.parametrize("e", [0, 0.3, 1])
def test_a_wider_drop_panel_is_no_worse(code, edges, e):
    heads = [None, *(Head(depth=0.1, projection=projection) for projection in (0.3, 0.6, 1.0, 1.6))]
    results = [check(column(head=head, **edges), load(100, e, e), code) for head in heads]
    assert (np.diff([result.concrete_utilisation for result in results]) < 1e-9).all()


@pytest.mark.parametrize("code", [EC2, NBR])
@pytest.mark.parametrize("section", [{}, {"diameter": 0.45}])
@pytest.mark.parametrize("gap", [0, 0.15, 0.7, 1.2, 1.6])
def test_a_head_never_weakens_a_set_back_column(code, section, gap):
    heads = [None, *(Head(depth=0.15, projection=projection, tapered=True) for projection in (0.5, 0.7, 1.5))]
    columns = [column(head=head, edge_left=gap, edge_top=gap, **section) for head in heads]
    bare, *headed = (check(one, Action(200), code, design=False).checks["control"].utilisation for one in columns)
    assert max(headed) <= bare * (1 + 1e-9)


def test_an_opening_beside_the_edge_does_not_relieve_the_face():
    plain, holed = (column(edge_left=0, openings=holes) for holes in ([], [Opening(box(-0.2, 0.9, 0.0, 1.1))]))
    stresses = [check(one, Action(200), EC2).checks["face"].stress for one in (plain, holed)]
    assert stresses[1] == approx(stresses[0])
