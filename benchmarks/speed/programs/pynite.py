"""Quads with shear deformation, which makes them deflect a little more than a thin plate."""

import numpy as np
from Pynite import FEModel3D

from benchmarks.speed.programs import LOAD, MODULUS, POISSON, THICKNESS, Answer
from benchmarks.speed.programs.lattice import Lattice


def solve(bays: int) -> Answer:
    grid, model = Lattice(bays), FEModel3D()
    model.add_material("concrete", MODULUS, MODULUS / (2 * (1 + POISSON)), POISSON, 0)
    for node, ((x, y), area) in enumerate(zip(grid.nodes.tolist(), grid.areas.tolist(), strict=True)):
        model.add_node(f"N{node}", x, y, 0)
        model.add_node_load(f"N{node}", "FZ", -LOAD * area)
    for node in grid.supports:
        model.def_support(f"N{node}", True, True, True, False, False, True)
    for index, quad in enumerate(grid.quads):
        model.add_quad(f"Q{index}", *(f"N{node}" for node in quad), THICKNESS, "concrete")
    model.analyze_linear(check_stability=False)
    mx = np.array([np.ravel(quad.moment(0, 0))[0] for quad in model.quads.values()])
    deflection = -min(node.DZ["Combo 1"] for node in model.nodes.values())
    return Answer(deflection, model.nodes[f"N{grid.first_interior}"].RxnFZ["Combo 1"], -mx[grid.probed_quad])
