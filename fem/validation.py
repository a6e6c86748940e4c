"""The base of every input record, and the field types that refuse numbers in the wrong unit."""

import difflib
import math
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Annotated, Any, ClassVar, Self

import numpy as np
import shapely
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, StrictBool, ValidationError

from fem.errors import ModelError
from meshes.arrays import place

SAME_POINT = 1e-3  # m


def suggestion(word: object, known: Iterable[str]) -> str:
    """The remedy for a name that is not among `known`."""
    names = {name.lower(): name for name in known}
    near = difflib.get_close_matches(str(word).lower(), names, n=1, cutoff=0.5)
    return f"did you mean '{names[near[0]]}'?" if near else f"use one of {', '.join(names.values())}"


class Record(BaseModel):
    """Immutable input whose faults raise `ModelError`."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)
    _label: ClassVar[str] = ""  # what a message calls it

    def __init__(self, /, **fields: Any) -> None:
        try:
            super().__init__(**fields)
        except ValidationError as error:
            raise self._explained(error, fields.get("name")) from None

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some fields changed."""
        return type(self)(**{name: getattr(self, name) for name in self.model_fields_set} | changes)

    @classmethod
    def _explained(cls, error: ValidationError, name: object) -> ModelError:
        label = cls._label or cls.__name__.lower()
        label += f" {name!r}" if name and isinstance(name, str) else ""
        # A misspelt key also leaves its proper one missing: name the cause, not the effect.
        fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        key, *inner = fault["loc"] or ("",)
        cause = fault.get("ctx", {}).get("error")
        if isinstance(cause, ModelError):
            unnamed = isinstance(fault["input"], Mapping) and not fault["input"].get("name")
            number = [part for part in inner if isinstance(part, int)]
            return ModelError(f"{cause} (entry {number[0] + 1} of {key})" if unnamed and number else str(cause))
        if fault["type"] == "extra_forbidden":
            return ModelError(f"{label}: unknown key '{key}': {suggestion(key, cls.model_fields)}")
        if fault["type"] == "missing" and not inner:
            return ModelError(f"{label}: '{key}' is missing: add it")
        if fault["type"] == "model_type":
            cause = f"is {fault['input']!r}: give a {fault['ctx']['class_name']}(...)"
        reason = cause or f"is {fault['input']!r}: {fault['msg'].replace('Input should', 'it should')}"
        return ModelError(f"{label}: {key} {reason}" if key else f"{label}: {reason}")


def _number(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError(f"is {value!r}, not a number: write it without quotes or a unit")
    if not -1e15 < float(value) < 1e15:
        raise ValueError(f"is {value}: give a finite number")
    return float(value)


def between(low: float, high: float, unit: str = "") -> BeforeValidator:
    """A number in the range that any real floor keeps to, which a slip of unit leaves."""

    def check(value: Any) -> float:
        number = _number(value)
        if not low <= number <= high:
            remedy = f"give it in {unit}" if unit else "choose a value in that range"
            raise ValueError(f"is {number:g}, outside {low:g} to {high:g}{' ' if unit else ''}{unit}: {remedy}")
        return number

    return BeforeValidator(check)


def is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _pair(value: Any) -> tuple[Any, ...]:
    items = tuple(value) if is_list(value) else ()
    if len(items) != 2:
        raise ValueError(f"has {value!r} where two numbers belong: write them as [a, b]")
    return items


def _point_list(value: Any) -> Any:
    if isinstance(value, shapely.Polygon) and value.interiors:
        raise ValueError("has holes: give the outer ring, and add the holes as openings")
    if isinstance(value, shapely.Polygon | shapely.LineString):
        return shapely.get_coordinates(value).tolist()
    if not is_list(value):
        raise ValueError(f"is {value!r}: give a list of points, as [[x, y], [x, y], ...]")
    return value


Points = tuple[tuple[float, float], ...]


def _distinct(points: Points) -> Points:
    kept = list(points[:1])
    for point in points[1:]:
        if math.dist(point, kept[-1]) > SAME_POINT:
            kept.append(point)
    return tuple(kept)


def _path(points: Points) -> Points:
    points = _distinct(points)
    if len(points) < 2:
        raise ValueError("has no length: give at least two different points")
    return points


def _outline(points: Points) -> Points:
    points = _distinct(points)
    while len(points) > 1 and math.dist(points[0], points[-1]) <= SAME_POINT:
        points = points[:-1]
    if len(points) < 3 or shapely.MultiPoint(points).convex_hull.area < SAME_POINT**2:
        raise ValueError("encloses no area: give at least three points that are not in line")
    reason = shapely.is_valid_reason(shapely.Polygon(points))
    if "[" in reason:
        where = np.array(reason[reason.index("[") + 1 : -1].split(), dtype=float)
        raise ValueError(f"crosses itself at {place(where)}: list the points in order round the edge")
    return points


def _name(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int) or not str(value).strip():
        raise ValueError(f"is {value!r}: give some text")
    return str(value)


Number = Annotated[float, BeforeValidator(_number)]
Flag = StrictBool
Name = Annotated[str, BeforeValidator(_name)]
Point = Annotated[tuple[Number, Number], BeforeValidator(_pair)]
Path = Annotated[tuple[Point, ...], BeforeValidator(_point_list), AfterValidator(_path)]
Outline = Annotated[tuple[Point, ...], BeforeValidator(_point_list), AfterValidator(_outline)]
Thickness = Annotated[float, between(0.005, 3, "m")]
Side = Annotated[float, between(0.01, 10, "m")]
Size = Annotated[tuple[Side, Side], BeforeValidator(_pair)]
