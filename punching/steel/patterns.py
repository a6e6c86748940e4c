"""Legs on straight rails, each row at an exact distance from the face."""

import math

import numpy as np

from ..codes.base import Detailing
from ..geometry.perimeter import TURN, Array, following, left, norm
from ..geometry.site import Site
from .survey import stretches

_RAIL_PITCH = 0.08  # m; parallel rails stand no closer


def row_length(site: Site, offset: float) -> float:
    """The length of a row at `offset`, between the free edges."""
    return float(np.diff(site.area.arc(stretches(site.area, site.control.whole), offset)).sum())


def radial(site: Site, offsets: Array, rails: int) -> list[Array]:
    """Rails evenly spaced along the first row and along the last."""
    area, whole = site.area, site.control.whole
    spans = stretches(area, whole)
    if whole.is_closed:
        spans = spans + area.locate(site.axis[None] * (area.extent(site.axis)[1] + site.d))[1]
    sizes = np.diff(area.arc(spans, offsets[-1])).ravel()
    counts = np.ceil(rails * sizes / sizes.sum() - 1e-4).astype(int)
    shares = [(np.arange(count) + (0.0 if whole.is_closed else 0.5)) / count for count in counts]

    def spread(offset: float) -> Array:
        arcs = [a + (b - a) * share for (a, b), share in zip(area.arc(spans, offset), shares, strict=True)]
        return area.point(area.station(np.concatenate(arcs), offset), offset)

    first, last = spread(offsets[0]), spread(max(offsets[-1], offsets[0] + site.d / 2))
    directions = (last - first) / norm(last - first)[:, None]
    return list(area.march(first - offsets[0] * directions, directions, offsets))


def most_in_cross(site: Site) -> int:
    """The number of rails beyond which no arm has room for another."""
    return 4 * max(int(max(site.area.sides(site.axis)) / _RAIL_PITCH + 1e-6) + 1, 2)


def cross(site: Site, offsets: Array, rails: int, rules: Detailing, exact: bool) -> list[Array]:
    """Four arms of parallel rails, with legs added between them where the tangential spacing needs it.

    Unless the number of rails is `exact`, a wide arm gets enough of them to keep that spacing.
    """
    area = site.area
    starts, directions = [], []
    for arm in (site.axis, left(site.axis), -site.axis, -left(site.axis)):
        low, high = area.extent(left(arm))
        inset = 0.0 if area.is_rectangle() else 0.2 * (high - low)  # keeps the arms apart on a round column
        width = high - low - 2 * inset
        least = 2 if exact else math.ceil(width / rules.tangential_spacing - 1e-6) + 1
        count = max(min(rails // 4, int(width / _RAIL_PITCH + 1e-6) + 1), least)
        across = np.linspace(low + inset, high - inset, count)
        starts.append(area.extent(arm)[1] * arm + np.outer(across, left(arm)))
        directions.append(np.tile(arm, (count, 1)))
    rows = list(area.march(np.concatenate(starts), np.concatenate(directions), offsets))
    for index in np.flatnonzero(offsets <= rules.tangential_within + 1e-3):
        offset = offsets[index]
        arcs = area.arc(area.locate(rows[index])[1], offset)
        gaps = (following(arcs) - arcs) % (area.length + TURN * offset)
        parts = [math.ceil(gap / rules.tangential_spacing - 1e-6) for gap in gaps]
        added = [a + gap * np.arange(1, n) / max(n, 1) for a, gap, n in zip(arcs, gaps, parts, strict=True)]
        rows[index] = np.concatenate([rows[index], area.point(area.station(np.concatenate(added), offset), offset)])
    return rows
