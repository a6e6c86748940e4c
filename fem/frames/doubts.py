"""Warnings for floors that frames can solve, but less well than a plate."""

from collections.abc import Iterator

import numpy as np
import shapely

from fem.frames.cells import Loading
from fem.frames.direction import Direction
from fem.frames.rows import Rows
from fem.slab import Slab
from meshes.arrays import BoolArray, place
from meshes.plan import SNAP

# NBR 6118 asks for similar spans without a figure.
_UNEQUAL = 1.3  # the limit of NB-1, which it replaced
_ELONGATED = 4 / 3  # customary (Vale, 2018)
_LOW_REACTION = 1.05


def doubts(slab: Slab, rows: Rows, loads: Loading, directions: tuple[Direction, ...]) -> Iterator[str]:
    yield from _about_spans(rows, directions)
    yield from _about_reactions(slab, directions)
    offsets = rows.offsets.max(axis=1)
    if off := _names(slab, offsets > SNAP):
        yield f"the frames leave out the sideways offset of {off}, up to {offsets.max():.2f} m"
    if stiff := _names(slab, np.array([column.rigid_zone or column.support == "held" for column in slab.columns])):
        yield f"the frames span between column axes: they ignore rigid zones and held sections ({stiff})"
    if any(shapely.get_num_interior_rings(shapely.get_parts(slab.region))):
        yield "openings narrow the frames and their strips, but the moments round them need the plate"
    i, j = loads.box[loads.concentrated].T
    x, y = (direction.strips.in_column_strip for direction in directions)
    for index in np.flatnonzero(~x[i, j] & ~y[j, i])[:1] + loads.concentrated.start:
        yield (
            f"the point or line load of case {slab.cases[loads.case[index]]!r} near "
            f"{place(rows.in_plan(loads.points[index]))} is in the middle of a bay: the frames spread it over their "
            "width, and the moments under it need the plate"
        )


def _about_spans(rows: Rows, directions: tuple[Direction, ...]) -> Iterator[str]:
    for direction in directions:
        spans = {frame.name: np.diff(frame.beam.supported_at) for frame in direction.frames}
        unequal = {name: each for name, each in spans.items() if len(each) and each.max() > _UNEQUAL * each.min()}
        if unequal:
            lengths = np.concatenate(list(unequal.values()))
            yield (
                f"the spans of frame{'s' * (len(unequal) > 1)} {', '.join(unequal)} differ by more than 30% "
                f"({lengths.min():.2f} to {lengths.max():.2f} m), and the method is meant for similar ones: "
                "compare with the plate"
            )
    x, y = (np.diff(lines) for lines in rows.lines)
    if len(x) and len(y):
        long, short = max((x.max(), y.min()), (y.max(), x.min()), key=lambda sides: sides[0] / sides[1])
        if long > _ELONGATED * short + SNAP:
            yield (
                f"a bay of {long:.2f} by {short:.2f} m is longer than 4 to 3, where the strip shares are doubtful: "
                "compare with the plate"
            )


def _about_reactions(slab: Slab, directions: tuple[Direction, ...]) -> Iterator[str]:
    """A frame feels continuity in its own direction alone; a plate multiplies the gains of the two."""
    larger, count = slab.analysis.frame_reaction == "larger", len(slab.columns)
    x, y = (each.reactions[:count, 0, -1] for each in directions)
    tributary = np.mean([each.tributary[:count, -1] for each in directions], axis=0)
    taken = np.maximum(x, y) if larger else (x + y) / 2
    gain = np.divide(x * y, tributary * taken, out=np.ones(count), where=np.minimum(x, y) > tributary)
    if low := _names(slab, gain > _LOW_REACTION):
        yield (
            f"continuity in both directions draws load to {low}, and each frame feels only its own: a plate may give V "
            f"up to about {gain.max() - 1:.0%} more there, so check punching with the plate too"
        )
    if larger:
        yield (
            "each support takes the larger of its two frame reactions, so the reactions add up to more than the "
            'load: frame_reaction = "mean" balances it'
        )


def _names(slab: Slab, chosen: BoolArray) -> str:
    names = [repr(slab.columns[index].name) for index in np.flatnonzero(chosen)]
    return ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")
