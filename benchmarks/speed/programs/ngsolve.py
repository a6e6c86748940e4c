"""The lowest-order hybrid Hellan-Herrmann-Johnson triangle, condensed, with sparse Cholesky on all cores."""

import ngsolve as ng
import numpy as np
from netgen import meshing

from benchmarks.speed.programs import LOAD, POISSON, RIGIDITY, STEP, Answer
from benchmarks.speed.programs.lattice import Lattice


def solve(bays: int) -> Answer:
    grid, built = Lattice(bays), meshing.Mesh(dim=2)
    built.AddPoints(np.column_stack([grid.nodes, np.zeros(len(grid.nodes))]))
    built.AddElements(dim=2, index=built.AddRegion("slab", dim=2), data=grid.triangles.astype(np.int32), base=0)
    with ng.TaskManager():
        mesh = ng.Mesh(built)
        moments = ng.HDivDiv(mesh, order=0, discontinuous=True)
        space = ng.H1(mesh, order=1) * ng.NormalFacetFESpace(mesh, order=0) * moments
        (w, slope, m), (v, turn, n) = space.TnT()
        normal, sides = ng.specialcf.normal(2), ng.dx(element_boundary=True)
        curvature = (m - POISSON / (1 + POISSON) * ng.Trace(m) * ng.Id(2)) / (RIGIDITY * (1 - POISSON))
        form = ng.BilinearForm(space, symmetric=True, condense=True)
        form += -ng.InnerProduct(curvature, n) * ng.dx
        form += (
            (m * normal * normal) * ((ng.grad(v) - turn) * normal)
            + (n * normal * normal) * ((ng.grad(w) - slope) * normal)
        ) * sides
        load = ng.LinearForm(LOAD * v * ng.dx).Assemble()
        form.Assemble()
        free = ng.BitArray(space.FreeDofs(coupling=True))
        for node in grid.supports.tolist():
            free.Clear(node)
        solution = ng.GridFunction(space)
        solution.vec.data = form.mat.Inverse(free, inverse="sparsecholesky") * load.vec
        reactions = (load.vec - form.mat * solution.vec).Evaluate()
        solution.vec.data += form.harmonic_extension * solution.vec
        mx = ng.Integrate(solution.components[2][0, 0], mesh, order=0, element_wise=True).NumPy() / (STEP**2 / 2)
    deflection = solution.components[0].vec.FV().NumPy().max()
    return Answer(deflection, reactions[grid.first_interior], mx[grid.probed_triangles].mean())
