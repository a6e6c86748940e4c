import csv
import io
import json
import pickle

import pytest
from matplotlib.figure import Figure
from pytest import approx

import flatslab as fs
from tests.floors import bare, busy, random_floor, turned, two_by_two

COARSE = {"mesh_size": 0.5, "column_mesh_size": 0.2}


@pytest.fixture(scope="module")
def results():
    slab = two_by_two()
    slab.add_probe((3, 3), name="bay")
    return [fs.analyse(slab, method=method, **COARSE) for method in ("plate", "grillage", "frames")]


@pytest.fixture(scope="module")
def three(results):
    return fs.compare(*results)


def test_values_are_those_of_each_result(results, three):
    assert three.labels == ("plate", "grillage", "frames")
    cases = [each.combine({"dead": 1, "live": 1}) for each in results]
    for key, read in {
        ("V", "P5"): lambda case: case.columns["P5"].V,
        ("Mx", "P2"): lambda case: case.columns["P2"].Mx,
        ("My", "P4"): lambda case: case.columns["P4"].My,
        ("face mx", "P5"): lambda case: min(case.at(6.0, 5.2).mx, case.at(6.4, 5.2).mx),
        ("face my", "P2"): lambda case: case.at(6.2, 0.4).my,
        ("face strip mx", "P5"): lambda case: min(case.strip((x, 4.2), (x, 6.2)).M for x in (6.0, 6.4)),
        ("span moment", "P4-P5"): lambda case: case.cut((0.2, 5.2), (6.2, 5.2)).mx.max(),
        ("span strip", "P4-P5"): lambda case: case.strip((3.2, 4.2), (3.2, 6.2)).M,
        ("peak my", "P5"): lambda case: case.field.my.min(),
        ("largest deflection", "slab"): lambda case: case.max_deflection,
        ("probe mxy", "bay"): lambda case: case.at(3, 3).mxy,
    }.items():
        assert three[key].values[:2] == approx([read(case) for case in cases[:2]], rel=0.005), key
    assert len(three.select("span moment").values) == 12  # no diagonals


def test_differences_are_per_cent_of_the_first():
    light, heavy = two_by_two(), two_by_two()
    heavy.add_area_load(0.75, case="live")
    comparison = fs.compare(fs.analyse(light, **COARSE), fs.analyse(heavy, **COARSE), case="live")
    known = [each.differences[0] for each in comparison.values if each.differences[0] is not None]
    assert len(known) > 80
    assert known == approx([25] * len(known))
    assert "loads differ" in comparison.warnings[0]


def test_round_off_is_not_a_difference():
    slab = bare(fs.rectangle(4, 4))
    slab.add_column((2, 2), size=(0.4, 0.4), height_below=3)
    comparison = fs.compare(fs.analyse(slab), fs.analyse(slab, method="grillage"))
    assert comparison["Mx", "P1"].differences == (None,)


def test_factors_and_named_sections(results):
    sections = {"left": ((3.2, 0), (3.2, 9.4))}
    comparison = fs.compare(*results, case={"live": 1.5}, sections=sections, labels=["a", "b", "c"])
    assert comparison["load", "slab"].values == approx([1.5 * 3 * 11.4 * 9.4] * 3)
    assert comparison["section moment", "left"].values[0] == approx(1.5 * results[0]["live"].strip(*sections["left"]).M)
    assert comparison.case == "1.5 live"


@pytest.mark.parametrize(
    ("changes", "labels"),
    [
        ({"support": "point"}, ("distributed", "point")),
        ({"rigid_zone": True}, ("plate", "rigid zone")),
        ({}, ("plate 1", "plate 2")),
    ],
)
def test_labels_say_what_differs(changes, labels):
    slab = two_by_two()
    pair = [fs.analyse(each, **COARSE) for each in (slab, slab.with_columns("P5", **changes))]
    assert fs.compare(*pair).labels == labels


def test_a_missing_column_is_blank(results):
    slab = two_by_two()
    slab.columns = [column for column in slab.columns if column.name != "P8"]
    comparison = fs.compare(results[0], fs.analyse(slab, **COARSE))
    assert comparison["V", "P8"].values[1] is None
    assert "different columns" in comparison.warnings[0]
    assert "P8" in str(comparison)


def test_turned_floors_give_the_same_moments():
    comparison = fs.compare(fs.analyse(busy(), **COARSE), fs.analyse(busy(turned(30), 30), **COARSE))
    for each in comparison.select("face mx", "peak my", "face strip my", "span moment", "span strip").values:
        assert each.values[1] == approx(each.values[0], abs=0.01 * each.scale)


def test_any_floor_gives_strict_json():
    slab = random_floor(1)
    walls_only = bare()
    walls_only.add_wall([*walls_only.outline, walls_only.outline[0]])
    for floor in (slab, walls_only):
        comparison = fs.compare(*(fs.analyse(floor, method=each, **COARSE) for each in ("plate", "grillage")))
        data = json.loads(json.dumps(comparison.to_dict(), allow_nan=False))
        assert (data["format"], data["rows"]) == (1, comparison.rows())
        assert comparison["V", "wall W1"].differences[0] == approx(0, abs=10)


def test_rows_text_and_pickle(three):
    rows, sheet = pickle.loads(pickle.dumps(three)).rows(), io.StringIO()
    csv.DictWriter(sheet, rows[0]).writerows(rows)
    assert list(rows[0]) == ["quantity", "place", "unit", "plate", "grillage", "frames", "grillage (%)", "frames (%)"]
    assert (rows[1]["unit"], len(sheet.getvalue().splitlines())) == ("m", len(three.values))
    assert f"{1000 * rows[1]['plate']:.3f}" in str(three).split("largest deflection (mm)")[1]
    assert any(each.startswith("frames: ") for each in three.warnings)


def test_the_summary_has_the_largest_difference_of_each_quantity(three):
    lines = str(three).splitlines()
    worst = max(three.select("V").values, key=lambda each: max(map(abs, each.differences)))
    assert next(line for line in lines if line.startswith("V (kN)")).split()[2:6] == [worst.place, *worst.texts]
    assert len(lines) < 25 < len(three.values) < len(str(three.select()).splitlines())


@pytest.mark.parametrize("keys", [{"labels": 3}, {"sections": [((3, 0), (3, 10))]}])
def test_an_argument_of_the_wrong_type_is_named(results, keys):
    with pytest.raises(fs.ModelError, match=next(iter(keys))):
        fs.compare(*results, **keys)


def test_a_selection_takes_names_one_by_one(three):
    with pytest.raises(fs.ModelError, match="give names as text"):
        three.select(["V", "Mx"])


def test_names_stay_text_and_cuts_are_overlaid(results):
    comparison = fs.compare(*results, labels=["<b>", "$x^$", "\x1b[31m"])
    assert "<b>" not in comparison._repr_html_()
    assert "\x1b" not in str(comparison)
    ax = comparison.plot_cut("mx", (0, 5.2), (11.4, 5.2), ax=Figure().add_subplot())
    ax.figure.draw_without_rendering()
    peaks = [line.get_ydata().min() for line in ax.lines[:2]]
    assert peaks == approx(comparison["peak mx", "P5"].values[:2], rel=0.02)


def test_punching_is_that_of_the_design(results):
    floor = fs.design(results[0], "ec2-2004", remedies=False)
    expected = floor.punching["P5"].utilisation
    assert fs.compare(*results, code="ec2-2004")["punching utilisation", "P5"].values[0] == approx(expected)
    alone = fs.compare(floor, floor)["punching on concrete", "P1"].values[0]
    assert alone == floor.punching["P1"].concrete_utilisation
    from_design = fs.compare(floor, results[1])
    assert (from_design.code, from_design["punching utilisation", "P5"].values[0]) == ("ec2-2004", expected)
    assert from_design["load", "slab"].differences == approx((0,), abs=1e-9)
    assert fs.compare(floor, results[1], code="nbr6118-2014")["punching utilisation", "P5"].values[0] != expected


def test_designs_keep_their_own_codes(results):
    comparison = fs.compare(*(fs.design(results[2], code, remedies=False) for code in ("ec2-2004", "nbr6118-2023")))
    assert (comparison.labels, comparison.case) == (("ec2-2004", "nbr6118-2023"), "dead + live")
    assert abs(comparison["punching utilisation", "P5"].differences[0]) > 1


def test_a_floor_that_cannot_be_designed_is_still_compared():
    slab = two_by_two().replace(design=fs.DesignSettings(code="ec2-2004"))
    slab.add_area_load(1, case="mystery")
    pair = [fs.analyse(slab, method=each, **COARSE) for each in ("plate", "grillage")]
    comparison = fs.compare(*pair)
    assert comparison.code is None
    assert "punching is not compared" in comparison.warnings[0]
    with pytest.raises(fs.ModelError, match="mystery"):
        fs.compare(*pair, code="ec2-2004")


def test_bad_input(results, three):
    plate, grillage, _ = results
    for call, words in (
        (lambda: fs.compare(plate), "at least two"),
        (lambda: fs.compare(plate, plate["live"]), "case="),
        (lambda: fs.compare(plate, grillage, case="liev"), "did you mean 'live'"),
        (lambda: fs.compare(plate, grillage, case={}), "give a name"),
        (lambda: fs.compare(plate, grillage, labels=["a", "a"]), "2 different names"),
        (lambda: fs.compare(plate, grillage, labels=["a", "unit"]), "2 different names"),
        (lambda: fs.compare(plate, grillage, sections={"a": 3}), "two points"),
        (lambda: fs.compare(plate, grillage, sections={"a": ((50, 0), (50, 1))}), "misses the slab"),
        (lambda: three.select("face mz"), "did you mean 'face m"),
        (lambda: three["V", "P99"], "no place 'P99'"),
        (lambda: three["V"], "a quantity and a place"),
    ):
        with pytest.raises(fs.ModelError, match=words):
            call()
