"""Sparse Cholesky: CHOLMOD from the cvxopt wheel, or SuperLU from scipy where that is missing or faulty."""

import threading
from collections.abc import Callable

import numpy as np
from scipy import sparse

from fem.linear.block_solve import block_solver
from meshes.arrays import FloatArray

Solve = Callable[[FloatArray], FloatArray]

_LOCK = threading.Lock()  # cvxopt keeps CHOLMOD's options and workspace in globals
_BACKWARD_ERROR = 1e-10


def factorise(lower: sparse.csc_array) -> Solve:
    """A solver of K X = B for B (n, cases), from K's lower triangle, already in elimination order.

    Raises ArithmeticError if K is singular.
    """
    if not lower.shape[0]:
        return np.copy
    try:
        solve = _cholmod(lower)
    except (ImportError, OSError, ArithmeticError):
        return _superlu(lower)

    def checked(loads: FloatArray) -> FloatArray:
        # The wheel's own BLAS is old, and old builds miscalculate on some processors.
        nonlocal solve
        solution = solve(loads)
        if not _solves(lower, solution, loads):
            solve = _superlu(lower)
            solution = solve(loads)
        return solution

    return checked


def _solves(lower: sparse.csc_array, solution: FloatArray, loads: FloatArray) -> bool:
    mix = np.random.default_rng(0).uniform(1, 2, loads.shape[1])
    x, b, diagonal = np.einsum("nk,k", solution, mix), np.einsum("nk,k", loads, mix), lower.diagonal()
    residual = lower @ x + lower.T @ x - diagonal * x - b
    scale = np.sqrt(diagonal)
    return bool(np.abs(residual / scale).max() <= _BACKWARD_ERROR * np.abs(x * scale).max())


def _cholmod(lower: sparse.csc_array) -> Solve:
    from cvxopt import cholmod, matrix, spmatrix

    size = lower.shape[0]
    columns = np.repeat(np.arange(size, dtype=np.int32), np.diff(lower.indptr))
    stiffness = spmatrix(matrix(lower.data), matrix(lower.indices), matrix(columns), lower.shape)
    with _LOCK:
        saved = dict(cholmod.options)
        cholmod.options.update(supernodal=2, nmethods=1)  # keep our order
        try:
            factor = cholmod.symbolic(stiffness, p=matrix(np.arange(size, dtype=np.int32)))
            cholmod.numeric(stiffness, factor)
        finally:
            cholmod.options.clear()
            cholmod.options.update(saved)

    def by_column(loads: FloatArray) -> FloatArray:
        solution = matrix(loads)
        with _LOCK:
            cholmod.solve(factor, solution)
        return np.asarray(solution)

    return block_solver(factor) or by_column


def _superlu(lower: sparse.csc_array) -> Solve:
    from scipy.sparse.linalg import splu

    whole = (lower + sparse.tril(lower, k=-1).T).tocsc()
    try:
        return splu(whole, permc_spec="NATURAL", diag_pivot_thresh=0, options={"SymmetricMode": True}).solve
    except RuntimeError as error:
        raise ArithmeticError(str(error)) from error
