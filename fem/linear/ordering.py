"""A fill-reducing order of the nodes, by nested dissection of the plan.

Coordinates give straight separators at once, where a graph partitioner would take as long as the
factorisation. The order affects speed only.
"""

from collections.abc import Sequence

import numpy as np

from meshes.arrays import FloatArray, IntArray, left_normal, norm
from meshes.mesh import Mesh

_CUTS = 12  # places tried across each part, each way
_LEAF = 12  # nodes in a part that is not worth cutting
_LEVELS = 38  # base-3 digits in an int64


def dissection_order(chart: FloatArray, elements: Sequence[IntArray], cliques: Sequence[IntArray]) -> IntArray:
    """Nodes in elimination order, cut along the axes of `chart`, which places them in a plane (nodes, 2).

    The rows of each of `elements` couple their nodes, and so does each of `cliques`.
    """
    at = np.ascontiguousarray(chart.T).round(6)
    reach = at.copy()  # a node separates any cut between itself and its furthest neighbour
    for own, furthest in zip(at, reach, strict=True):
        for nodes in elements:
            np.maximum.at(furthest, nodes.ravel(), own[nodes.T.copy()].max(axis=0).repeat(nodes.shape[1]))
        for clique in cliques:
            furthest[clique] = np.maximum(furthest[clique], own[clique].max())

    path = np.zeros(len(chart), dtype=np.int64)
    active, part = np.arange(len(chart)), np.zeros(len(chart), dtype=np.int64)
    for _ in range(_LEVELS):
        if not len(active):
            break
        side = _sides(at, reach, part)
        path *= 3
        path[active] += side
        child = 3 * part + side
        sizes = np.bincount(child)
        alive = (sizes > _LEAF) & (np.arange(len(sizes)) % 3 != 2)
        keep = np.flatnonzero(alive[child])
        active, part = active[keep], (np.cumsum(alive) - 1)[child[keep]]
        at, reach = at.take(keep, axis=1), reach.take(keep, axis=1)
    return np.argsort(path, kind="stable")


def square_chart(mesh: Mesh) -> FloatArray:
    """Coordinates in which a turned grid is square."""
    run = mesh.corners[0, 1] - mesh.corners[0, 0]
    run = run / norm(run)
    return (mesh.nodes - mesh.nodes[0]) @ np.column_stack([run, left_normal(run)])


def diagonal_chart(crossings: FloatArray) -> FloatArray:
    """For the line numbers (nodes, 2) of a grillage. With no diagonal bars, a diagonal cut meets fewest nodes."""
    return crossings @ np.array([[1, 1], [1, -1]])


def _sides(at: FloatArray, reach: FloatArray, part: IntArray) -> IntArray:
    """Cut every part where that is cheapest: 0 or 1 for a node's side, 2 on the separator."""
    parts = int(part.max()) + 1
    total = np.bincount(part)[:, None]
    costs, bins = [], []
    for own, furthest in zip(at, reach, strict=True):
        low, high = np.full(parts, np.inf), np.full(parts, -np.inf)
        np.minimum.at(low, part, own)
        np.maximum.at(high, part, own)
        start, scale = low[part], ((_CUTS - 1e-3) / np.maximum(high - low, 1e-6))[part]
        pair = [np.minimum((value - start) * scale, _CUTS - 1).astype(np.int64) for value in (own, furthest)]
        before, clear = (
            np.bincount(part * _CUTS + each, minlength=parts * _CUTS).reshape(parts, _CUTS).cumsum(axis=1)
            for each in pair
        )
        balance = clear * (total - before)
        costs.append(np.where(balance > 0, (before - clear) / np.maximum(balance, 1), np.inf))
        bins.append(pair)
    cost = np.concatenate(costs, axis=1)
    axis, cut = (each[part] for each in np.divmod(cost.argmin(axis=1), _CUTS))
    own, furthest = (np.where(axis == 0, along_x, along_y) for along_x, along_y in zip(*bins, strict=True))
    side = np.where(own > cut, 1, np.where(furthest > cut, 2, 0))
    return np.where(np.isfinite(cost.min(axis=1))[part], side, 2)
