"""Labels on a plan that keep clear of the structure and of each other."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from markupsafe import Markup, escape

from flatslab.report.plan import Plan
from flatslab.report.svg import path
from meshes.arrays import FloatArray
from punching.messages import plain

_LARGEST_LETTER = 11.0
_LONGEST_NAME = 14
_SIDES = np.array([[0, -1], [0, 1], [1, 0], [-1, 0], [1, -1], [-1, -1], [1, 1], [-1, 1]])  # in order of preference
_CORNERS = _SIDES[4:]
_SPOTS = np.stack(np.meshgrid(*[np.linspace(0, 1, 13)] * 2), axis=-1).reshape(-1, 2)


@dataclass(frozen=True)
class Tag:
    """A box of text that stands beside `shape`, which is drawn in the same `style`."""

    shape: shapely.Geometry
    lines: tuple[str, ...]
    style: str
    link: str = ""


def short(name: str) -> str:
    return plain(name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…")


def half_size(lines: Sequence[str]) -> FloatArray:
    """Of a text, in letters."""
    return np.array([0.29 * max(map(len, lines)), 0.58 * len(lines)])


def text(lines: Sequence[str], centre: FloatArray, letter: float, angle: float = 0) -> str:
    rows = (
        f'<text y="{1.15 * letter * (n - (len(lines) - 1) / 2):.1f}">{escape(each)}</text>'
        for n, each in enumerate(lines)
    )
    turn = f"rotate({-angle:g})" if angle else ""
    return (
        f'<g transform="translate({centre[0]:.1f} {centre[1]:.1f}){turn}" font-size="{letter:.1f}">{"".join(rows)}</g>'
    )


class Space:
    """Hands out boxes (left, top, right, bottom) in the picture's units, and remembers them."""

    def __init__(self, plan: Plan) -> None:
        self.taken = shapely.bounds(plan.columns).reshape(-1, 4)

    def beside(self, shape: shapely.Geometry, half: FloatArray, gap: float = 2.5) -> FloatArray:
        corners = np.reshape(shape.bounds, (2, 2))
        reach = (corners[1] - corners[0]) / 2 + half + gap
        centres = corners.mean(axis=0) + np.concatenate([_SIDES * (reach + half * ring) for ring in range(12)])
        return self._take(centres[self._clashes(centres, half).argmin()], half)

    def inside(self, area: shapely.Geometry, half: FloatArray) -> FloatArray | None:
        """As near the middle of `area` as there is room, or None."""
        low, high = np.reshape(area.bounds, (2, 2))
        centres = low + _SPOTS * (high - low)
        centres = centres[shapely.contains_xy(area, *centres.T)]
        centres = centres[self._clashes(centres, half) == 0]
        if not len(centres):
            return None
        within = shapely.contains_xy(area, *(centres[:, None] + _CORNERS * half).T).sum(axis=0)
        return self._take(centres[np.lexsort((np.hypot(*(centres - (low + high) / 2).T), -within))[0]], half)

    def _clashes(self, centres: FloatArray, half: FloatArray) -> FloatArray:
        low, high, taken = centres - half - 0.5, centres + half + 0.5, self.taken
        if len(centres):
            taken = taken[((taken[:, :2] < high.max(axis=0)) & (taken[:, 2:] > low.min(axis=0))).all(axis=1)]
        return ((low[:, None] < taken[:, 2:]) & (high[:, None] > taken[:, :2])).all(axis=2).sum(axis=1)

    def _take(self, centre: FloatArray, half: FloatArray) -> FloatArray:
        self.taken = np.vstack([self.taken, [*(centre - half), *(centre + half)]])
        return centre


def tagged(plan: Plan, tags: Sequence[Tag], title: str) -> Markup:
    """The plan with its tags, whose letters shrink until they cover at most a fifth of it."""
    halves = [half_size(tag.lines) + np.array([0.4, 0.15]) for tag in tags]
    room = np.prod((plan.high - plan.low) * plan.scale + 4 * _LARGEST_LETTER)
    letter = min(_LARGEST_LETTER, float(np.sqrt(room / 5 / (sum(4 * half.prod() for half in halves) or 1))))
    space, marks, boxes = Space(plan), [], []
    openings = np.array([opening.polygon for opening in plan.slab.openings], dtype=object)
    space.taken = np.vstack([space.taken, shapely.bounds(plan.placed(openings))])  # one by a column bears on its check
    structure = len(space.taken)
    for tag, half in zip(tags, halves, strict=True):
        shape, half = plan.placed(tag.shape), half * letter
        if not tag.link:  # a load may be as large as the slab
            shape = (
                shape.interpolate(0.4, normalized=True) if shape.geom_type == "LineString" else shape.point_on_surface()
            )
        centre = space.beside(shape, half, 2.5 if tag.link else 7)
        leader = shapely.get_coordinates(shapely.shortest_line(shape, shapely.Point(centre)))
        marks += [plan.path(f"mark {tag.style}", tag.shape), path("dimension", [leader])]
        frame = '<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" rx="2"/>'.format(
            *(centre - half), *2 * half
        )
        box = f'<g class="tag {tag.style}">{frame}{text(tag.lines, centre, letter)}</g>'
        boxes.append(f'<a href="#{tag.link}">{box}</a>' if tag.link else box)
    return plan.svg(
        title,
        plan.path("area slab", plan.region),
        "".join(marks + boxes),
        [*shapely.bounds(plan.columns), *space.taken[structure:]],
    )
