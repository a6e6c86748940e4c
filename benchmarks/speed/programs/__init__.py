"""One floor in each program: 6 m bays on point supports, with a 0.25 m mesh, in kN and m.

Each module has `solve(bays)`, which builds the model, solves it, and recovers moments and reactions everywhere.
"""

from typing import NamedTuple

SPAN, PER_BAY = 6.0, 24
STEP = SPAN / PER_BAY
THICKNESS, MODULUS, POISSON, LOAD = 0.25, 30e6, 0.2, 10.0
RIGIDITY = MODULUS * THICKNESS**3 / (12 * (1 - POISSON**2))
PROBE = (SPAN / 2 + STEP / 2, SPAN / 2 + STEP / 2)  # the middle of the cell next to the first bay's centre


class Answer(NamedTuple):
    deflection: float  # the largest
    reaction: float  # of the first interior column
    moment: float  # mx at PROBE
