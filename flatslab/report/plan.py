"""The floor in plan as inline SVG, on which the tags and maps are drawn."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely
from markupsafe import Markup

from fem import Slab
from flatslab.report.svg import path
from flatslab.report.words import Words
from meshes.arrays import FloatArray

PAGE = 720  # the page's width in the pictures' units, so that letters have one size everywhere


def round_step(span: float, most: float) -> float:
    """The least of 1, 2 and 5 times a power of ten that divides `span` into at most `most` steps."""
    power = 10 ** math.floor(math.log10(span / most))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power * most >= span)


class Plan:
    """The slab, scaled to fit `width` by `height` in the picture's units, whose y points down."""

    def __init__(self, slab: Slab, words: Words, width: float, height: float) -> None:
        self.slab, self.words, self.region = slab, words, slab.region
        self.low, self.high = np.min(slab.outline, axis=0), np.max(slab.outline, axis=0)
        self.scale = float((np.array([width, height]) / (self.high - self.low)).min())
        self.columns = self.placed(np.array([column.section() for column in slab.columns], dtype=object))

    def points(self, points: FloatArray) -> FloatArray:
        return (points - self.low) * (self.scale, -self.scale)

    def placed(self, shapes: shapely.Geometry) -> shapely.Geometry:
        return shapely.transform(shapes, self.points)

    def path(self, style: str, shapes: shapely.Geometry, attributes: str = "") -> str:
        """One or several shapes, given in m."""
        parts = shapely.get_parts(shapely.get_parts(self.placed(shapes)))
        lines = [
            line for part in parts if not part.is_empty for line in (shapely.get_rings(part) if part.area else [part])
        ]
        return path(style, map(shapely.get_coordinates, lines), "h0", attributes)

    def svg(self, title: str, under: str = "", over: str = "", boxes: Sequence[FloatArray] = ()) -> Markup:
        """The picture, with its axes clear of the `boxes` (left, top, right, bottom) of any labels."""
        corners = np.vstack([self.points(np.array([self.low, self.high])), np.reshape(boxes, (-1, 2))])
        (left, top), (right, bottom) = corners.min(axis=0) - (8, 4), corners.max(axis=0) + 8
        xs, ys = self._ticks(0), self._ticks(1)
        lines = f"M{left:.1f} {top:.1f}V{bottom:.1f}H{right:.1f}"
        lines += "".join(f"M{x:.1f} {bottom:.1f}v4" for x in xs.values())
        lines += "".join(f"M{left:.1f} {y:.1f}h-4" for y in ys.values())
        texts = [(x, bottom + 12, "middle", text) for text, x in xs.items()]
        texts += [(left - 7, y, "end", text) for text, y in ys.items()]
        texts += [(right + 4, bottom - 2, "start", "x (m)"), (left, top - 10, "middle", "y (m)")]
        labels = "".join('<text x="{:.1f}" y="{:.1f}" style="text-anchor:{}">{}</text>'.format(*text) for text in texts)
        axes = f'<g class="axes"><path class="dimension" d="{lines}"/>{labels}</g>'
        left -= 10 + 6 * max(map(len, ["y", *ys]))
        width, height = right + 32 - left, bottom - top + 38
        return Markup(
            '<svg class="plan" viewBox="{:.0f} {:.0f} {:.0f} {:.0f}" style="--share:{:.3f}" role="group" '
            'aria-label="{}">{}</svg>'
        ).format(left, top - 18, width, height, width / PAGE, title, Markup(under + self._structure + over + axes))

    @cached_property
    def _structure(self) -> str:
        slab, outline = self.slab, shapely.Polygon(self.slab.outline)
        beams = [shapely.LineString(beam.path).buffer(beam.size[0] / 2, cap_style="flat") for beam in slab.beams]
        layers = [
            *(("area panel", panel.polygon & self.region) for panel in slab.panels),
            *(("area opening", opening.polygon & outline) for opening in slab.openings),
            *(("area beam", beam) for beam in beams),
            ("line edge", self.region),
            *((f"line wall {wall.support}", shapely.LineString(wall.path)) for wall in slab.walls),
            ("area column", shapely.MultiPolygon([column.section() for column in slab.columns])),
        ]
        return "".join(self.path(style, shape) for style, shape in layers)

    def _ticks(self, axis: int) -> dict[str, float]:
        low, high = self.low[axis], self.high[axis]
        step = round_step(high - low, self.scale * (high - low) / (70 if max(-low, high) > 1e3 else 36))
        values = step * np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
        return {self.words.exact(value): (value - low) * self.scale * (1, -1)[axis] for value in values}
