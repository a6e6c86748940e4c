"""K u + Cᵀ r = f with C u = 0, solved by eliminating one freedom for each constraint."""

import numpy as np
from scipy import sparse

from fem.linear import factorisation
from meshes.arrays import FloatArray, IntArray


class RedundantConstraintError(ArithmeticError):
    """A tie has no freedom of its own to eliminate."""

    def __init__(self, tie: int) -> None:
        super().__init__(tie)
        self.tie = tie


class ConstrainedSystem:
    """One factorisation, for `fixed` freedoms held at zero and rows of `ties` held at zero.

    `half` is H of K = H + Hᵀ, and `order` lists every freedom in elimination order.
    """

    def __init__(self, half: sparse.csr_array, fixed: IntArray, ties: sparse.csr_array, order: IntArray) -> None:
        size = half.shape[0]
        free = np.ones(size, dtype=bool)
        free[fixed] = False
        loose = (ties @ sparse.diags_array(free.astype(float))).tocsr()
        slaves, self._pivots = _slaves(loose, ties)
        free[slaves] = False
        masters = order[free[order]]
        followers = (sparse.diags_array(-1 / self._pivots) @ loose[:, masters]).tocoo()
        rows = np.concatenate([masters, slaves[followers.row]]).astype(np.int32)
        columns = np.concatenate([np.arange(len(masters)), followers.col]).astype(np.int32)
        values = np.concatenate([np.ones(len(masters)), followers.data])
        self._expand = sparse.csr_array((values, (rows, columns)), shape=(size, len(masters)))
        self._reduce = self._expand.T.tocsr()
        self._held = np.concatenate([fixed, slaves])
        self._held_rows = half[self._held] + half[:, self._held].T
        self._ties_on_fixed = ties[:, fixed].T
        self._solve = factorisation.factorise(_lower(self._reduce @ half @ self._expand))

    def solve(self, loads: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Displacements, and the reactions of the fixed freedoms and of the ties, for loads (freedoms, cases)."""
        displacements = self._expand @ self._solve(self._reduce @ loads)
        left_over = loads[self._held] - self._held_rows @ displacements
        on_fixed, on_slaves = np.split(left_over, [len(self._held) - len(self._pivots)])
        on_ties = on_slaves / self._pivots[:, None]
        return displacements, on_fixed - self._ties_on_fixed @ on_ties, on_ties


def _slaves(loose: sparse.csr_array, ties: sparse.csr_array) -> tuple[IntArray, FloatArray]:
    """For each tie, its weightiest freedom among those that no other tie has, and that weight."""
    entries = loose.tocoo()
    own = np.bincount(entries.col)[entries.col] == 1
    row, column, weight = entries.row[own], entries.col[own], entries.data[own]
    order = np.lexsort((np.abs(weight), row))
    slaves, pivots = np.zeros(loose.shape[0], dtype=np.int64), np.zeros(loose.shape[0])
    slaves[row[order]], pivots[row[order]] = column[order], weight[order]
    weak = np.flatnonzero(np.abs(pivots) <= 1e-7 * abs(ties).sum(axis=1))
    if len(weak):
        raise RedundantConstraintError(int(weak[0]))
    return slaves, pivots


def _lower(half: sparse.csr_array) -> sparse.csc_array:
    entries = half.tocoo(copy=False)
    row, column, values = entries.row, entries.col, entries.data
    values[row == column] *= 2
    return sparse.csc_array((values, (np.maximum(row, column), np.minimum(row, column))), shape=half.shape)
