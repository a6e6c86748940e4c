"""What walls hold at each node."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from fem.layout import wall_paths
from fem.lines import Leg, trace
from fem.slab import Slab
from meshes.arrays import BoolArray, FloatArray, cross, left_normal
from meshes.mesh import Mesh

_STRAIGHT = np.sin(np.radians(0.05))
_CURVE = np.sin(np.radians(31))  # a gentler turn stands for a curve; a sharper one is a corner


@dataclass(frozen=True)
class NodeHolds:
    """For each node: whether w is held, whether both slopes are, and else a direction of held slope or zero."""

    deflection: BoolArray
    both_slopes: BoolArray
    direction: FloatArray


def wall_legs(slab: Slab, mesh: Mesh, reach: float) -> list[Leg]:
    region = slab.region
    paths = [(i, f"wall {w.name!r}", path) for i, w in enumerate(slab.walls) for path in wall_paths(region, w)]
    return trace(mesh, paths, reach)


def node_holds(slab: Slab, mesh: Mesh, legs: list[Leg]) -> NodeHolds:
    count = len(mesh.nodes)
    deflection, clamped = np.zeros(count, dtype=bool), np.zeros(count, dtype=bool)
    spread = np.zeros((count, 2, 2))  # the sum of d dᵀ over the directions d of held slope
    curved = _curved([leg for leg in legs if slab.walls[leg.owner].support == "pinned"])
    for leg in legs:
        support = slab.walls[leg.owner].support
        deflection[leg.nodes] |= support != "symmetry"
        clamped[leg.nodes] |= support == "clamped"
        # A pinned curve holds w alone: holding the slope along each of its chords would clamp it.
        if support == "symmetry" or id(leg) not in curved:
            held = left_normal(leg.direction) if support == "symmetry" else leg.direction
            spread[leg.nodes] += np.outer(held, held)

    sloped = np.flatnonzero(spread[:, 0, 0] + spread[:, 1, 1])
    strengths, directions = np.linalg.eigh(spread[sloped])
    two_ways = strengths[:, 0] > np.tan(np.arcsin(_CURVE) / 2) ** 2 * strengths[:, 1]
    clamped[sloped[two_ways]] = True
    direction = np.zeros((count, 2))
    direction[sloped] = directions[:, :, 1]
    return NodeHolds(deflection, clamped, direction)


def _curved(legs: list[Leg]) -> set[int]:
    """Identities of the legs that meet another at a gentle turn, in one wall or between two."""
    meeting = defaultdict(list)
    for leg in legs:
        for node in leg.nodes[[0, -1]].tolist():
            meeting[node].append(leg)
    return {
        id(leg)
        for together in meeting.values()
        for leg in together
        if any(_STRAIGHT < abs(cross(leg.direction, other.direction)) < _CURVE for other in together)
    }
