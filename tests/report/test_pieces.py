"""Words, formulas, labels and drawings, each alone."""

import math
import re
from pathlib import Path
from string import Formatter

import numpy as np
import pytest
import shapely

import flatslab as fs
import punching
from flatslab import report
from flatslab.report.analysis_warnings import translated
from flatslab.report.labels import Tag, tagged
from flatslab.report.plan import Plan
from flatslab.report.svg import drawings
from flatslab.report.templating import maths
from flatslab.report.words import REPORT_WORDS, Words, catalogue
from tests import floors


def test_both_languages_have_the_same_gaps():
    for key, texts in catalogue(REPORT_WORDS).items():
        english, portuguese = ({gap for _, gap, _, _ in Formatter().parse(text) if gap} for text in texts)
        assert english == portuguese, key


def test_numbers():
    words = Words("pt")
    assert [words.exact(v) for v in (100, 0, 0.005, 7_400_000.125)] == ["100", "0", "0,005", "7400000,125"]
    assert words.fixed(-0.01, 1) == "0,0"
    assert [words.ratio(v, 2) for v in (0.996, 1, 1.0001, None)] == ["1,00", "1,00", "1,01", "–"]


@pytest.mark.parametrize(
    ("formula", "html"),
    [
        ("vRd,c", "<i>v</i><sub>Rd,c</sub>"),
        ("u1*", "<i>u</i><sub>1</sub>*"),
        ("min(k^1,5; 2)", "min(<i>k</i><sup>1,5</sup>; 2)"),
        ("(100·ρ)^(1/3) - φ²", "(100·<i>ρ</i>)<sup>1/3</sup> − <i>φ</i>²"),
        ("1 < 2e+09", "1 &lt; 2e+09"),
    ],
)
def test_typesetting(formula, html):
    assert maths(formula) == html


def test_warnings_of_the_analysis_are_translated():
    slab = floors.two_by_two(size=(0.1, 0.1), rigid_zone=True)
    slab.add_wall([(-1, 0.2), (2, 0.2)], name="W.1")
    slab.add_area_load(250.5, case="live")
    slab.add_area_load(2, case="live", outline=[(-0.5, 2), (1, 2), (1, 3), (-0.5, 3)])
    uneven = floors.bare(fs.rectangle(11.4, 9.4))
    uneven.add_column_grid([0.2, 8.2, 11.2], [0.2, 5.2, 9.2], size=(0.4, 0.4), rigid_zone=True)
    uneven = uneven.with_columns("P5", at=(8.3, 5.2))
    uneven.add_point_load(50, at=(4.2, 2.7), case="live")
    uneven.add_opening(at=(3, 3), diameter=0.5)
    warnings = [
        *fs.analyse(slab, mesh_size=1, column_mesh_size=0.1).warnings,
        *fs.analyse(uneven, method="frames").warnings,
    ]
    found = [translated(warning, Words("pt")) for warning in warnings]
    assert len(found) >= 13
    assert not set(found) & set(warnings)
    assert "250,5 kN/m²" in "".join(found)
    assert "a parede 'W.1' sai" in "".join(found)
    assert translated("something new", Words("pt")) == "something new"


@pytest.mark.parametrize("count", [2, 40, 150])
def test_tags_never_overlap(count):
    slab, chance = floors.bare(fs.rectangle(40, 25)), np.random.default_rng(count)
    for at in chance.uniform(1, (39, 24), (count, 2)):
        slab.add_column(at, size=(0.4, 0.4))
    tags = [Tag(c.section(), (c.name, "+ 0.95", "(1.20)"), "ok", "link") for c in slab.columns]
    svg = tagged(Plan(slab, Words("en"), 620, 540), tags, "")
    x, y, width, height = np.array(re.findall(r'<rect x="(.*?)" y="(.*?)" width="(.*?)" height="(.*?)"', svg), float).T
    boxes = shapely.box(x, y, x + width, y + height)
    assert len(boxes) == count
    assert shapely.union_all(boxes).area == pytest.approx(shapely.area(boxes).sum())


def test_a_tag_does_not_hide_an_opening():
    slab = floors.bare(fs.rectangle(20, 12))
    slab.add_column((6, 6), size=(0.4, 0.4))
    slab.add_opening(outline=fs.rectangle(1, 0.8, corner=(5.5, 6.4)))
    plan = Plan(slab, Words("en"), 620, 540)
    svg = tagged(plan, [Tag(slab.columns[0].section(), ("P1", "+ 0.95"), "ok", "link")], "")
    x, y, width, height = map(float, re.search(r'<rect x="(.*?)" y="(.*?)" width="(.*?)" height="(.*?)"', svg).groups())
    assert shapely.box(x, y, x + width, y + height).disjoint(plan.placed(slab.openings[0].polygon))


def test_the_drawing_is_to_scale_and_not_mirrored():
    column = punching.Connection(cx=0.6, cy=0.3, h=0.25, d=0.2, fck=30, rho=0.01, edge_top=0)
    plan, _ = drawings(punching.check(column, punching.Action(100), "ec2-2004"))

    def lines(style):
        moves = re.search(f'class="{style}" d="M(.*?)Z?"', plan.svg)[1].split("M")
        return shapely.MultiLineString([np.reshape(move.split(), (-1, 2)).astype(float) for move in moves])

    left, top, right, _ = lines("area column").bounds
    assert lines("line control").length * 0.6 / (right - left) == pytest.approx(1.2 + 0.4 * math.pi, rel=3e-3)
    assert lines("line free_edge").bounds[1] == pytest.approx(top)


def test_every_layer_that_is_drawn_has_a_style():
    from punching.output import plots

    styles = Path(report.__file__).with_name("templates").joinpath("drawings.css").read_text(encoding="utf-8")
    assert {layer for layer in (*plots._AREAS, *plots._LINES) if f".{layer}" not in styles} == {"outline", "dimensions"}
