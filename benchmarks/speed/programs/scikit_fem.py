"""Morley triangles, with the default solver."""

import numpy as np
import skfem
from skfem.helpers import dd, ddot, trace

from benchmarks.speed.programs import LOAD, POISSON, RIGIDITY, Answer
from benchmarks.speed.programs.lattice import Lattice


@skfem.BilinearForm
def _bending(u, v, _):
    return RIGIDITY * ((1 - POISSON) * ddot(dd(u), dd(v)) + POISSON * trace(dd(u)) * trace(dd(v)))


@skfem.LinearForm
def _pressure(v, _):
    return LOAD * v


def solve(bays: int) -> Answer:
    grid = Lattice(bays)
    mesh = skfem.MeshTri(np.ascontiguousarray(grid.nodes.T), np.ascontiguousarray(grid.triangles.T))
    basis = skfem.Basis(mesh, skfem.ElementTriMorley(), intorder=2)
    stiffness, load, w = _bending.assemble(basis), _pressure.assemble(basis), basis.nodal_dofs[0]
    solution = skfem.solve(*skfem.condense(stiffness, load, D=w[grid.supports]))
    curvature = basis.interpolate(solution).hess
    mx = -RIGIDITY * (curvature[0, 0] + POISSON * curvature[1, 1])
    reactions = load - stiffness @ solution
    return Answer(solution[w].max(), reactions[w[grid.first_interior]], mx[grid.probed_triangles].mean())
