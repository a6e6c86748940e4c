"""The calculator's fields, which are the keys of its links and of its JSON route, and how they are read."""

import difflib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from flatslab.report.words import Words
from punching import CODES


@dataclass(frozen=True)
class Field:
    """A number, or one of `choices`. An `optional` one may be left empty."""

    symbol: str = ""
    unit: str = ""
    example: str = ""
    choices: tuple[str, ...] = ()
    optional: bool = False


_FLAG = Field(choices=("false", "true"))
FIELDS = {
    "name": Field(optional=True),
    "code": Field(choices=tuple(CODES)),
    "annex": Field(choices=("recommended", "portugal", "uk")),
    "beta_method": Field(choices=("code", "simplified", "sum", "two-moment")),
    **dict.fromkeys(("stability", "face_moments", "face_increase"), _FLAG),
    "cx": Field("cx", "m", "0.4"),
    "cy": Field("cy", "m", "0.4"),
    "diameter": Field("D", "m", "0.45"),
    **{f"edge_{side}": Field("", "m", "0") for side in ("left", "right", "bottom", "top")},
    "h": Field("h", "m", "0.25"),
    "d": Field("d", "m", "0.21"),
    "fck": Field("fck", "MPa", "30"),
    "Asx": Field("Asx", "cm²/m", "20"),
    "Asy": Field("Asy", "cm²/m", "20"),
    "rho": Field("ρ", "", "0.01"),
    "sigma_cp": Field("σcp", "MPa", optional=True),
    "As_bottom": Field("", "cm²", optional=True),
    "V": Field("V", "kN", "700"),
    "Mx": Field("Mx", "kN·m", "40", optional=True),
    "My": Field("My", "kN·m", "0", optional=True),
    "beta": Field("β", optional=True),
    "opening_x": Field("x", "m", "0.9"),
    "opening_y": Field("y", "m", "0"),
    "opening_cx": Field("", "m", "0.4"),
    "opening_cy": Field("", "m", "0.4"),
    "opening_diameter": Field("", "m", "0.3"),
    "head_depth": Field("hH", "m", "0.1"),
    "head_projection": Field("lH", "m", "0.6"),
    "head_tapered": _FLAG,
    "kind": Field(choices=("studs", "stirrups")),
    "pattern": Field(choices=("radial", "cross")),
    "fyk": Field("fywk", "MPa", "500"),
    "leg_diameter": Field("φ", "mm", optional=True),
    "legs": Field(optional=True),
    "perimeters": Field(optional=True),
    "s0": Field("s0", "m", optional=True),
    "sr": Field("sr", "m", optional=True),
}
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,2})?", re.ASCII | re.IGNORECASE)
_LIKE_THOUSANDS = re.compile(r"[-+]?[1-9]\d?([.,])\d{3}")
_LONGEST = 80  # characters


class FieldErrors(ValueError):
    """A message for each field at fault. The key "" holds one that belongs to no field."""

    def __init__(self, messages: Mapping[str, str]) -> None:
        super().__init__(messages)
        self.messages = dict(messages)


def read(given: Mapping[str, Any], words: Words) -> dict[str, Any]:
    """Clean values, without those left out. Raises `FieldErrors` with every fault at once."""
    values, errors = {}, {}
    for name, value in given.items():
        value = value.strip() if isinstance(value, str) else value
        if name not in FIELDS:
            known = {each.lower(): each for each in FIELDS}
            near = difflib.get_close_matches(name[:_LONGEST].lower(), known, 1, 0)[0]
            errors[name] = words("error.unknown", name=name[:_LONGEST], near=known[near])
        elif value is not None and not (value == "" and FIELDS[name].optional):
            try:
                values[name] = _clean(name, value, words)
            except ValueError as error:
                errors[name] = str(error)
    if errors:
        raise FieldErrors(errors)
    return values


def unusual(given: Mapping[str, str]) -> set[str]:
    """The fields that differ from what a fresh form holds, and so must not be folded out of sight."""
    usual = {name: field.choices[0] if field.choices else field.example for name, field in FIELDS.items()}
    return {name for name, text in given.items() if text != usual.get(name)}


def _clean(name: str, value: Any, words: Words) -> Any:
    field, text = FIELDS[name], str(value).lower() if isinstance(value, bool) else str(value)
    if not text:
        raise ValueError(words("error.missing"))
    if len(text) > _LONGEST:
        raise ValueError(words("error.long", most=_LONGEST))
    if name == "name":
        return text
    if field.choices:
        if text not in field.choices:
            raise ValueError(words("error.choice", value=text, allowed=", ".join(field.choices)))
        return text == "true" if field is _FLAG else text
    if type(value) in (int, float):
        return value
    text = text.replace("−", "-")
    if not _NUMBER.fullmatch(text):
        raise ValueError(words("error.number", value=text))
    # Reading 1,250 kN as 1.25 kN would pass any column.
    grouped = field.unit.startswith("kN") and _LIKE_THOUSANDS.fullmatch(text)
    if grouped and grouped[1] not in words.exact(0.5):
        decimal = words.exact(float(text.replace(",", ".")))
        raise ValueError(words("error.ambiguous", value=text, whole=text.replace(grouped[1], ""), decimal=decimal))
    return float(text.replace(",", "."))
