"""The codes' least thickness and steel against progressive collapse, and shear that is not covered."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import shapely

import punching
from flatslab import sections
from flatslab.floor.ground import Ground
from flatslab.floor.shear import punching_loads, sheared_walls
from flatslab.floor.strength import Strength
from flatslab.floor.strips import KG_PER_CM2_M
from flatslab.floor.texts import Text, text
from punching.steel.layout import leg_area

_ANCHORAGE = 40  # diameters beyond the control perimeter, for the weight alone
_LEAST_BAR = 10.0  # mm
_ROUND_CORNER, _ROUND_END = 210, 150  # degrees of free slab round a point of a wall, from which it can punch


@dataclass(frozen=True)
class CodeCheck:
    """One rule at one place. `status` is "ok", "fails" or "not covered".

    `key` is "thickness", "collapse", "wall" or "load".
    """

    key: str
    place: str
    description: Text
    clause: str
    status: str
    required: float | None = None
    provided: float | None = None
    unit: str = ""
    weight: float = 0.0  # kg of the bars that the rule adds

    @property
    def passes(self) -> bool:
        return self.status == "ok"


def checks_of(strength: Strength, results: Mapping[str, punching.PunchingResult]) -> tuple[CodeCheck, ...]:
    return (*_thickness(strength, results), *_collapse(strength, results), *_walls(strength), *_loads(strength))


def extra_bars(required: float, provided: float, diameter: float, crossings: int) -> int:
    """Sets of bars to add against collapse, for areas in cm2, if each set crosses the column's faces so often."""
    return max(math.ceil((required - provided) / (crossings * leg_area(diameter)) - 1e-9), 0)


def _status(passes: bool) -> str:
    return "ok" if passes else "fails"


def _thickness(strength: Strength, results: Mapping[str, punching.PunchingResult]) -> Iterator[CodeCheck]:
    rules, ground = strength.rules, strength.ground
    if rules.nbr:
        kind = "capitals" if all(strength.surroundings.heads) else "flat"
        if not ground.columns:
            kind = "cantilever" if any(len(bay.cantilevers) for bay in strength.bays) else "floor"
        least, h = sections.least_thickness(rules.materials, slab=kind), ground.least_thickness(ground.outline)
        words = Text("least thickness of the slab", "espessura mínima da laje")
        yield CodeCheck("thickness", "", words, "13.2.4.1", _status(h >= least - 1e-9), least, h, "m")
        return
    least = sections.least_thickness(rules.materials, shear_reinforcement=True)
    for name, result in results.items():
        if (result.concrete_utilisation or 0) > 1:
            h = result.connection.h
            words = Text("least thickness with shear reinforcement", "espessura mínima com armadura de punção")
            yield CodeCheck("thickness", name, words, "9.3.2(1)", _status(h >= least - 1e-9), least, h, "m")


def _collapse(strength: Strength, results: Mapping[str, punching.PunchingResult]) -> Iterator[CodeCheck]:
    """NBR 6118, 19.5.4, and the two bars each way of its 20.3.1 and of EN 1992-1-1, 9.4.1(3)."""
    rules, ground, materials = strength.rules, strength.ground, strength.rules.materials
    clause = "19.5.4" if rules.nbr else "9.4.1(3)"
    for index, (column, result) in enumerate(zip(ground.slab.columns, results.values(), strict=True)):
        if result.status == "not covered" and result.concrete_utilisation is None:  # its force may not be its own
            words = Text("bottom bars through the column", "barras inferiores através do pilar")
            yield CodeCheck("collapse", column.name, words, clause, "not covered")
            continue
        section = column.section() & ground.region  # a column may overhang the edge
        sides, centre = np.ptp(shapely.get_coordinates(section) @ rules.axes.T, axis=0), section.centroid.coords[0]
        if column.diameter is None and abs((column.angle - rules.settings.steel_angle + 45) % 90 - 45) > 0.01:
            sides = np.minimum(sides, min(column.sides))
        lengths, room = sides + 4 * result.connection.d, sides[::-1] - 2 * rules.settings.cover
        # A bar counts at each face beyond which it can be anchored past the control perimeter.
        beyond = centre + np.array([-0.5, 0.5])[:, None, None] * (lengths[:, None] * rules.axes)
        bars = shapely.linestrings(np.stack(np.broadcast_arrays(np.array(centre), beyond), axis=2))
        crossings = shapely.covers(ground.region, bars).sum(axis=0)
        own = [
            [s.bars for s in strength.strips if s.layer == layer and s.kind == "column" and index in s._nodes]
            for layer in ("bottom_x", "bottom_y")
        ]
        counts, areas = np.zeros(2), np.zeros(2)
        for way, layers in enumerate(own):
            if layers and all(layers):
                through = [
                    (math.floor(max(room[way], 0) / b.spacing + 1e-9), leg_area(b.diameter)) for b in layers if b
                ]
                counts[way], areas[way] = min(n for n, _ in through), min(n * area for n, area in through)
        required, provided = result.collapse_steel or 0.0, float(crossings @ areas)

        fits, added, diameter = False, 0, rules.diameters[-1]
        for diameter in [size for size in rules.diameters if size >= _LEAST_BAR] or rules.diameters[-1:]:
            added = max(extra_bars(required, provided, diameter, max(crossings.sum(), 1)), 2 - int(counts.min()))
            pitch = (diameter + float(sections.clear_distance(materials, diameter))) / 1000
            if fits := not added or bool(((counts + added - 1) * pitch + diameter / 1000 <= room).all()):
                break
        provided += added * leg_area(diameter) * int(crossings.sum())
        length = float((sides + crossings * (2 * result.connection.d + _ANCHORAGE * diameter / 1000)).sum())
        passes, weight = fits and provided >= required - 1e-9, KG_PER_CM2_M * added * leg_area(diameter) * length
        words = _collapse_words(added, diameter, passes)
        amounts = (required, provided, "cm²") if rules.nbr else (2.0, float(counts.min() + added), "")
        yield CodeCheck("collapse", column.name, words, clause, _status(passes), *amounts, weight)


def _collapse_words(added: int, diameter: float, passes: bool) -> Text:
    if not passes:
        en, pt = (
            "{n} of {size} mm each way do not fit, or cannot be anchored",
            "{n} de {size} mm por direção não cabem ou não ancoram",
        )
    elif added:
        en, pt = "add {n} of {size} mm each way", "acrescentar {n} de {size} mm por direção"
    else:
        en, pt = "those of the strips suffice", "as das faixas bastam"
    return text(
        f"bottom bars through the column: {en}", f"barras inferiores através do pilar: {pt}", n=added, size=diameter
    )


def _walls(strength: Strength) -> Iterator[CodeCheck]:
    for name, points in wall_tips(strength.ground).items():
        if name not in strength.rules.settings.walls_checked:
            words = text(
                "punching at the wall's ends or corners, {points}: check it separately, then list the wall in "
                "walls_checked",
                "punção nas extremidades ou cantos da parede, {points}: verifique à parte e inclua a parede em "
                "walls_checked",
                points=[text("({x}, {y})", "({x}; {y})", x=x, y=y) for x, y in points],
            )
            yield CodeCheck("wall", name, words, "19.5" if strength.rules.nbr else "6.4", "not covered")
    for name, at, shear, resistance in sheared_walls(strength):
        if name not in strength.rules.settings.walls_checked:
            words = text(
                "one-way shear near ({x}, {y}) is more than concrete takes with no credit for its bars: thicken the "
                "slab, or check it separately and list the wall in walls_checked",
                "o cortante perto de ({x}; {y}) excede o que o concreto resiste sem contar com a armadura: aumente a "
                "espessura, ou verifique à parte e inclua a parede em walls_checked",
                x=round(at[0], 2),
                y=round(at[1], 2),
            )
            clause = "19.4.1" if strength.rules.nbr else "6.2.2"
            yield CodeCheck("wall", name, words, clause, "not covered", shear, resistance, "kN/m")


def _loads(strength: Strength) -> Iterator[CodeCheck]:
    for case, at, force, resistance in punching_loads(strength):
        words = text(
            "the load at ({x}, {y}) may punch through the slab: spread it as a patch, or thicken the slab",
            "a carga em ({x}; {y}) pode puncionar a laje: distribua-a numa área ou aumente a espessura",
            x=round(at[0], 2),
            y=round(at[1], 2),
        )
        yield CodeCheck(
            "load", case, words, "19.5" if strength.rules.nbr else "6.4", "not covered", force, resistance, "kN"
        )


def wall_tips(ground: Ground) -> dict[str, list[tuple[float, float]]]:
    """The ends and corners of each wall that have slab round them, where its reaction gathers as at a column."""
    radius, tips = max(2 * ground.slab.thickness, 0.5), {}
    solid = shapely.union_all(list(ground.walls.values())).buffer(0.011)
    for name, lines in ground.walls.items():
        found: list[tuple[float, float]] = []
        for x, y in shapely.get_coordinates(lines.simplify(0.02)).tolist():
            ring = shapely.Point(x, y).buffer(radius).exterior
            arcs = shapely.get_parts(shapely.line_merge((ring & ground.region) - solid))
            free = 360 * shapely.length(arcs).max(initial=0) / ring.length
            is_end = shapely.get_num_geometries(shapely.line_merge(ring & solid)) <= 1
            if free > (_ROUND_END if is_end else _ROUND_CORNER) and all(math.dist(p, (x, y)) > radius for p in found):
                found.append((x, y))
        if found:
            tips[name] = found
    return tips
