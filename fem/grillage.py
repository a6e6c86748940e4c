"""The slab as a grillage of bars, each as wide as its strip."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from fem.beams import bar_elements, bar_forces
from fem.elements import bar
from fem.errors import MechanismError
from fem.layout import plan_of, zoning
from fem.linear.assembly import Elements
from fem.nodal import NodalSolution, Progress, StiffnessMap, bending_per_metre, solve_nodal
from fem.slab import Slab
from fem.statics import Statics
from fem.values import BarForces
from meshes.arrays import FloatArray, IntArray, norm
from meshes.grillage import TRIMMER, grillage_bars

_LEAST_TORSION = 1e-6  # J / I standing in for none, so that a bar's loose end cannot spin
_STUB = 0.002  # m: a shorter bar, left by a skew edge, gets this one's shear stiffness, to keep round-off down


@dataclass(frozen=True, eq=False, kw_only=True)
class GrillageSolution(NodalSolution):
    bars: Elements
    axis: IntArray
    axes: FloatArray
    widths: FloatArray
    bending: FloatArray  # of each cell, per metre, along the two bar directions

    @property
    def elements(self) -> int:
        return len(self.axis)

    def bar_forces(self, factors: FloatArray) -> BarForces:
        return bar_forces(self.mesh, self.bars, self.widths, self.displacements(factors))

    def corner_moments(self, factors: FloatArray) -> FloatArray:
        """Each corner takes the curvatures of the bars that leave it along the cell, times the cell's stiffness."""
        per_rigidity = self.bars.matrices(bar.forces) / self.bars.properties[:, :1, None]
        curvatures = self.bars.apply(per_rigidity, self.displacements(factors))
        along, twist = [], []
        for axis, (bars, ends) in enumerate(self._bar_ends):
            bending = self.bending[:, axis, None, None]
            along.append(bending * curvatures[bars, ends])
            twist.append(bending * curvatures[bars, 3])
        # Torsion is signed in each bar's own axes, and the second direction's are turned by 90 degrees.
        local = np.stack([*along, (twist[0] - twist[1]) / 2], axis=2)
        cos, sin = self.axes[0]
        turn = [
            [cos**2, sin**2, -2 * cos * sin],
            [sin**2, cos**2, 2 * cos * sin],
            [cos * sin, -cos * sin, cos**2 - sin**2],
        ]
        return np.array(turn) @ local

    @cached_property
    def _bar_ends(self) -> list[tuple[IntArray, IntArray]]:
        """For each direction, the bar and its end (cells, 4) that each corner reads."""
        from scipy.spatial import KDTree

        def nudged(points: FloatArray, towards: FloatArray) -> FloatArray:
            return (points + 1e-4 * (towards - points) / norm(towards - points)[..., None]).reshape(-1, 2)

        corners = nudged(self.mesh.corners, self.mesh.centres[:, None])
        found = []
        for axis in (0, 1):
            bars = np.flatnonzero(self.axis == axis)
            ends = self.mesh.nodes[self.bars.nodes[bars]]
            nearest = KDTree(nudged(ends, ends[:, ::-1]), balanced_tree=False).query(corners)[1].reshape(-1, 4)
            found.append((bars[nearest // 2], nearest % 2))
        return found


def solve_grillage(slab: Slab, stiffness: StiffnessMap | None, progress: Progress) -> GrillageSolution:
    settings, plan = slab.analysis, plan_of(slab)
    progress("Laying out the bars")
    grid = grillage_bars(plan, settings.bar_angle)
    mesh = grid.mesh
    progress(f"Assembling {len(grid.ends):,} bars")
    zones = zoning(slab, mesh.centres)
    bending = bending_per_metre(slab, mesh, zones, stiffness) @ (grid.axes**2).T
    flexural = np.take_along_axis(grid.widths @ bending, (grid.axis % TRIMMER)[:, None], axis=1)[:, 0]
    ratio = settings.bar_shear_ratio or 1 / (2 * (1 + slab.concrete.poisson))
    length = norm(mesh.nodes[grid.ends[:, 1]] - mesh.nodes[grid.ends[:, 0]])
    shear_flexibility = np.maximum(_STUB**3 / length - length**2, 0) / (12 * flexural)
    if settings.bar_shear_deformation:
        axial = grid.widths @ (12 * bending.mean(axis=1) / zones.thickness**2)
        shear_flexibility += 1 / (bar.SHEAR_AREA * ratio * axial)
    torsion = flexural * ratio * max(settings.bar_torsion, _LEAST_TORSION)
    bars = bar_elements(mesh, grid.ends, np.column_stack([flexural, torsion, shear_flexibility]))
    solved = solve_nodal(
        slab,
        mesh,
        zones,
        [(bars, bars.matrices(bar.stiffness))],
        reach=plan.tolerance,
        one_piece=plan.region.geom_type == "Polygon",
        progress=progress,
        inspect=partial(_require_no_twist_mechanism, bars, mesh.nodes)
        if settings.bar_torsion <= _LEAST_TORSION
        else None,
    )
    widths = grid.widths.sum(axis=1)
    return GrillageSolution(**solved, bars=bars, axis=grid.axis, axes=grid.axes, widths=widths, bending=bending)


def _require_no_twist_mechanism(bars: Elements, nodes: FloatArray, statics: Statics) -> None:
    """Under an arbitrary load, the stand-in torsion must do next to none of the work."""
    forces = np.random.default_rng(0).normal(size=(len(nodes), 1))
    displacements = statics.solve(forces)[0]
    torsion = bars.apply(bars.matrices(bar.forces), displacements)[:, 3, 0]
    twisting = torsion**2 @ (norm(bars.shapes) / bars.properties[:, 1])[bars.kind]
    if twisting > 0.2 * (forces * displacements[:, 0]).sum():
        raise MechanismError("without torsion the grillage is free to twist: add supports, or raise bar_torsion")
