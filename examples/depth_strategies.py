"""Four ways to size the beams of one floor: is a shallower section worth its extra steel?

The 68 critical sections (C25, CA-50, NBR 6118:2014) are those of Pontarolo and Oliveira (2017). Moments stay
fixed when depths change, and the measures are plain sums over the sections, with no lengths or prices.
"""

from flatslab import sections

MATERIALS = sections.Materials("nbr6118-2014", fck=25, fyk=500)
LOAD_FACTOR = 1.4
H_MINUS_D = 0.065

# How many; b and h (m); characteristic moment (kN m), elastic and after redistribution.
SECTIONS = [
    (4, 0.17, 0.6, 26.487, 26.487),
    (4, 0.17, 0.6, 145.188, 146.169),
    (4, 0.17, 0.6, 154.017, 152.055),
    (2, 0.17, 0.6, 81.423, 83.385),
    (4, 0.17, 0.6, 21.582, 21.582),
    (4, 0.17, 0.6, 116.739, 123.606),
    (4, 0.17, 0.6, 139.302, 124.587),
    (2, 0.17, 0.6, 61.803, 76.518),
    (8, 0.14, 0.5, 23.544, 20.601),
    (4, 0.14, 0.5, 17.658, 20.601),
    (4, 0.14, 0.5, 4.905, 4.905),
    (6, 0.14, 0.5, 13.734, 13.734),
    (6, 0.14, 0.5, 80.442, 80.442),
    (4, 0.14, 0.5, 43.164, 33.354),
    (4, 0.14, 0.5, 24.525, 32.373),
    (4, 0.14, 0.5, 39.24, 33.354),
]

# The x/d that sets the depth (None keeps the given one), and whether moments are redistributed.
STRATEGIES = {
    "given depths": (None, False),
    "least ductile depth": (sections.x_over_d_limit(MATERIALS), False),
    "domain 3/4 boundary": (MATERIALS.eps_cu / (MATERIALS.eps_cu + MATERIALS.eps_yd), False),
    "given depths, redistributed": (None, True),
}


def totals(x_over_d, redistributed):
    """Sums of steel and of concrete (cm2), and the number of sections that fail."""
    steel = concrete = failing = 0
    for count, b, h, elastic, after in SECTIONS:
        moment = after if redistributed else elastic
        Md = LOAD_FACTOR * moment
        if x_over_d is not None:
            h = sections.least_depth(MATERIALS, Md, b=b, x_over_d=x_over_d) + H_MINUS_D
        delta = min(moment / elastic, 1)
        design = sections.design_section(MATERIALS, Md, b=b, h=h, d=h - H_MINUS_D, member="beam", delta=delta)
        steel += count * max(design.As_required, design.As_min)  # counted even where it is not ductile
        concrete += count * b * h * 1e4
        failing += count * (not design.ok)
    return steel, concrete, failing


def main():
    base_steel, base_concrete, _ = totals(*STRATEGIES["given depths"])
    print(f"{'strategy':28}{'steel, cm2':>18}{'concrete, cm2':>18}{'not ductile':>13}")
    for name, strategy in STRATEGIES.items():
        steel, concrete, failing = totals(*strategy)
        print(
            f"{name:28}{steel:10.1f}{steel / base_steel - 1:+8.1%}"
            f"{concrete:10.0f}{concrete / base_concrete - 1:+8.1%}{failing:13}"
        )


if __name__ == "__main__":
    main()
