"""A floor's plan as a DXF drawing, on the layers that `read_dxf` reads."""

from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
from ezdxf import units, zoom
from ezdxf.enums import TextEntityAlignment as Align
from ezdxf.filemanagement import new

from fem import Column, Opening, Slab
from punching.messages import plain
from punching.output.sheet import layout_text

if TYPE_CHECKING:
    from flatslab.floor import FloorDesign

_COLOURS = {"OUTLINE": 7, "OPENINGS": 6, "PANELS": 4, "COLUMNS": 7, "WALLS": 3, "BEAMS": 8, "NAMES": 7, "NOTES": 7}
_LETTER = 0.125  # m: 2.5 mm at 1:50


def draw(slab: Slab) -> Any:
    drawing = new("R2010", units=units.M)
    space = drawing.modelspace()
    for layer, colour in _COLOURS.items():
        drawing.layers.add(layer, color=colour)

    def line(layer: str, points: Any, close: bool = False) -> None:
        space.add_lwpolyline(points, format="xy", close=close, dxfattribs={"layer": layer})

    def shape(layer: str, part: Column | Opening, polygon: shapely.Polygon) -> None:
        if part.diameter:
            space.add_circle(part.at, part.diameter / 2, dxfattribs={"layer": layer})
        else:
            line(layer, polygon.exterior.coords[:-1], close=True)
        if part.name:
            left, _, right, _ = polygon.bounds
            height = min(_LETTER, 0.9 * (right - left) / len(part.name))
            _text(space, "NAMES", part.name, polygon.representative_point().coords[0], Align.MIDDLE_CENTER, height)

    line("OUTLINE", slab.outline, close=True)
    for opening in slab.openings:
        shape("OPENINGS", opening, opening.polygon)
    for panel in slab.panels:
        line("PANELS", panel.outline, close=True)
    for column in slab.columns:
        shape("COLUMNS", column, column.section())
    for layer, parts in (("WALLS", slab.walls), ("BEAMS", slab.beams)):
        for part in parts:
            line(layer, part.path)
            at = np.average(part.path[:2], axis=0, weights=(3, 1)) + _LETTER / 2  # columns favour the middle
            _text(space, "NAMES" if layer == "WALLS" else layer, part.name, at)
    zoom.window(space, np.min(slab.outline, axis=0) - 2, np.max(slab.outline, axis=0) + 2)
    return drawing


def draw_design(floor: "FloorDesign") -> Any:
    """The plan, with each column's perimeters, legs and verdict."""
    slab = floor.slab
    drawing = draw(slab)
    space, middle = drawing.modelspace(), slab.region.centroid
    for name, result in floor.punching.items():
        result.add_to_dxf(space)
        drawn = np.concatenate([result.section, *(line for lines in result.perimeters.values() for line in lines)])
        low, high = drawn.min(axis=0), drawn.max(axis=0)
        ratio = "" if result.utilisation is None else f", utilisation {result.utilisation:.3f}"
        # Clear of the perimeters, on the side of the slab's middle.
        x, y = result.connection.at
        across, align = (low[0], Align.LEFT) if x <= middle.x else (high[0], Align.RIGHT)
        top = high[1] + 2.5 * _LETTER if y <= middle.y else low[1] - 2 * _LETTER
        for row, text in enumerate(filter(None, [f"{name}: {result.status}{ratio}", layout_text(result)])):
            _text(
                space,
                "NOTES",
                text,
                (across + (_LETTER if x <= middle.x else -_LETTER), top - 1.6 * row * _LETTER),
                align,
            )
    title = f"{slab.name or 'Floor'}, to {floor.code_title}: {floor.status}. Drawn in m"
    _text(space, "NOTES", title, np.min(slab.outline, axis=0) - (0, 1), height=2 * _LETTER)
    return drawing


def _text(space: Any, layer: str, text: str, at: Any, align: Align = Align.LEFT, height: float = _LETTER) -> None:
    # CAD programs read %%, %<, \ and ^ as the start of a code.
    text = plain(text).replace("%%", "% %").replace("%%", "% %").replace("%<", "% <")
    text = text.replace("\\", "/").replace("^", "^ ")
    space.add_text(text, height=height, dxfattribs={"layer": layer}).set_placement(tuple(at), align=align)
