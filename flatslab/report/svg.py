"""A connection's drawings as inline SVG, styled by drawings.css. Far quicker than matplotlib."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from markupsafe import Markup, escape

from meshes.arrays import FloatArray
from punching import PunchingResult
from punching.messages import say
from punching.output.drawing import Dimension, Drawing, draw_plan, draw_section

_LETTER = 10.0  # the height of a letter, in the picture's units
_WIDTH = 42  # letters; the same for both drawings, so that their texts match side by side
_AREAS = ("slab", "head", "opening", "neighbour", "column")  # from the back to the front
_TIERS = (0.85, -1.05, 1.9)  # letters from a dimension's line to its text
_AXES = (
    '<g transform="translate({:.0f} {:.0f})"><path class="dimension" d="M0-16V0H16M-2-12 0-16 2-12M12-2 16 0 12 2"/>'
    '<text x="22">x</text><text y="-24">y</text></g>'
)


@dataclass(frozen=True)
class Picture:
    """`legend` holds a swatch and a text for each layer."""

    caption: str
    svg: Markup
    legend: list[tuple[Markup, str]]


def drawings(result: PunchingResult) -> tuple[Picture, Picture]:
    plan, section = (say(f"label.{name}", result.language) for name in ("plan", "section"))
    return _picture(draw_plan(result, _WIDTH), plan, axes=True), _picture(draw_section(result, _WIDTH), section)


def _picture(drawing: Drawing, caption: str, axes: bool = False) -> Picture:
    scale = np.array([1, -1]) * _LETTER / drawing.unit
    low, high = drawing.bounds
    (left, top), (right, bottom) = (low[0], high[1]) * scale, (high[0], low[1]) * scale
    width = max(right - left, _WIDTH * _LETTER)
    areas = [(layer, drawing.areas[layer]) for layer in _AREAS if layer in drawing.areas]
    parts = [path(f"area {layer}", (ring * scale for ring in rings), "Z") for layer, rings in areas]
    parts += [path(f"line {layer}", (line * scale for line in lines)) for layer, lines in drawing.lines.items()]
    if len(drawing.legs):
        parts.append(path("dots", drawing.legs[:, None] * scale, "h0"))
    parts += [_dimension(one, scale) for one in drawing.dimensions]
    if axes:  # the signs of the moments depend on them
        parts.append(_AXES.format(left + 3, bottom - 6))
    box = f"{(left + right - width) / 2:.1f} {top - 4:.1f} {width:.1f} {bottom - top + 4:.1f}"
    svg = Markup('<svg viewBox="{}" role="img" aria-label="{}">{}</svg>').format(box, caption, Markup("".join(parts)))
    return Picture(caption, svg, [(_swatch(drawing, layer), text) for layer, text in drawing.legend.items()])


def path(style: str, lines: Iterable[FloatArray], ending: str = "", attributes: str = "") -> str:
    moves = ("M" + " ".join(map(str, line.ravel().round(1).tolist())) + ending for line in lines)
    return f'<path class="{style}"{attributes} d="{"".join(moves)}"/>'


def _dimension(one: Dimension, scale: FloatArray) -> str:
    start, end = one.start * scale, one.end * scale
    length, (x, y) = math.dist(start, end) / 2, (start + end) / 2
    angle = (math.degrees(math.atan2(*(end - start)[::-1])) + 91) % 180 - 91  # reads from below or from the right
    ticks = "".join(f"M{at:.1f}-4v8m-2.5-1.5 5-5" for at in (-length, length))
    return (
        f'<g transform="translate({x:.1f} {y:.1f})rotate({angle:.1f})">'
        f'<path class="dimension" d="M{-length:.1f} 0H{length:.1f}{ticks}"/>'
        f'<text y="{-_TIERS[one.tier] * _LETTER:.1f}">{escape(one.text)}</text></g>'
    )


def _swatch(drawing: Drawing, layer: str) -> Markup:
    if layer in drawing.areas:
        style, shape = f"area {layer}", "M1 1h22v8h-22Z"
    elif layer in drawing.lines:
        style, shape = f"line {layer}", "M0 5h24"
    else:
        style, shape = "dots", "M4 5h0M12 5h0M20 5h0"
    return Markup('<svg viewBox="0 0 24 10" aria-hidden="true"><path class="{}" d="{}"/></svg>').format(style, shape)
