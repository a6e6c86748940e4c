"""Integration over areas and lines that need not follow the cells."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from meshes.arrays import FloatArray, IntArray, cross, norm
from meshes.interpolation import GAUSS_POINTS, bilinear, crossings, shape_values
from meshes.mesh import Mesh, cells_near

_TRIANGLE_RULE = (np.ones((3, 3)) + 3 * np.eye(3)) / 6


@dataclass(frozen=True)
class Quadrature:
    """Points with their weights, the area that each belongs to, and its cell's nodes and shape functions."""

    owner: IntArray
    points: FloatArray
    weights: FloatArray
    nodes: IntArray
    shapes: FloatArray


def nodal_areas(mesh: Mesh) -> FloatArray:
    """Integral of each node's shape function over the mesh."""
    shares = np.einsum("ng,gc->nc", _gauss_weights(mesh.corners), bilinear(GAUSS_POINTS))
    return np.bincount(mesh.cells.ravel(), shares.ravel(), len(mesh.nodes))


def over_areas(mesh: Mesh, areas: Sequence[shapely.Geometry]) -> Quadrature:
    """A rule for the part of each area that lies on the mesh, exact for its first and second moments."""
    shapes = np.array(areas, dtype=object)
    owner, cell = cells_near(mesh, shapely.bounds(shapes))
    shapely.prepare(shapes)
    # Shrunk, so that cells which only touch an area's edge need no clipping.
    centres = mesh.centres[cell, None]
    shrunk = shapely.polygons(centres + (mesh.corners[cell] - centres) * (1 - 1e-11))
    whole = shapely.contains_properly(shapes[owner], shrunk)
    cut = ~whole
    cut[cut] = shapely.intersects(shapes[owner[cut]], shrunk[cut])

    corners = mesh.corners[cell[whole]]
    gauss_shapes = bilinear(GAUSS_POINTS)
    pieces = shapely.intersection(shapes[owner[cut]], shapely.polygons(mesh.corners[cell[cut]]))
    piece, points, weights = _over_polygons(pieces)
    return Quadrature(
        owner=np.concatenate([owner[whole].repeat(4), owner[cut][piece]]),
        points=np.concatenate([(gauss_shapes @ corners).reshape(-1, 2), points]),
        weights=np.concatenate([_gauss_weights(corners).ravel(), weights]),
        nodes=mesh.cells[np.concatenate([cell[whole].repeat(4), cell[cut][piece]])],
        shapes=np.concatenate([np.tile(gauss_shapes, (len(corners), 1)), shape_values(mesh, cell[cut][piece], points)]),
    )


def over_segment(mesh: Mesh, start: FloatArray, end: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Points and weights along a segment: two in each cell that it crosses."""
    breaks = crossings(mesh, start, end)
    spans = np.diff(breaks)
    fractions = (breaks[:-1, None] + spans[:, None] * (1 + GAUSS_POINTS[:2, 0]) / 2).reshape(-1, 1)
    return start + fractions * (end - start), (spans * norm(end - start) / 2).repeat(2)


def _gauss_weights(corners: FloatArray) -> FloatArray:
    """The Jacobian is linear, so it follows from its values at the corners."""
    sides = np.roll(corners, -1, axis=1) - corners
    return np.einsum("nc,gc->ng", cross(np.roll(sides, 1, axis=1), sides) / 4, bilinear(GAUSS_POINTS))


def _over_polygons(pieces: np.ndarray) -> tuple[IntArray, FloatArray, FloatArray]:
    """Fan each ring into signed triangles, which cancel over holes and hollows."""
    parts, part_piece = shapely.get_parts(shapely.orient_polygons(pieces), return_index=True)
    rings, ring_part = shapely.get_rings(parts, return_index=True)
    vertices, ring = shapely.get_coordinates(rings, return_index=True)
    legs = np.flatnonzero(ring[:-1] == ring[1:])
    apex = vertices[np.searchsorted(ring, ring[legs])]
    triangles = np.stack([apex, vertices[legs], vertices[legs + 1]], axis=1)
    areas = cross(triangles[:, 1] - apex, triangles[:, 2] - apex) / 2
    real = areas != 0
    piece = part_piece[ring_part[ring[legs[real]]]]
    return piece.repeat(3), (_TRIANGLE_RULE @ triangles[real]).reshape(-1, 2), (areas[real] / 3).repeat(3)
