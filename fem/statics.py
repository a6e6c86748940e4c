"""Displacements and reactions of a supported stiffness matrix, for any loads, from one factorisation."""

import numpy as np
from scipy import sparse

from fem.errors import MechanismError, ModelError
from fem.linear.assembly import Elements, assemble
from fem.linear.constrained import ConstrainedSystem, RedundantConstraintError
from fem.linear.ordering import dissection_order
from fem.slab import Slab
from fem.supports import Supports, rigid_motions
from meshes.arrays import FloatArray
from meshes.mesh import Mesh

_VALUES_AT_ONCE = 2e7
_BALANCED = 2e-9  # of the load


class Statics:
    def __init__(self, slab: Slab, mesh: Mesh, elements: list[tuple[Elements, FloatArray]], supports: Supports) -> None:
        self._slab, self._mesh, self._elements, self._supports = slab, mesh, elements, supports
        half, motion = assemble(len(mesh.nodes), elements), supports.motion
        self._spring_forces = supports.springs @ motion
        if self._spring_forces.nnz:
            springs = motion.T @ self._spring_forces
            half = half + (sparse.tril(springs, k=-1) + sparse.diags_array(springs.diagonal() / 2)).tocsr()
        bearings = [row // 3 for row in np.split(motion.indices, motion.indptr[3:-1:3]) if len(row) > 5]
        order = (3 * dissection_order(mesh, bearings)[:, None] + np.arange(3)).ravel()
        try:
            self._system = ConstrainedSystem(half, supports.fixed, supports.ties, order)
        except RedundantConstraintError as error:
            culprit = [slab.columns[index].name for index in supports.rigid[error.tie :][:1]]
            raise ModelError(
                f"{f'column {culprit[0]!r}' if culprit else 'a skew wall'} shares all its nodes with other "
                "supports: lower column_mesh_size, or move them apart"
            ) from error
        except ArithmeticError as error:
            raise MechanismError(
                "the stiffness matrix is singular: look for a part of the slab that hangs on by a point or a sliver"
            ) from error

    def solve(self, forces: FloatArray) -> tuple[FloatArray, FloatArray]:
        """For nodal `forces` (nodes, cases): displacements (nodes, 3, cases) and reactions (supports, 3, cases).

        A reaction is V, My and -Mx, about its column's axis or, for a wall, about the mesh's first node.
        """
        loads = np.zeros((len(forces), 3, forces.shape[1]))
        loads[:, 0] = forces
        loads = self._with_centre_coupling(loads.reshape(-1, forces.shape[1]))
        displacements, *carried = self._respond(loads)
        reactions = self._resultants(*carried)
        if not self._balances(forces, reactions):
            displacements, *carried = self._corrected(loads, displacements)
            reactions = self._resultants(*carried)
        nodes, columns = self._mesh.nodes, self._slab.columns
        axes = np.array([column.at for column in columns]).reshape(-1, 2) - nodes[0]
        reactions[: len(columns), 1:] -= axes[:, :, None] * reactions[: len(columns), :1]
        return displacements.reshape(len(nodes), 3, -1), reactions

    def _balances(self, forces: FloatArray, reactions: FloatArray) -> bool:
        arms = np.column_stack([np.ones(len(forces)), self._mesh.nodes - self._mesh.nodes[0]])
        left_over = (arms.T @ forces - reactions.sum(axis=0)) / np.abs(arms).max(axis=0)[:, None]
        return bool((np.abs(left_over) <= _BALANCED * np.abs(forces).sum(axis=0)).all())

    def _corrected(self, loads: FloatArray, displacements: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Solve once more for what round-off, in very small or very stiff elements, left out of balance."""
        nodes, in_springs = self._mesh.nodes, self._spring_forces @ displacements
        residual = loads - self._supports.motion.T @ in_springs
        for elements, stiffness in self._elements:
            residual -= elements.resistance(stiffness, nodes, displacements.reshape(len(nodes), 3, -1)).reshape(
                loads.shape
            )
        correction, actions, at_nodes = self._respond(residual)
        return displacements + correction, actions + in_springs, at_nodes

    def _with_centre_coupling(self, loads: FloatArray) -> FloatArray:
        """Columns tied to their centre node are solved as point supports, with their reactions then moved
        onto their bearings. The moved loads balance themselves and are linear in the reactions, so a small
        dense system gives those without iteration.
        """
        moved = (self._supports.motion - self._supports.pressure).tocsr()
        rows = np.flatnonzero(np.diff(moved.indptr))
        if len(rows):
            shift = moved[rows].T.tocsc()
            step = max(int(_VALUES_AT_ONCE / len(loads)), 1)
            influence = np.hstack(
                [self._respond(shift[:, at : at + step].toarray())[1][rows] for at in range(0, len(rows), step)]
            )
            loads = loads + shift @ np.linalg.solve(np.eye(len(rows)) - influence, self._respond(loads)[1][rows])
        return loads

    def _respond(self, loads: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Displacements, the actions on the column freedoms, and the reactions of fixed freedoms and node ties."""
        rigid = self._supports.rigid
        displacements, on_fixed, on_ties = self._system.solve(loads)
        actions = self._spring_forces @ displacements
        actions[3 * rigid] += on_ties[: len(rigid)]
        return displacements, actions, np.concatenate([on_fixed, on_ties[len(rigid) :]])

    def _resultants(self, actions: FloatArray, at_nodes: FloatArray) -> FloatArray:
        """Each support's reaction about the mesh's first node."""
        supports, nodes, columns = self._supports, self._mesh.nodes, self._slab.columns
        size, cases = 3 * len(nodes), actions.shape[1]
        holds = sparse.vstack([sparse.eye_array(size, format="csr")[supports.fixed], supports.node_ties]).tocsr()
        motions = rigid_motions(nodes - nodes[0]).reshape(size, 3)
        shares = supports.shares[:, holds.indices[holds.indptr[:-1]] // 3]
        totals = (shares @ ((holds @ motions)[:, :, None] * at_nodes[:, None]).reshape(-1, 3 * cases)).reshape(
            -1, 3, cases
        )
        spread = (supports.pressure @ motions).reshape(-1, 3, 3)
        totals[: len(columns)] += spread.swapaxes(1, 2) @ actions.reshape(-1, 3, cases)
        return totals
