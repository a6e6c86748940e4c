"""CHOLMOD's own solve for many load cases at once.

cvxopt passes it one column at a time, which reads the whole factor again for each. Where the library's layout
is known (cvxopt 1.3 on 64-bit Linux) it is called directly, about ten times quicker for 50 cases.
"""

import ctypes
import sys
from collections.abc import Callable

import numpy as np

from meshes.arrays import FloatArray

_COMMON_BYTES = 1 << 16  # far more than any release's cholmod_common
_REAL, _DOUBLE, _SOLVE_A = 1, 0, 0


class _Dense(ctypes.Structure):
    """cholmod_dense"""

    _fields_ = (
        *((name, ctypes.c_size_t) for name in ("nrow", "ncol", "nzmax", "d")),
        *((name, ctypes.c_void_p) for name in ("x", "z")),
        *((name, ctypes.c_int) for name in ("xtype", "dtype")),
    )


def block_solver(factor: object) -> Callable[[FloatArray], FloatArray] | None:
    """A solver that uses cvxopt's `factor`, or None where that cannot safely be done."""
    import cvxopt
    from cvxopt import cholmod

    if sys.platform != "linux" or sys.maxsize < 2**32 or not cvxopt.__version__.startswith("1.3."):
        return None
    try:
        library = ctypes.PyDLL(cholmod.__file__)  # keeps the GIL, as the wheel's BLAS is not built for threads
        start, solve, free, finish = (
            getattr(library, f"cholmod_l_{name}") for name in ("start", "solve", "free_dense", "finish")
        )
    except (OSError, AttributeError):
        return None
    solve.restype = ctypes.POINTER(_Dense)
    name_of = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", ctypes.pythonapi))
    address_of = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
        ("PyCapsule_GetPointer", ctypes.pythonapi)
    )

    def block(loads: FloatArray) -> FloatArray:
        rows, cases = loads.shape
        loads = np.asfortranarray(loads, dtype=float)
        given = _Dense(rows, cases, loads.size, rows, loads.ctypes.data, None, _REAL, _DOUBLE)
        common = ctypes.create_string_buffer(_COMMON_BYTES)
        start(common)
        found = solve(_SOLVE_A, ctypes.c_void_p(address_of(factor, name_of(factor))), ctypes.byref(given), common)
        try:
            if not found:
                raise MemoryError("CHOLMOD could not solve for the load cases")
            values = ctypes.cast(found.contents.x, ctypes.POINTER(ctypes.c_double))
            return np.ctypeslib.as_array(values, (cases, rows)).copy().T
        finally:
            free(ctypes.byref(found), common)
            finish(common)

    return block
