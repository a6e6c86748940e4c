"""Cracked and long-term stiffness against a published flat slab and an independent library."""

from flatslab import sections

from .table import Row, Table

MATERIALS = sections.Materials("nbr6118-2014", 30, 500)
H, D, E = 0.18, 0.15, 26072.0

# span, place, As (cm2/m), service moment (kN m/m); stage II depth (cm), stage II and Branson inertia (cm4/m)
SECTIONS = [
    (1, "mid", 8, 30.196, 3.7993, 9912.0, 28058.0),
    (1, "right", 20, 73.471, 5.5251, 20084.0, 21013.0),
    (2, "left", 20, 36.176, 5.5251, 20084.0, 27862.0),
    (2, "mid", 3.1, 9.0588, 2.4986, 4422.3, 48600.0),
    (2, "right", 6.8, 24.294, 3.5427, 8671.9, 44633.0),
    (3, "left", 6.8, 27.059, 3.5427, 8671.9, 34698.0),
    (3, "mid", 3.1, 10.655, 2.4986, 4422.3, 48600.0),
    (3, "right", 8.2, 30.735, 3.8396, 10113.0, 27232.0),
    (4, "left", 8.2, 32.5, 3.8396, 10113.0, 24592.0),
    (4, "mid", 3.1, 12.1, 2.4986, 4422.3, 48600.0),
    (4, "right", 8.2, 32.382, 3.8396, 10113.0, 24750.0),
    (5, "left", 8.2, 30.147, 3.8396, 10113.0, 28253.0),
    (5, "mid", 3.1, 10.375, 2.4986, 4422.3, 48600.0),
    (5, "right", 10.3, 30.088, 4.2277, 12146.0, 29429.0),
    (6, "left", 10.3, 41.353, 4.2277, 12146.0, 18803.0),
    (6, "mid", 4, 16.759, 2.8034, 5527.1, 48600.0),
    (6, "right", 12.3, 44.5, 4.5503, 13959.0, 19035.0),
    (7, "left", 12.3, 30.559, 4.5503, 13959.0, 29635.0),
    (7, "mid", 3.1, 9.3176, 2.4986, 4422.3, 48600.0),
    (7, "right", 10.3, 26.882, 4.2277, 12146.0, 36379.0),
    (8, "left", 10.3, 36.029, 4.2277, 12146.0, 22211.0),
    (8, "mid", 3.6, 15.206, 2.6737, 5042.8, 48600.0),
]
# span, length (m), elastic deflection (mm); mean inertia (cm4/m), cracked and final deflection (mm), passes
SPANS = [
    (1, 6.88, 8.411, 26649.0, 15.339, 35.587, False),
    (2, 5.08, 0.89952, 44894.0, 0.97377, 2.2591, True),
    (3, 5.125, 1.2559, 43309.0, 1.4093, 3.2697, True),
    (4, 5.15, 1.447, 41421.0, 1.6978, 3.9389, True),
    (5, 5.175, 1.1945, 42672.0, 1.3604, 3.1561, True),
    (6, 6.3, 3.0885, 39696.0, 3.7813, 8.7727, True),
    (7, 5.025, 0.9795, 43922.0, 1.0838, 2.5145, True),
    (8, 5.05, 2.2651, 43322.0, 2.541, 5.8952, True),
]
# fck, notional size (m), humidity, cement, ages at loading and at the end (days); creep, shrinkage (1e-6)
ANNEX_B = [
    (25, 0.2, 50, "N", 28, 25550, 2.6329, 470.833),
    (30, 0.25, 80, "R", 7, 365, 1.40455, 255.607),
    (50, 0.3, 60, "S", 14, 1000, 1.43454, 265.586),
    (80, 0.6, 40, "N", 90, 18250, 0.78688, 366.99),
]


def _stiffness(As: float, M: float, creep: float = 0.0) -> sections.Stiffness:
    return sections.cracked_stiffness(MATERIALS, M, h=H, d=D, As=As, E=E, creep=creep)


def _span_ratio(span: int, creep: float) -> float:
    """The source's weighted mean of the stiffness at mid-span and over the continuous supports."""
    ratios = {place: float(_stiffness(As, M, creep).ratio) for n, place, As, M, *_ in SECTIONS if n == span}
    middle = ratios.pop("mid")
    weight = 0.15 if len(ratios) == 2 else 0.20
    return (1 - weight * len(ratios)) * middle + weight * sum(ratios.values())


def _frame_floor() -> list[Row]:
    creep = float(sections.creep_coefficient(MATERIALS, h=H, loaded_at=30))
    values = [
        ("slab", "cracking moment, kN m/m", 23.461, float(_stiffness(8, 0).M_cr)),
        ("slab", "alpha_f", 1.32, creep),
    ]
    for span, place, As, M, x, cracked, branson in SECTIONS:
        case, found = f"span {span}, {place}", _stiffness(As, M)
        values += [
            (case, "stage II depth, cm", x, 100 * float(found.x_cracked)),
            (case, "stage II inertia, cm4/m", cracked, 1e8 * float(found.I_cracked)),
            (case, "Branson inertia, cm4/m", branson, 1e8 * float(found.I_effective)),
        ]
    for span, length, elastic, inertia, immediate, final, passes in SPANS:
        case, ratio, sag = f"span {span}", _span_ratio(span, 0), elastic / _span_ratio(span, creep)
        limit = 1000 * float(sections.deflection_limit(MATERIALS, length))
        values += [
            (case, "mean inertia, cm4/m", inertia, 1e8 * ratio * H**3 / 12),
            (case, "cracked deflection, mm", immediate, elastic / ratio),
            (case, "final deflection, mm", final, sag),
            (case, "within span/250 (1 = yes)", float(passes), float(sag <= limit)),
        ]
    return [Row(*value, tolerance=0.01) for value in values]


def _annex_b() -> list[Row]:
    rows = []
    for fck, h, humidity, cement, loaded_at, age, creep, shrinkage in ANNEX_B:
        materials = sections.Materials("ec2-2004", fck, 500)
        phi = sections.creep_coefficient(materials, h=h, loaded_at=loaded_at, age=age, humidity=humidity, cement=cement)
        strain = sections.shrinkage_strain(materials, h=h, age=age, humidity=humidity, cement=cement)
        case = f"C{fck}, {h} m, {humidity}%, cement {cement}, days {loaded_at} to {age}"
        rows += [
            Row(case, "creep coefficient", creep, float(phi), 1e-4),
            Row(case, "shrinkage, 1e-6", shrinkage, 1e6 * float(strain), 1e-4),
        ]
    return rows


def tables() -> list[Table]:
    return [
        Table(
            "Deflection: Branson stiffness and creep of a 0.18 m flat slab",
            "Eight spans from an undergraduate thesis on punching in flat slabs (Florianópolis, about "
            "2013), recomputed: the source takes the bottom steel for the stage II inertia of right-hand "
            "supports. Its modulus of 26 072 MPa and loading at one month are kept. Elastic deflections "
            "are inputs, scaled by the mean stiffness of each span.",
            _frame_floor(),
        ),
        Table(
            "Deflection: Eurocode 2 creep and shrinkage",
            "Annex B of EN 1992-1-1:2004 against structuralcodes 0.7.2, with drying from day 7.",
            _annex_b(),
        ),
    ]
