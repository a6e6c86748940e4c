"""A floor's plan as a DXF drawing, on the layers that `read_dxf` reads."""

from typing import Any

import numpy as np
import shapely
from ezdxf import units, zoom
from ezdxf.filemanagement import new

from fem import Column, Opening, Slab

_COLOURS = {"OUTLINE": 7, "OPENINGS": 6, "PANELS": 4, "COLUMNS": 7, "WALLS": 3, "BEAMS": 8, "NAMES": 7}
_LETTER = 0.2  # m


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

    def name(layer: str, text: str | None, at: Any) -> None:
        if text:
            insert = tuple(np.add(at, _LETTER / 4))
            space.add_text(_literal(text), height=_LETTER, dxfattribs={"layer": layer, "insert": insert})

    line("OUTLINE", slab.outline, close=True)
    for opening in slab.openings:
        shape("OPENINGS", opening, opening.polygon)
        name("NAMES", opening.name, opening.polygon.representative_point().coords[0])
    for panel in slab.panels:
        line("PANELS", panel.outline, close=True)
    for column in slab.columns:
        shape("COLUMNS", column, column.section())
        name("NAMES", column.name, column.section().bounds[2:])
    for layer, parts in (("WALLS", slab.walls), ("BEAMS", slab.beams)):
        for part in parts:
            line(layer, part.path)
            name("NAMES" if layer == "WALLS" else layer, part.name, np.mean(part.path[:2], axis=0))
    zoom.window(space, np.min(slab.outline, axis=0) - 1, np.max(slab.outline, axis=0) + 1)
    return drawing


def _literal(text: str) -> str:
    r"""CAD programs read %%, %<, \ and ^ as the start of a code."""
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    return text.replace("%%", "% %").replace("%%", "% %").replace("%<", "% <").replace("\\", "/").replace("^", "^ ")
