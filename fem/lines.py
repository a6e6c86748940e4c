"""Walls and beams, traced along the sides of a mesh's cells."""

from dataclasses import dataclass

import numpy as np

from fem.errors import ModelError
from meshes.arrays import FloatArray, IntArray, norm, place, segments_of
from meshes.interpolation import nodes_along
from meshes.mesh import Mesh


@dataclass(frozen=True)
class Leg:
    """A straight part of wall or beam number `owner`: its unit direction, and its nodes in order."""

    owner: int
    direction: FloatArray
    nodes: IntArray


def trace(mesh: Mesh, paths: list[tuple[int, str, FloatArray]], reach: float) -> list[Leg]:
    """The legs of paths, each given with its owner's number and label."""
    listed = [(owner, label, ends) for owner, label, path in paths for ends in segments_of(path)]
    legs = []
    chains = nodes_along(mesh, np.array([ends for *_, ends in listed]), reach)
    for (owner, label, (start, end)), nodes in zip(listed, chains, strict=True):
        if nodes is None:
            raise ModelError(
                f"the mesh does not follow {label} from {place(start)} to {place(end)}: give it element sides "
                "along that line, or move it clear of edges that it nearly touches"
            )
        legs.append(Leg(owner, (end - start) / norm(end - start), nodes))
    return legs


def sides_of(legs: list[Leg]) -> IntArray:
    """Node pairs (n, 2) of every cell side along the legs."""
    pairs = [np.column_stack([leg.nodes[:-1], leg.nodes[1:]]) for leg in legs]
    return np.concatenate([np.empty((0, 2), dtype=np.int64), *pairs])
