"""Punching to NBR 6118 against single connections, and against a floor with studs, capitals and thicker slabs."""

from dataclasses import replace

from punching import NBR6118, Action, Connection, Head, Reinforcement, check

from .punching_eurocode2 import TOLERANCE, compare
from .table import Row, Table

# FSd, M with its eccentricity along x, and along y, d, rho
COLUMNS = {
    "P10": (461.5, 203.3, 10.2, 0.15, 0.009188),
    "P11": (326, 15, 8.2, 0.1525, 0.004615),
    "P12": (402.65, 9.1, 10.2, 0.1525, 0.0057803),
    "P13": (401.55, 11.7, 10.2, 0.1525, 0.0057803),
    "P14": (354.05, 60.4, 8.2, 0.1525, 0.0056536),
    "P15": (418.1, 75.4, 10.2, 0.1525, 0.0070793),
    "P16": (344.05, 49.4, 8.2, 0.1525, 0.0056536),
}
# u, Wpx, Wpy, tau_Rd1; tau_Sd on C by force alone, on C and on C' with Kx = 0.45, and on C' with Kx = 0.40
PLAIN = {
    "P10": (3.485, 1.0485, 1.3455, 0.84615, 1.9229, 6.4607, 1.505, 1.4403),
    "P11": (3.5164, 1.0697, 1.369, 0.66964, 1.3361, 1.7956, 0.68073, 0.67613),
    "P12": (3.5164, 1.0697, 1.369, 0.72183, 1.6502, 2.0204, 0.81505, 0.81227),
    "P13": (3.5164, 1.0697, 1.369, 0.72183, 1.6457, 2.0707, 0.82018, 0.81659),
    "P14": (3.5164, 1.0697, 1.369, 0.71652, 1.451, 2.8675, 0.85827, 0.83976),
    "P15": (3.5164, 1.0697, 1.369, 0.77229, 1.7135, 3.4811, 1.0268, 1.0036),
    "P16": (3.5164, 1.0697, 1.369, 0.71652, 1.41, 2.5946, 0.80928, 0.79414),
}
# studs in a row, rows, distance to C''; Asw per row, tau_Rd3, u, Wpx and Wpy of C''
STUDS = {
    "P10": (22, 4, 0.67, 6.6035, 1.4707, 5.8097, 3.1606, 3.6265),
    "P11": (8, 3, 0.575, 1.359, 0.81058, 5.2128, 2.5138, 2.9363),
    "P12": (8, 3, 0.575, 2.1692, 0.85072, 5.2128, 2.5138, 2.9363),
    "P13": (8, 3, 0.575, 2.2057, 0.85072, 5.2128, 2.5138, 2.9363),
    "P14": (8, 3, 0.575, 2.4357, 0.84664, 5.2128, 2.5138, 2.9363),
    "P15": (12, 3, 0.575, 3.4568, 1.0373, 5.2128, 2.5138, 2.9363),
    "P16": (8, 3, 0.575, 2.0507, 0.84664, 5.2128, 2.5138, 2.9363),
}
# projection; tau_Sd on C and on C1'
CAPITALS = {
    "P10": (0.65, 3.586, 0.62337),
    "P11": (0.5, 1.0739, 0.48761),
    "P12": (0.5, 1.2194, 0.59037),
    "P13": (0.5, 1.2464, 0.59217),
    "P14": (0.5, 1.6629, 0.58437),
    "P15": (0.5, 2.0158, 0.6964),
    "P16": (0.5, 1.5122, 0.55649),
}
# With the same bars, at h = 0.20, 0.23 and 0.26 m: tau_Sd and tau_Rd1 on C'
THICKER = {
    "P10": ((1.1486, 0.78509), (0.85203, 0.71341), (0.65648, 0.65791)),
    "P11": ((0.5538, 0.62215), (0.42492, 0.56618), (0.33667, 0.52269)),
    "P12": ((0.66669, 0.67064), (0.51286, 0.6103), (0.4072, 0.56342)),
    "P13": ((0.66983, 0.67064), (0.51489, 0.6103), (0.40857, 0.56342)),
    "P14": ((0.68139, 0.6657), (0.5167, 0.60581), (0.40546, 0.55928)),
    "P15": ((0.81376, 0.71752), (0.6165, 0.65297), (0.48339, 0.60281)),
    "P16": ((0.64555, 0.6657), (0.49065, 0.60581), (0.38575, 0.55928)),
}
# tau_Rd1 with fck = 35, 40 and 43 MPa
STRONGER = {
    "P10": (0.89076, 0.9313, 0.95403),
    "P11": (0.70495, 0.73704, 0.75502),
    "P12": (0.75989, 0.79447, 0.81386),
    "P13": (0.75989, 0.79447, 0.81386),
    "P14": (0.7543, 0.78863, 0.80787),
    "P15": (0.81301, 0.85002, 0.87076),
    "P16": (0.7543, 0.78863, 0.80787),
}
# The bottom steel there and the steel to add, where some is needed
COLLAPSE = {
    "P11": (6.0, 1.498),
    "P12": (6.0, 3.261),
    "P13": (6.0, 3.2357),
    "P14": (6.8, 1.3432),
    "P15": (6.8, 2.8164),
    "P16": (7.0, 0.9132),
}
AS_SOURCE = NBR6118(edition=2014, face_moments=True, face_increase=True, fywd=277.75)


def _single() -> list[Row]:
    column = Connection(cx=0.2, cy=0.3, h=0.16, d=0.13, fck=30, rho=0.00654)
    expected = {"face.u0": 1.0, "control.u": 2.63363, "face.resistance": 5.09143, "control.size_factor": 2.24035}
    result = check(column, Action(280), "nbr6118-2014")
    rows = compare("Assunção, interior", result, expected | {"control.resistance": 0.785522})
    rows += compare("The same, 2023", check(column, Action(280), "nbr6118-2023"), {"control.resistance": 0.701})
    result = check(replace(column, cx=0.3, cy=0.2, edge_left=0), Action(204.96), "nbr6118-2014")
    rows += compare("Assunção, edge", result, {"face.u0": 0.5, "control.u_reduced": 1.31681})

    column = Connection(cx=0.4, cy=0.2, h=0.18, d=0.15, fck=30, rho=0.01, edge_left=0)
    expected = {"control.u_reduced": 1.54248, "control.e_1": 0.329662, "control.W_1": 0.548496}
    result = check(column, Action(400, My=100), "nbr6118-2023")
    rows += compare("open6118, a", result, expected | {"control.stress": 1.72882})
    result = check(column, Action(400, My=200), "nbr6118-2023")
    return rows + compare("open6118, b", result, {"control.M_net_1": 68.1354, "control.stress": 2.3085})


def _case(name: str) -> tuple[Connection, Action, Action]:
    """The column, its action, and the action whose K M is the source's: that takes Kx = 0.40, below the table."""
    force, along_x, along_y, d, rho = COLUMNS[name]
    column = Connection(name, cx=0.2, cy=0.6, h=0.18, d=d, fck=30, rho=rho)
    return column, Action(force, along_y, along_x), Action(force, along_y, along_x * 0.40 / 0.45)


def _plain() -> list[Row]:
    rows = []
    for name, (u, Wx, Wy, resistance, by_force, face, stress, as_source) in PLAIN.items():
        column, action, scaled = _case(name)
        expected = {"control.u": u, "control.W_x": Wx, "control.W_y": Wy, "control.resistance": resistance}
        result = check(column, action, "nbr6118-2014", design=False)
        rows += compare(name, result, expected | {"face.stress": by_force, "control.stress": stress})
        rows += compare(f"{name}, moments on C", check(column, action, AS_SOURCE, design=False), {"face.stress": face})
        result = check(column, scaled, AS_SOURCE, design=False)
        rows += compare(f"{name}, Kx = 0.40", result, {"control.stress": as_source})
    for name, areas in COLLAPSE.items():  # the 2007 rule is As fyd >= FSd
        result = check(*_case(name)[:2], NBR6118(edition=2014, collapse_factor=1 / 1.5), design=False)
        rows += compare(f"{name}, 2007 rule", result, {"collapse.As_collapse": sum(areas)})
    return rows


def _studs() -> list[Row]:
    rows = []
    for name, (legs, count, offset, area, resistance, u, Wx, Wy) in STUDS.items():
        column, _, scaled = _case(name)
        studs = Reinforcement(diameter=6.3, legs=legs, perimeters=count, s0=0.07, sr=0.1)
        result = check(column, scaled, AS_SOURCE, reinforcement=studs)
        rows += compare(name, result, {"reinforced.Asw_needed": area, "reinforced.resistance": resistance})
        if name in ("P10", "P15"):  # the other columns have the C'' of P15
            result = check(column, scaled, AS_SOURCE, reinforcement=replace(studs, legs=48))
            reach = result.value("outer.extent") + result.value("outer.outer_distance")
            rows.append(Row(name, "face to C'' (m)", offset, reach, TOLERANCE))
            expected = {"outer.u": u, "outer.W_x": Wx, "outer.W_y": Wy}
            rows += compare(name, result, expected | {"outer.stress": 0.71608 if name == "P10" else 0.62282})
    return rows


def _deeper() -> list[Row]:
    rows = []
    for name, (projection, face, stress) in CAPITALS.items():
        column, _, scaled = _case(name)
        result = check(replace(column, head=Head(depth=0.25 - column.d, projection=projection)), scaled, AS_SOURCE)
        expected = {"face.stress": face, "control.stress": stress}
        if name == "P10":
            expected |= {"control.d": 0.225, "control.u": 4.7416, "control.W_x": 2.0542, "control.W_y": 2.4425}
            expected |= {"control.resistance": 0.66605, "outside_head.u": 7.569, "outside_head.W_x": 5.4869}
            expected |= {"outside_head.W_y": 6.0807, "outside_head.resistance": 0.84615}
            rows.append(
                Row("P10, capital", "outside head: τSd (MPa)", 0.51423, result.value("outside_head.stress"), None)
            )
        rows += compare(f"{name}, capital", result, expected)
    for name in COLUMNS:
        column, _, scaled = _case(name)
        for h, (stress, resistance) in zip((0.20, 0.23, 0.26), THICKER[name], strict=True):
            d = column.d + h - column.h
            result = check(replace(column, h=h, d=d, rho=column.rho * column.d / d), scaled, AS_SOURCE, design=False)
            rows += compare(
                f"{name}, h = {h:.2f} m", result, {"control.stress": stress, "control.resistance": resistance}
            )
        for fck, resistance in zip((35, 40, 43), STRONGER[name], strict=True):
            result = check(replace(column, fck=fck), scaled, AS_SOURCE, design=False)
            rows += compare(f"{name}, fck = {fck} MPa", result, {"control.resistance": resistance})
    return rows


def tables() -> list[Table]:
    return [
        Table(
            "Punching, NBR 6118: single connections",
            "Assunção (monograph, UFMG, 2022), as transcribed in [lebr](https://github.com/danielcarli/lebr), and the "
            "tests of [open6118](https://github.com/GCBragato/open6118).",
            _single(),
        ),
        Table(
            "Punching, NBR 6118: a floor designed by frames",
            "An undergraduate thesis (Florianópolis, about 2013; the available text names no author), to the 2007 "
            "edition, whose punching resistances are those of 2014. The references are recomputed from its inputs. "
            "It extrapolates Table 19.2 to Kx = 0.40, where this package holds 0.45. Rows marked so, and the whole "
            "next table, scale that moment by 0.40/0.45 to compare like with like.",
            _plain(),
        ),
        Table(
            "Punching, NBR 6118: studs, capitals and thicker slabs",
            "The remedies of the same thesis, with its options: moments on C, τRd2 raised by 20%, fywd = 277.75 MPa. "
            "C'' is compared with 48 studs, so that the polygon through them is the source's curve. The resistance "
            "inside the capital takes the local depth throughout. The stress outside it is only reported: K comes "
            "from the capital's sides here, and from the column's there.",
            _studs() + _deeper(),
        ),
    ]
