"""Beams as bars along the sides of a mesh's cells."""

from dataclasses import dataclass

import numpy as np

from fem.elements import bar
from fem.layout import paths_on
from fem.linear.assembly import Elements, grouped
from fem.lines import sides_of, trace
from fem.loads import KN_PER_MPA
from fem.slab import Slab
from fem.values import BarForces
from meshes.arrays import FloatArray, IntArray
from meshes.mesh import Mesh


def bar_elements(mesh: Mesh, ends: IntArray, rigidities: FloatArray) -> Elements:
    return grouped(ends, mesh.nodes[ends[:, 1]] - mesh.nodes[ends[:, 0]], rigidities)


def bar_forces(mesh: Mesh, bars: Elements, widths: FloatArray, displacements: FloatArray) -> BarForces:
    """Forces for one case's displacements (nodes, 3, 1)."""
    forces = bars.apply(bars.matrices(bar.forces), displacements)[:, :, 0]
    return BarForces(ends=mesh.nodes[bars.nodes], width=widths, M=forces[:, :2], V=forces[:, 2], T=forces[:, 3])


@dataclass(frozen=True)
class Beams:
    """The bars of all beams, and the beam that each belongs to."""

    bars: Elements
    owner: IntArray

    def forces(self, slab: Slab, mesh: Mesh, displacements: FloatArray) -> dict[str, BarForces]:
        widths = np.array([beam.size[0] for beam in slab.beams])[self.owner]
        forces = bar_forces(mesh, self.bars, widths, displacements)
        return {
            beam.name: BarForces(**{name: values[self.owner == index] for name, values in vars(forces).items()})
            for index, beam in enumerate(slab.beams)
        }


def beams_on(slab: Slab, mesh: Mesh, reach: float) -> Beams | None:
    if not slab.beams:
        return None
    modulus = KN_PER_MPA * slab.concrete.modulus
    shear_modulus = modulus / (2 * (1 + slab.concrete.poisson))
    rigidities = [
        (
            modulus * width * depth**3 / 12,
            shear_modulus * bar.torsion_constant(width, depth) * beam.torsion_factor,
            1 / (shear_modulus * bar.SHEAR_AREA * width * depth),
        )
        for beam in slab.beams
        for width, depth in [beam.size]
    ]
    region = slab.region
    paths = [(i, f"beam {b.name!r}", path) for i, b in enumerate(slab.beams) for path in paths_on(region, b)]
    legs = trace(mesh, paths, reach)
    owner = np.repeat([leg.owner for leg in legs], [len(leg.nodes) - 1 for leg in legs])
    return Beams(bar_elements(mesh, sides_of(legs), np.array(rigidities)[owner]), owner)
