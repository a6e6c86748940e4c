"""A straight bar in bending, shear and torsion.

`runs` (n, 2) go from start to end. `rigidities` (n, 3) are EI and GJ in kN m², and 1 / GAs in 1/kN.
"""

import numpy as np

from meshes.arrays import FloatArray, left_normal, norm

SHEAR_AREA = 5 / 6  # of a rectangle


def torsion_constant(width: float, depth: float) -> float:
    """Saint-Venant's J of a rectangle (Roark's Formulas for Stress and Strain, Table 10.1)."""
    short, long = sorted((width, depth))
    return long * short**3 * (1 / 3 - 0.21 * short / long * (1 - (short / long) ** 4 / 12))


def stiffness(runs: FloatArray, rigidities: FloatArray) -> FloatArray:
    """Stiffness matrices (n, 6, 6)."""
    modes, springs = _modes(runs, rigidities)
    return modes.swapaxes(1, 2) @ (springs[:, :, None] * modes)


def forces(runs: FloatArray, rigidities: FloatArray) -> FloatArray:
    """Matrices (n, 4, 6) for the sagging moment at each end, the shear dM/ds, and torsion signed as mxy."""
    modes, springs = _modes(runs, rigidities)
    uniform, reversing, torsion = (-springs[:, :, None] * modes).swapaxes(0, 1)
    return np.stack([uniform - reversing / 2, uniform + reversing / 2, reversing / norm(runs)[:, None], torsion], 1)


def _modes(runs: FloatArray, rigidities: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The three deformations (n, 3, 6), uniform and reversing curvature and twist, and their stiffnesses."""
    length = norm(runs)
    along = runs / length[:, None]
    modes = np.zeros((len(runs), 3, 2, 3))
    for end, sign in enumerate((-1, 1)):
        modes[:, 0, end, 1:] = sign * along
        modes[:, 1, end, 0] = -sign / length
        modes[:, 1, end, 1:] = along / 2
        modes[:, 2, end, 1:] = sign * left_normal(along)
    bending, torsion, shear_flexibility = rigidities.T
    reversing = 12 * bending / (1 + 12 * bending * shear_flexibility / length**2)
    return modes.reshape(-1, 3, 6), np.column_stack([bending, reversing, torsion]) / length[:, None]
