"""The one error that bad input raises, and the guards that raise it."""

import math
from collections.abc import Collection
from typing import Any

import numpy as np
import shapely

from .messages import Message

Point = tuple[float, float]
Points = tuple[Point, ...]


class InputError(ValueError):
    """Input that cannot be checked. `field` names the argument at fault, such as "d" or "edge_left"."""

    def __init__(self, field: str, message: str | Message) -> None:
        super().__init__(field, message)
        self.field = field
        self._message = message

    def text(self, language: str = "en") -> str:
        """The message in English ("en") or Portuguese ("pt")."""
        return self._message if isinstance(self._message, str) else self._message.text(language)

    def __str__(self) -> str:
        return self.text()


def refuse(field: str, key: str, /, **values: object) -> InputError:
    return InputError(field, Message(f"error.{key}", field=field, **values))


def number(field: str, value: Any, low: float, high: float, unit: str = "") -> float:
    """`value` as a float, if it is a number from `low` to `high`."""
    if value is None:
        raise refuse(field, "missing")
    try:
        result = math.nan if isinstance(value, str | bytes | bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        result = math.nan
    if not math.isfinite(result):
        raise refuse(field, "number", value=repr(value)[:40])
    if not low <= result <= high:
        key = "unit" if unit else "fraction" if field == "rho" else "range"
        raise refuse(field, key, value=result, low=low, high=high, unit=unit)
    return result


def whole(field: str, value: Any, low: int, high: int) -> int:
    result = number(field, value, low, high)
    if result != int(result):
        raise refuse(field, "whole", value=result)
    return int(result)


def choice(field: str, value: Any, allowed: Collection[Any]) -> None:
    if value not in list(allowed):
        raise refuse(field, "choice", value=repr(value)[:40], allowed=", ".join(map(repr, allowed)))


def instances(field: str, values: Any, kind: type) -> tuple[Any, ...]:
    """One `kind`, or an iterable of them, as a tuple."""
    try:
        items = (values,) if isinstance(values, kind) else tuple(values)
    except TypeError:
        items = (values,)
    if not all(isinstance(item, kind) for item in items):
        raise refuse(field, "type", kind=kind.__name__)
    return items


def points(field: str, value: Any, least: int = 1) -> Points:
    try:
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise refuse(field, "points", least=least) from None
    if array.ndim != 2 or array.shape[1] != 2 or len(array) < least or not (np.abs(array) < 1e9).all():
        raise refuse(field, "points", least=least)
    return tuple(map(tuple, array.tolist()))


def polygon(field: str, value: Any) -> Points:
    vertices = points(field, value, 3)
    shape = shapely.polygons(np.subtract(vertices, vertices[0]))
    if not shape.is_valid or shape.area < 1e-8:
        raise refuse(field, "polygon")
    return vertices


def store(frozen: object, **values: object) -> None:
    """Keep cleaned values on a frozen dataclass, from its __post_init__."""
    for name, value in values.items():
        object.__setattr__(frozen, name, value)
