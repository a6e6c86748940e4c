"""How deep the neutral axis may lie, with and without redistribution."""

from ._inputs import ROUND_OFF, SectionError, single
from ._materials import Materials


def smallest_delta(materials: Materials, sway: bool) -> float:
    """NBR 6118, 14.6.4.3; k5 and k6 of EN 1992-1-1, 5.5(4); ACI 318, 8.4.1."""
    if materials.family == "nbr":
        return 0.90 if sway else 0.75
    return 0.70 if materials.family == "ec2" and materials.steel_class != "A" else 0.80


def x_over_d_limit(materials: Materials, *, delta: float = 1.0, sway: bool = False) -> float:
    """The largest x/d of a section whose moment is `delta` times the elastic one.

    `sway` marks a member of a sway frame, where NBR 6118 allows less redistribution. A `delta` that the
    code forbids for any section raises `SectionError`.
    """
    delta, smallest = single("delta", delta), smallest_delta(materials, sway)
    if not smallest - ROUND_OFF <= delta <= 1 + ROUND_OFF:
        raise SectionError(
            f"delta is {delta:g}, but {materials.code} allows {smallest:g} to 1 here: "
            "redistribute less, or give 1 for a moment that was not reduced"
        )
    if materials.family == "nbr":
        return _nbr_limit(materials.fck, delta)
    return _ec2_limit(materials, delta) if materials.family == "ec2" else _aci_limit(delta)


def _nbr_limit(fck: float, delta: float) -> float:
    """NBR 6118, 14.6.4.3 and 14.7.3.2."""
    cap, offset = (0.45, 0.44) if fck <= 50 else (0.35, 0.56)
    return cap if delta >= 1 - ROUND_OFF else min((delta - offset) / 1.25, cap)


def _ec2_limit(materials: Materials, delta: float) -> float:
    """EN 1992-1-1, 5.5(4)."""
    slope, normal = 0.6 + 0.0014 / materials.eps_cu, materials.fck <= 50
    if materials.annex == "uk" and materials.fyk <= 500:
        # The annex alone would allow 0.6, where the steel barely yields; the cap is that of 5.6.3(2).
        return min((delta - 0.4) / slope, 0.45 if normal else 0.35)
    return (delta - (0.44 if normal else 0.54)) / (1.25 * slope)


def _aci_limit(delta: float) -> float:
    """ACI 318, 10.3.4 (tension-controlled) and 8.4 (a reduction of 1000 eps_t percent, from 0.0075)."""
    eps_t = 0.005 if delta >= 1 - ROUND_OFF else max(0.0075, (1 - delta) / 10)
    return 0.003 / (0.003 + eps_t)
