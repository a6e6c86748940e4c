"""Plots of analysis results."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from numpy.typing import ArrayLike

from fem import CaseResult, ModelError, Results, SlabValues
from fem.values import UNITS
from flatslab.plots.plan import COLOURS, draw_floor, draw_map, literal, new_axes, triangulation
from meshes.arrays import FloatArray, place

_LINE_STYLES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))


def _for_people(values: SlabValues[FloatArray], field: str) -> tuple[FloatArray, str]:
    """A field and its unit, with deflections in mm."""
    return (1000 * values[field], "mm") if field == "w" else (values[field], UNITS[field])


def _label(field: str, unit: str) -> str:
    sense = {"w": ", downwards positive", **dict.fromkeys(("mx", "my", "m1", "m2"), ", sagging positive")}
    return f"{field} ({unit}){sense.get(field, '')}"


def contours(case: CaseResult, field: str, ax: Axes | None) -> Axes:
    values, unit = _for_people(case.field, field)
    ax = draw_floor(case.slab, ax)
    draw_map(ax, case.field_mesh, values, _label(field, unit))
    low, high = (round(float(value), 6) + 0.0 for value in (values.min(), values.max()))
    ax.set_title(f"{literal(case.name)}\n{field} from {low:.4g} to {high:.4g} {unit}", fontsize=10)
    return ax


def cuts(cases: Mapping[str, CaseResult], field: str, start: ArrayLike, end: ArrayLike, ax: Axes | None) -> Axes:
    """Diagrams of several results on one line. Deflection and moments are drawn on the side that they bend to."""
    found = [case.cut(start, end) for case in cases.values()]
    curves = [_for_people(cut, field) for cut in found]
    ax = ax or new_axes()
    lines = [
        ax.plot(cut.s, values, linestyle=style, linewidth=1.4)[0]
        for cut, (values, _), style in zip(found, curves, cycle(_LINE_STYLES))
    ]
    ax.axhline(0, color="black", linewidth=0.7)
    ax.set(xlabel=f"distance (m) from {place(start)} towards {place(end)}", ylabel=_label(field, curves[0][1]))
    ax.yaxis.set_inverted(not field.startswith("v"))
    ax.grid(linewidth=0.3)
    ax.legend(lines, [f" {literal(name)}" for name in cases], fontsize=8)  # a leading underscore would hide it
    return ax


def surface(case: CaseResult, field: str, ax: Any) -> Axes:
    values, unit = _for_people(case.field, field)
    ax = ax or new_axes((8, 5.5), projection="3d")
    if not hasattr(ax, "plot_trisurf"):
        raise ModelError('a surface needs three-dimensional axes: create them with projection="3d"')
    mesh = case.field_mesh
    drawn = ax.plot_trisurf(triangulation(mesh), values, cmap=COLOURS, linewidth=0, antialiased=False)
    extent = np.ptp(mesh.nodes, axis=0)
    ax.set_box_aspect((*extent, 0.3 * extent.max()), zoom=0.9)
    ax.set(xlabel="x (m)", ylabel="y (m)", zlabel=f"{field} ({unit})", title=literal(case.name))
    ax.locator_params(nbins=5)
    ax.invert_zaxis()
    ax.figure.colorbar(drawn, ax=ax, label=_label(field, unit), shrink=0.6, pad=0.08)
    return ax


def bars(case: CaseResult, force: str, ax: Axes | None) -> Axes:
    if force not in ("M", "V", "T"):
        raise ModelError(f"there is no bar force {force!r}: use M, V or T")
    forces = case.bars
    values = (forces.M.mean(axis=1) if force == "M" else getattr(forces, force)) / forces.width
    ax = draw_floor(case.slab, ax)
    width = float(np.clip(120 / np.sqrt(len(values)), 0.4, 2))
    drawn = ax.add_collection(LineCollection(list(forces.ends), array=values, cmap=COLOURS, linewidths=width))
    unit = "kN/m" if force == "V" else "kN m/m"
    ax.figure.colorbar(drawn, ax=ax, label=f"{force} at mid-bar ({unit})", shrink=0.85, aspect=30)
    ax.set_title(f"{literal(case.name)}\n{len(values):,} bars", fontsize=10)
    return ax


def mesh(results: Results[Any], ax: Axes | None) -> Axes:
    ax = draw_floor(results.slab, ax)
    if results.method == "grillage":
        ax.add_collection(LineCollection(list(next(iter(results.values())).bars.ends), colors="0.4", linewidths=0.3))
    else:
        ax.add_collection(
            PolyCollection(list(results.mesh.corners), facecolors="none", edgecolors="0.4", linewidths=0.25)
        )
    ax.set_title(f"{results.method}: {results.elements:,} elements", fontsize=10)
    return ax
