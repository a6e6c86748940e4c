"""The floor in plan as inline SVG, with tags that keep clear of each other."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from markupsafe import Markup
from matplotlib.ticker import MaxNLocator

from fem import Slab
from flatslab.report.svg import path
from flatslab.report.words import Words
from meshes.arrays import FloatArray
from punching.messages import plain

_ROOM = np.array([600.0, 520.0])  # for the slab, in the picture's units
_PAGE = 720  # the least width of the picture, so that letters have one size whatever the slab's shape
_LETTER = 11.0
_LONGEST_NAME = 14
_SIDES = np.array([[0, -1], [0, 1], [1, 0], [-1, 0], [1, -1], [-1, -1], [1, 1], [-1, 1]])  # in order of preference


@dataclass(frozen=True)
class Tag:
    """A box of text that stands beside `shape`, which is drawn in the same `style`."""

    shape: shapely.Geometry
    lines: tuple[str, ...]
    style: str
    link: str = ""


def draw(slab: Slab, tags: Sequence[Tag], words: Words, title: str) -> Markup:
    low, high = np.min(slab.outline, axis=0), np.max(slab.outline, axis=0)
    scale = (_ROOM / (high - low)).min() * np.array([1, -1])

    def placed(shape: shapely.Geometry) -> shapely.Geometry:
        return shapely.transform(shape, lambda points: (points - low) * scale)

    beams = [shapely.LineString(beam.path).buffer(beam.size[0] / 2, cap_style="flat") for beam in slab.beams]
    columns = [column.section() for column in slab.columns]
    outline = shapely.Polygon(slab.outline)
    layers = [
        ("area floor", [slab.region]),
        *(("area panel", [panel.polygon.intersection(slab.region)]) for panel in slab.panels),
        *(("area opening", [opening.polygon.intersection(outline)]) for opening in slab.openings),
        *(("area beam", [beam]) for beam in beams),
        *((f"line wall {wall.support}", [shapely.LineString(wall.path)]) for wall in slab.walls),
        ("area column", columns),
        *((f"mark {tag.style}", [tag.shape]) for tag in tags),
    ]
    parts = [path(style, _lines(map(placed, shapes)), "h0") for style, shapes in layers]
    shapes = [placed(tag.shape) for tag in tags]
    letter, boxes = _arrange(tags, shapes, [placed(column) for column in columns])
    parts += [_leader(shape, box) for shape, box in zip(shapes, boxes, strict=True)]
    parts += [_tag(tag, box, letter) for tag, box in zip(tags, boxes, strict=True)]

    left, top, right, bottom = shapely.total_bounds([placed(outline), *boxes]) + np.array([-10, -24, 10, 10])
    ticks = [_ticks(low[axis], high[axis], scale[axis], words) for axis in (0, 1)]
    parts.append(_axes(ticks[0], ticks[1], left, top, right, bottom))
    left, right = left - 14 - 6.5 * max(map(len, ticks[1]), default=0), right + 40
    width = max(right - left, _PAGE)
    box = f"{(left + right - width) / 2:.0f} {top - 16:.0f} {width:.0f} {bottom - top + 40:.0f}"
    svg = Markup('<svg class="plan" viewBox="{}" role="group" aria-label="{}">{}</svg>')
    return svg.format(box, title, Markup("".join(parts)))


def short(name: str) -> str:
    return plain(name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…")


def _lines(shapes: Iterable[shapely.Geometry]) -> list[FloatArray]:
    parts = [part for part in shapely.get_parts(list(shapes)) if not part.is_empty] if shapes else []
    lines = [line for part in parts for line in (shapely.get_rings(part) if part.area else [part])]
    return [shapely.get_coordinates(line) for line in lines]


def _arrange(
    tags: Sequence[Tag], shapes: Sequence[shapely.Geometry], columns: Sequence[shapely.Geometry]
) -> tuple[float, list[shapely.Polygon]]:
    """The height of a letter, and a free box for each tag. Letters shrink until the tags take a third of the room."""
    sizes = np.array([[0.6 * max(map(len, tag.lines)) + 0.7, 1.15 * len(tag.lines) + 0.3] for tag in tags])
    if not tags:
        return _LETTER, []
    extent = np.diff(shapely.total_bounds([*shapes, *columns]).reshape(2, 2), axis=0) + 8 * _LETTER
    letter = min(_LETTER, float(np.sqrt(extent.prod() / 3 / sizes.prod(axis=1).sum())))
    taken = shapely.bounds(np.array(columns, dtype=object)).reshape(-1, 4)
    boxes = []
    for tag, shape, half in zip(tags, shapes, sizes * letter / 2, strict=True):
        corners = np.reshape((shape if tag.link else _anchor(shape)).bounds, (2, 2))
        reach = np.diff(corners, axis=0)[0] / 2 + half + 2.5
        centres = corners.mean(axis=0) + np.concatenate([_SIDES * (reach + half * ring) for ring in range(12)])
        tried = np.hstack([centres - half, centres + half])
        meets = (tried[:, None, :2] < taken[:, 2:] + 1) & (tried[:, None, 2:] > taken[:, :2] - 1)
        best = tried[meets.all(axis=2).sum(axis=1).argmin()]
        taken = np.vstack([taken, best])
        boxes.append(shapely.box(*best))
    return letter, boxes


def _anchor(shape: shapely.Geometry) -> shapely.Point:
    is_line = shape.geom_type == "LineString"
    return shape.interpolate(0.4, normalized=True) if is_line else shape.representative_point()


def _leader(shape: shapely.Geometry, box: shapely.Polygon) -> str:
    return path("dimension", [shapely.get_coordinates(shapely.shortest_line(shape, box.centroid))])


def _tag(tag: Tag, box: shapely.Polygon, letter: float) -> str:
    left, top, right, bottom = box.bounds
    texts = Markup().join(
        Markup('<text x="{:.1f}" y="{:.1f}">{}</text>').format(
            (left + right) / 2, top + (0.72 + 1.15 * n) * letter, line
        )
        for n, line in enumerate(tag.lines)
    )
    group = Markup(
        '<g class="tag {}" font-size="{:.1f}"><rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" rx="2"/>{}</g>'
    ).format(tag.style, letter, left, top, right - left, bottom - top, texts)
    return Markup('<a href="#{}">{}</a>').format(tag.link, group) if tag.link else group


def _ticks(low: float, high: float, scale: float, words: Words) -> dict[str, float]:
    count = max(2, int(abs(scale) * (high - low) / (100 if abs(high) > 1e3 else 50)))
    values = MaxNLocator(count, steps=[1, 2, 5, 10]).tick_values(low, high)
    return {words.exact(value): (value - low) * scale for value in values if low - 1e-6 <= value <= high + 1e-6}


def _axes(
    xs: Mapping[str, float], ys: Mapping[str, float], left: float, top: float, right: float, bottom: float
) -> str:
    lines = f"M{left:.1f} {top:.1f}V{bottom:.1f}H{right:.1f}"
    lines += "".join(f"M{x:.1f} {bottom:.1f}v4" for x in xs.values())
    lines += "".join(f"M{left:.1f} {y:.1f}h-4" for y in ys.values())
    texts = [(x, bottom + 13, "middle", text) for text, x in xs.items()]
    texts += [(left - 7, y, "end", text) for text, y in ys.items()]
    texts += [(right + 5, bottom, "start", "x (m)"), (left, top - 9, "middle", "y (m)")]
    labels = "".join('<text x="{:.1f}" y="{:.1f}" style="text-anchor:{}">{}</text>'.format(*text) for text in texts)
    return f'<g class="axes"><path class="dimension" d="{lines}"/>{labels}</g>'
