"""Units, the error type and the input checks that the section modules share."""

import reprlib
from collections.abc import Collection

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray = NDArray[np.float64]

KPA = 1e3  # kN/m2 in one MPa
CM2 = 1e4  # cm2 in one m2
ROUND_OFF = 1e-9  # a value that sits on its limit passes


class SectionError(ValueError):
    """Bad input to a section calculation. A section that is merely too weak is a result, not an error."""


def finite(name: str, value: ArrayLike) -> FloatArray:
    try:
        array = np.asarray(value)
    except ValueError:
        raise SectionError(f"{name} has rows of different lengths: give a rectangular array") from None
    if array.dtype.kind not in "iuf":
        raise SectionError(f"{name} is {reprlib.repr(value)}: give a number")
    if not np.isfinite(array).all():
        raise SectionError(f"{name} holds NaN or infinity: give finite numbers")
    return array.astype(float)


def within(name: str, value: ArrayLike, low: float, high: float, unit: str = "") -> FloatArray:
    array = finite(name, value)
    outside = array[(array < low) | (array > high)]
    if outside.size:
        raise SectionError(f"{name} is {outside[0]:g}: give a value from {low:g} to {high:g} {unit}".strip())
    return array


def depth(name: str, value: ArrayLike) -> FloatArray:
    """The upper bound catches depths typed in mm or cm."""
    return within(name, value, 0.005, 5, "m")


def width(value: ArrayLike) -> FloatArray:
    return within("b", value, 0.01, 60, "m")


def area(name: str, value: ArrayLike) -> FloatArray:
    return within(name, value, 0, 1e6, "cm2")


def compression_depth(As2: ArrayLike, d2: ArrayLike | None) -> FloatArray:
    if d2 is not None:
        return depth("d2", d2)
    if np.any(As2):
        raise SectionError("As2 has no depth: give d2, in m from the compressed face")
    return np.zeros(())


def single(name: str, value: ArrayLike) -> float:
    array = finite(name, value)
    if array.ndim:
        raise SectionError(f"{name} is an array: give one number")
    return float(array)


def together(**arrays: FloatArray) -> tuple[FloatArray, ...]:
    try:
        return tuple(np.broadcast_arrays(*arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise SectionError(f"the shapes do not match ({shapes}): give one shape, or single numbers") from None


def shallower(name: str, value: ArrayLike, other_name: str, other: ArrayLike) -> None:
    if np.any(np.greater_equal(value, other)):
        raise SectionError(f"{name} is not less than {other_name}: measure both in m from the compressed face")


def one_of(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise SectionError(f"{name} {value!r} is unknown: choose from {', '.join(map(repr, choices))}")


def frozen(value: ArrayLike) -> FloatArray:
    array = np.array(value, dtype=float)
    array.flags.writeable = False
    return array
