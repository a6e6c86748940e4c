"""ShellDKGQ, whose bending is the same DKQ, with the in-plane freedoms fixed, and Mumps."""

import numpy as np
import openseespy.opensees as ops

from benchmarks.speed.programs import LOAD, MODULUS, POISSON, THICKNESS, Answer
from benchmarks.speed.programs.lattice import Lattice


def solve(bays: int) -> Answer:
    grid = Lattice(bays)
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.section("ElasticMembranePlateSection", 1, MODULUS, POISSON, THICKNESS, 0.0)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for tag, ((x, y), area) in enumerate(zip(grid.nodes.tolist(), grid.areas.tolist(), strict=True), 1):
        ops.node(tag, x, y, 0.0)
        ops.load(tag, 0.0, 0.0, -LOAD * area, 0.0, 0.0, 0.0)
    for node in grid.supports.tolist():
        ops.fix(node + 1, 1, 1, 1, 0, 0, 1)
    for tag, quad in enumerate((grid.quads + 1).tolist(), 1):
        ops.element("ShellDKGQ", tag, *quad, 1)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("Mumps")
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    ops.analyze(1)
    ops.reactions()
    stresses = np.array([ops.eleResponse(tag, "stresses") for tag in ops.getEleTags()]).reshape(-1, 4, 8)
    deflection = -min(ops.nodeDisp(tag, 3) for tag in ops.getNodeTags())
    return Answer(deflection, ops.nodeReaction(grid.first_interior + 1, 3), -stresses[grid.probed_quad, :, 3].mean())
