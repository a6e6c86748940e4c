"""Maps of moments, steel, bars and deflection, as inline SVG. Far quicker than the matplotlib plots."""

import math
from dataclasses import dataclass
from itertools import count

import numpy as np
import shapely
from contourpy import contour_generator
from markupsafe import Markup

from flatslab.floor import FloorDesign
from flatslab.report.fields import Fields
from flatslab.report.labels import Space, half_size, short, text
from flatslab.report.plan import PAGE, Plan, round_step
from flatslab.report.words import Words
from meshes.arrays import FloatArray

# Lightness falls steadily, so that the maps read in grey.
_COLOURS = np.array([[255, 255, 229], [214, 239, 179], [127, 205, 187], [62, 165, 196], [45, 100, 175]])
_BANDS = 11
_PEAKS = 0.005  # the share of a moment map that may lie over its last level
_CROWDED = 30  # columns, from which every map takes the page's width


@dataclass(frozen=True)
class Map:
    """`key` holds each colour and the value that it starts from."""

    title: str
    svg: Markup
    key: list[tuple[str, str]]
    note: str = ""


class Maps:
    def __init__(self, floor: FloorDesign, words: Words) -> None:
        self.floor, self.words, self.fields, self._ids = floor, words, Fields(floor), count()
        slab = floor.slab
        width, height = np.ptp(slab.outline, axis=0)
        self.large = Plan(slab, words, PAGE - 100, 540)
        self.abreast = len(slab.columns) < _CROWDED and width < 1.8 * height
        self.small = Plan(slab, words, *((PAGE / 2 - 90, 300) if self.abreast else (PAGE - 100, 370)))

    def moments(self, layer: str) -> Map:
        return self._contours(self.small, "moment", self.fields.moments[layer], _PEAKS)

    def steel(self, layer: str) -> Map:
        return self._contours(self.small, "steel", self.fields.steel[layer], _PEAKS)

    def deflection(self) -> Map:
        plan, words, space, letter = self.large, self.words, Space(self.large), self._letter(1.25)
        over = self._names(space)
        for name, bay in self.floor.deflections.items():
            area = bay.polygon & plan.region
            camber = f" − {words.exact(1000 * bay.precamber)}" if bay.precamber else ""
            values = f"{words.fixed(1000 * bay.long_term, 1)}{camber} / {words.fixed(1000 * bay.limit, 1)}"
            lines = (name if bay.passes else f"✕ {name}", values)
            over += plan.path("line bay", area)
            if not area.is_empty and (at := space.inside(plan.placed(area), letter * half_size(lines))) is not None:
                over += text(lines, at, letter)
        return self._contours(plan, "deflection", self.fields.deflection, 0, over)

    def bars(self, layer: str) -> Map:
        plan, words, space, letter = self.large, self.words, Space(self.large), self._letter(1)
        strips = [strip for strip in self.floor.strips if strip.layer == layer and not strip.polygon.is_empty]
        areas = [strip.As for strip in strips if strip.As]
        levels = _levels(min(areas, default=0), max(areas, default=1))
        colours = _colours(len(levels), 0.8)  # the labels must stay legible
        angle = (self.floor.settings.steel_angle + 90 * layer.endswith("y") + 89) % 180 - 89
        cos, sin = abs(math.cos(math.radians(angle))), abs(math.sin(math.radians(angle)))
        under, over, omitted = [], [], False
        for strip in sorted(strips, key=lambda strip: strip.kind != "support"):
            fill = colours[int((levels[1:] <= strip.As).sum())] if strip.As else "url(#failed)"
            under.append(plan.path("strip", strip.polygon, f' fill="{fill}"'))
            lines = [words.bars(strip.bars) if strip.bars else "✕"]
            at = space.inside(plan.placed(strip.polygon), letter * half_size(lines) @ [[cos, sin], [sin, cos]])
            omitted |= at is None
            over.append("" if at is None else text(lines, at, letter, angle))
        notes = {"map.failed": len(areas) < len(strips), "map.omitted": omitted}
        svg = plan.svg(
            words("map.bars"),
            "".join(under),
            f'<g class="halo">{"".join(over)}{self._names(space)}</g>',
            list(space.taken),
        )
        key = list(zip(colours, map(words.exact, levels), strict=True))
        return Map(words("map.bars"), svg, key, " ".join(words(note) for note, shown in notes.items() if shown))

    def _letter(self, size: float) -> float:
        """To suit the size of a bay."""
        bay = self.large.scale * math.sqrt(self.large.region.area / max(len(self.floor.deflections), 1))
        return size * float(np.clip(bay / 13, 4.5, 8))

    def _names(self, space: Space) -> str:
        letter, names = self._letter(1), [[short(column.name)] for column in self.large.slab.columns]
        places = (
            space.beside(at, letter * half_size(name), 1) for at, name in zip(self.large.columns, names, strict=True)
        )
        return f'<g class="names">{"".join(text(name, at, letter) for name, at in zip(names, places, strict=True))}</g>'

    def _contours(self, plan: Plan, kind: str, values: FloatArray, peaks: float, over: str = "") -> Map:
        """Each level paints what lies above it, over the level before. Infinite values are hatched."""
        fields, words, known = self.fields, self.words, np.isfinite(values)
        usable = values[known] if known.any() else np.zeros(1)
        levels = _levels(min(usable.min(), 0), float(np.quantile(usable, 1 - peaks)))
        colours = _colours(len(levels), 0.8 if over else 1)
        parts = [plan.path("", plan.region, f' fill="{colours[0]}"')]
        grid = fields.spread(np.where(known, values, usable.max()))
        parts += [self._above(plan, grid, level, fill) for level, fill in zip(levels[1:], colours[1:], strict=True)]
        if not known.all():
            parts.append(self._above(plan, fields.spread(1.0 - known), 0.5, "url(#failed)"))
        clip = f"slab-{next(self._ids)}"
        under = f'<clipPath id="{clip}">{plan.path("clip", plan.region)}</clipPath>'
        under += f'<g class="bands" clip-path="url(#{clip})">{"".join(parts)}</g>'
        title, key = words(f"map.{kind}"), list(zip(colours, map(words.exact, levels), strict=True))
        if peaks:
            key[-1] = colours[-1], f"{key[-1][1]}+"
        svg = plan.svg(title, under, f'<g class="halo">{over}</g>')
        return Map(title, svg, key, "" if known.all() else words("map.not_ductile"))

    def _above(self, plan: Plan, grid: FloatArray, level: float, fill: str) -> str:
        # A low border, just off the slab, closes every contour.
        x, y = (np.pad(axis, 1, "reflect", reflect_type="odd") for axis in (self.fields.x, self.fields.y))
        lines = contour_generator(x, y, np.pad(grid, 1, constant_values=level - 1e-9)).lines(level)
        rings = shapely.simplify(
            [shapely.linestrings(line) for line in lines], 0.15 / plan.scale, preserve_topology=False
        )
        return plan.path("", rings, f' fill="{fill}"') if len(lines) else ""


def _levels(low: float, high: float) -> FloatArray:
    """Where each band starts."""
    step = round_step(max(high - low, 0.05), _BANDS)
    first = math.floor(low / step + 0.02)
    return step * np.arange(first, max(math.floor(high / step), first) + 1)


def _colours(bands: int, darkest: float) -> list[str]:
    places, stops = np.linspace(0, darkest, bands), np.linspace(0, 1, len(_COLOURS))
    mixed = np.column_stack([np.interp(places, stops, channel) for channel in _COLOURS.T])
    return ["#" + bytes(colour.round().astype(np.uint8)).hex() for colour in mixed]
