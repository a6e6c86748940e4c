"""The codes' limits on steel, bars, thickness and deflection."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ._block import neutral_axis, tension_steel
from ._inputs import CM2, KPA, FloatArray, depth, one_of, shallower, single, together, width, within
from ._materials import Materials, refuse_aci

# NBR 6118, Table 17.3, in percent, for C30 to C90 in steps of 5 MPa.
_NBR_RHO_MIN = (0.150, 0.164, 0.179, 0.194, 0.208, 0.211, 0.219, 0.226, 0.233, 0.239, 0.245, 0.251, 0.256)
# NBR 6118, 13.2.4.1, in m.
_NBR_THICKNESS = {
    "flat": 0.16,
    "capitals": 0.14,
    "roof": 0.07,
    "floor": 0.08,
    "cantilever": 0.10,
    "light-vehicles": 0.10,
    "heavy-vehicles": 0.12,
}


def minimum_steel(
    materials: Materials, *, h: ArrayLike, d: ArrayLike, b: ArrayLike = 1.0, member: str = "slab"
) -> FloatArray:
    """Least tension steel, cm2, for numbers or arrays. Crack control is not included.

    member: "slab" (top steel, and the main steel of a one-way slab), "two-way-bottom" or "beam".
    """
    one_of("member", member, ("slab", "two-way-bottom", "beam"))
    h, d, b = together(h=depth("h", h), d=depth("d", d), b=width(b))
    shallower("d", d, "h", h)
    if materials.family == "nbr":
        return (0.67 if member == "two-way-bottom" else 1.0) * _nbr_minimum(materials, b, h, d)  # Table 19.1
    if materials.family == "ec2":  # 9.2.1.1(1) and 9.3.1.1(1)
        return CM2 * max(0.26 * materials.fctm / materials.fyk, 0.0013) * b * d
    if member == "beam":  # ACI 318, 10.5.1
        return CM2 * max(0.25 * math.sqrt(materials.fck), 1.4) / materials.fyk * b * d
    ratio = 0.0020 if materials.fyk < 420 else max(0.0018 * 420 / materials.fyk, 0.0014)  # 7.12.2.1
    return CM2 * ratio * b * h


def _nbr_minimum(materials: Materials, b: FloatArray, h: FloatArray, d: FloatArray) -> FloatArray:
    """NBR 6118, 17.3.5.2.1. Its table presumes CA-50 and d/h = 0.8, so the minimum moment is checked too."""
    by_table = CM2 * np.interp(materials.fck, range(30, 95, 5), _NBR_RHO_MIN) / 100 * b * h
    moment = 0.8 * b * h**2 / 6 * 1.3 * KPA * materials.fctm
    return np.maximum(by_table, tension_steel(materials, neutral_axis(materials, moment, b, d), b, d))


def maximum_steel(*, h: ArrayLike, b: ArrayLike = 1.0) -> FloatArray:
    """Most steel outside laps, cm2: 4% of the section.

    It bounds each face under EN 1992-1-1, 9.2.1.1(3), and both together under NBR 6118, 17.3.5.2.4.
    ACI 318 has only its strain limit; the NBR rule is applied to it as a practical bound.
    """
    h, b = together(h=depth("h", h), b=width(b))
    return CM2 * 0.04 * b * h


def maximum_spacing(materials: Materials, *, h: float, peak: bool = True) -> float:
    """Largest spacing, m, of a slab's main bars: EN 1992-1-1, 9.3.1.1(3); NBR 6118, 20.1; ACI 318, 13.3.2.

    `peak=False` gives Eurocode 2's wider spacing away from concentrated loads and the largest moments.
    """
    h = single("h", depth("h", h))
    if materials.family == "ec2":
        return min(2 * h, 0.25) if peak else min(3 * h, 0.40)
    return min(2 * h, 0.20 if materials.family == "nbr" else 0.45)


def maximum_bar_diameter(materials: Materials, *, h: float) -> float:
    """Largest bar in a slab, mm: h/8 by NBR 6118, 20.1. Infinite under the other codes, which set none."""
    h = single("h", depth("h", h))
    return 1000 * h / 8 if materials.family == "nbr" else math.inf


def least_thickness(materials: Materials, *, slab: str = "flat", shear_reinforcement: bool = False) -> float:
    """Least thickness of a solid slab, m, fire aside: NBR 6118, 13.2.4.1; EN 1992-1-1, 9.3.2(1).

    slab: "flat", "capitals" (outside them), or on beams "roof", "floor", "cantilever", "light-vehicles"
    (up to 30 kN) or "heavy-vehicles". Eurocode 2 asks for 0.20 m with shear reinforcement, and otherwise
    has no minimum, which is returned as 0.
    """
    refuse_aci(materials, "the least thickness")
    one_of("slab", slab, _NBR_THICKNESS)
    if materials.family == "nbr":
        return _NBR_THICKNESS[slab]
    return 0.20 if shear_reinforcement else 0.0


def deflection_limit(materials: Materials, span: ArrayLike) -> FloatArray:
    """Largest quasi-permanent sag, m: EN 1992-1-1, 7.4.1(4); NBR 6118, Table 13.3.

    For a cantilever give twice its length.
    """
    refuse_aci(materials, "deflection")
    return within("span", span, 0.01, 200, "m") / 250


def precamber_limit(materials: Materials, span: ArrayLike) -> FloatArray:
    """Largest precamber, m: span/250 by EN 1992-1-1, 7.4.1(4); span/350 by NBR 6118, Table 13.3."""
    refuse_aci(materials, "precamber")
    return within("span", span, 0.01, 200, "m") / (350 if materials.family == "nbr" else 250)
