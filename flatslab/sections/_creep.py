"""Creep and shrinkage of a slab that dries from both faces, at 20 degrees C."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ._inputs import FloatArray, SectionError, depth, one_of, single, within
from ._materials import Materials, refuse_aci

# EN 1992-1-1, Annex B: alpha of (B.9), then alpha_ds1 and alpha_ds2 of (B.11).
_CEMENTS = {"S": (-1, 3, 0.13), "N": (0, 4, 0.12), "R": (1, 6, 0.11)}


def creep_coefficient(
    materials: Materials,
    *,
    h: ArrayLike,
    loaded_at: float = 28.0,
    age: float = math.inf,
    humidity: float = 50.0,
    cement: str = "N",
) -> FloatArray:
    """The `creep` of `cracked_stiffness`, from loading until `age`, both in days since casting.

    Eurocode 2: phi(t, t0) of Annex B.1, for a notional size `h` m (a slab's thickness; 2 Ac/u in general),
    a relative `humidity` in percent and a `cement` of class "S", "N" or "R". Stress is taken to stay below
    0.45 fck. NBR 6118: xi(t) - xi(t0) of 17.3.2.1.2, which is alpha_f without compression steel, and
    depends only on the ages.
    """
    size = _checked_size(materials, h, humidity, cement)
    loaded_at = single("loaded_at", within("loaded_at", loaded_at, 1, 1e5, "days"))
    duration = _days_since("loaded_at", loaded_at, age)
    if materials.family == "nbr":
        return np.full_like(size, _time_function(age / 30) - _time_function(loaded_at / 30))

    fcm = materials.fck + 8
    strength = min(35 / fcm, 1.0)  # (B.8c)
    phi_rh = (1 + (1 - humidity / 100) / (0.1 * np.cbrt(size)) * strength**0.7) * strength**0.2  # (B.3)
    t0 = max(loaded_at * (9 / (2 + loaded_at**1.2) + 1) ** _CEMENTS[cement][0], 0.5)  # (B.9)
    final = phi_rh * 16.8 / math.sqrt(fcm) / (0.1 + t0**0.2)  # (B.2)
    alpha_3 = math.sqrt(strength)
    beta_h = np.minimum(1.5 * (1 + (0.012 * humidity) ** 18) * size + 250 * alpha_3, 1500 * alpha_3)  # (B.8)
    return final * _progress(duration, beta_h) ** 0.3  # (B.7)


def shrinkage_strain(
    materials: Materials,
    *,
    h: ArrayLike,
    drying_from: float = 7.0,
    age: float = math.inf,
    humidity: float = 50.0,
    cement: str = "N",
) -> FloatArray:
    """The `shrinkage` of `cracked_stiffness`: free shortening at `age` days, as a positive ratio.

    Eurocode 2: drying plus autogenous, 3.1.4(6) and Annex B.2; arguments as in `creep_coefficient`.
    NBR 6118: zero, because its deflection method has no shrinkage term apart from alpha_f.
    """
    size = _checked_size(materials, h, humidity, cement)
    drying_from = single("drying_from", within("drying_from", drying_from, 0, 1e5, "days"))
    duration = _days_since("drying_from", drying_from, age)
    if materials.family == "nbr":
        return np.zeros_like(size)

    _, alpha_1, alpha_2 = _CEMENTS[cement]
    beta_rh = 1.55 * (1 - (humidity / 100) ** 3)  # (B.12)
    basic = 0.85e-6 * (220 + 110 * alpha_1) * math.exp(-alpha_2 * (materials.fck + 8) / 10) * beta_rh
    k_h = np.interp(size, (100, 200, 300, 500), (1.0, 0.85, 0.75, 0.70))  # Table 3.3
    drying = _progress(duration, 0.04 * size**1.5) * k_h * basic  # (3.9) and (3.10)
    autogenous = (1 - math.exp(-0.2 * math.sqrt(age))) * 2.5e-6 * (materials.fck - 10)  # (3.11) to (3.13)
    return drying + autogenous


def _time_function(months: float) -> float:
    """xi(t) of NBR 6118, 17.3.2.1.2."""
    return 2.0 if months > 70 else min(0.68 * 0.996**months * months**0.32, 2.0)


def _progress(duration: float, half_time: FloatArray) -> FloatArray:
    return np.ones_like(half_time) if math.isinf(duration) else duration / (duration + half_time)


def _checked_size(materials: Materials, h: ArrayLike, humidity: float, cement: str) -> FloatArray:
    """The notional size in mm, once the shared arguments are known to be sound."""
    refuse_aci(materials, "long-term deformation")
    within("humidity", single("humidity", humidity), 20, 100, "percent")
    one_of("cement", cement, _CEMENTS)
    return 1000 * depth("h", h)


def _days_since(name: str, start: float, age: float) -> float:
    if (np.ndim(age) or age != math.inf) and single("age", age) < start:
        raise SectionError(f"age is {age:g} days, before {name} = {start:g}: count both from casting")
    return age - start
