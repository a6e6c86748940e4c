"""200 columns under 50 combinations each: a floor's mix of positions, with and without layouts designed."""

import time

import numpy as np

from punching import CODES, Action, Connection, Opening, check

COLUMNS, COMBINATIONS = 200, 50
OPENING = Opening([(0.7, -0.2), (1.1, -0.2), (1.1, 0.2), (0.7, 0.2)])
# Of every ten columns: their surroundings, and the share of an interior column's force that they take.
MIX = [({}, 1.0)] * 5 + [({"openings": [OPENING]}, 0.9), ({"edge_left": 0.0, "edge_bottom": 0.0}, 0.24)]
MIX += [({"edge_left": 0.0}, 0.5), ({"edge_bottom": 0.0}, 0.5), ({"edge_left": 0.1}, 0.5)]


def floor(force: float) -> list[tuple[Connection, list[Action]]]:
    """No two columns are alike. `force` (kN) is the greatest on an interior one."""
    random = np.random.default_rng(1)
    cases = []
    for index in range(COLUMNS):
        surroundings, share = MIX[index % len(MIX)]
        cx, cy = random.uniform(0.35, 0.55, 2)
        column = Connection(f"P{index}", cx=cx, cy=cy, h=0.26, d=0.22, fck=30, rho=0.01, **surroundings)
        forces = share * force * random.uniform(0.6, 1.0, COMBINATIONS)
        ex, ey = random.uniform(0.01, 0.06, (2, COMBINATIONS))
        cases.append((column, [Action(V, -V * y, V * x) for V, x, y in zip(forces, ex, ey, strict=True)]))
    return cases


def measure() -> dict[str, float]:
    cases, seconds = floor(900), {}
    for name in ("ec2-2004", "nbr6118-2023"):
        for design in (False, True):
            start = time.perf_counter()
            results = [check(column, actions, name, design=design) for column, actions in cases]
            elapsed = time.perf_counter() - start
            layouts = f"{sum(result.layout is not None for result in results)} layouts designed"
            what = f"{COLUMNS} columns x {COMBINATIONS} combinations, {CODES[name].title}"
            seconds[f"Punching, {what}, {layouts if design else 'checks only'}"] = elapsed
    return seconds


if __name__ == "__main__":
    for label, value in measure().items():
        print(f"{value:6.2f} s  {label}")
