"""What every drawing in plan shares: the floor itself, and a coloured map under it."""

from typing import Any

import numpy as np
import shapely
from matplotlib import colormaps, patheffects
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import ListedColormap
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from fem import Slab
from meshes import Mesh
from meshes.arrays import FloatArray
from meshes.quadrature import nodal_areas

HALO = [patheffects.withStroke(linewidth=2.2, foreground="white")]
# Lightness rises steadily, so that maps read in grey; the darkest end is left out, to keep black lines visible.
COLOURS = ListedColormap(colormaps["viridis"](np.linspace(0.15, 1, 256)))
_MOST_NAMES = 80
_PEAK_AREA = 0.005  # of the slab
_WALL_STYLES = {"pinned": (3.0, "solid"), "clamped": (5.0, "solid"), "symmetry": (1.5, "dashdot")}


def literal(text: str) -> str:
    """A user's name as a label: no mathematics and no control characters."""
    return "".join(c if c.isprintable() else " " for c in text).replace("$", r"\$")


def new_axes(size: tuple[float, float] = (7.5, 4.5), **keys: Any) -> Axes:
    from matplotlib import pyplot

    return pyplot.figure(figsize=size, layout="compressed").add_subplot(**keys)


def figure_size(slab: Slab) -> tuple[float, float]:
    """Inches that suit the slab's shape, with room for the axes' labels and a colour bar."""
    extent = np.ptp(slab.outline, axis=0)
    width, height = np.maximum(6.5 * extent / extent.max(), 2.5)
    return float(width + 2), float(height + 1.2)


def draw_floor(slab: Slab, ax: Axes | None = None, *, names: bool = True) -> Axes:
    """Outline, openings, panels, beams, walls and columns, on axes in m."""
    ax = ax or new_axes(figure_size(slab))
    edges = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(slab.region))]
    ax.add_collection(LineCollection(edges, colors="black", linewidths=1.0, zorder=3))
    panels = [shapely.get_coordinates(panel.polygon) for panel in slab.panels]
    ax.add_collection(LineCollection(panels, colors="black", linewidths=0.7, linestyles="dashed", zorder=3))
    for beam in slab.beams:
        sides = shapely.LineString(beam.path).buffer(beam.size[0] / 2, cap_style="flat", join_style="mitre")
        rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(sides))]
        ax.add_collection(LineCollection(rings, colors="0.2", linewidths=0.6, zorder=3))
    for wall in slab.walls:
        width, style = _WALL_STYLES[wall.support]
        ax.plot(
            *np.transpose(wall.path),
            color="0.15",
            linewidth=width,
            linestyle=style,
            solid_capstyle="butt",
            zorder=4,
        )
    sections = [shapely.get_coordinates(column.section()) for column in slab.columns]
    ax.add_collection(PolyCollection(sections, facecolors="0.15", edgecolors="white", linewidths=0.4, zorder=5))
    if names and len(slab.columns) <= _MOST_NAMES:
        for column, section in zip(slab.columns, sections, strict=True):
            corner = tuple(section.max(axis=0))
            ax.annotate(
                literal(column.name),
                corner,
                (1.5, 1.5),
                textcoords="offset points",
                fontsize=7,
                path_effects=HALO,
                zorder=6,
            )
    low, high = np.min(slab.outline, axis=0), np.max(slab.outline, axis=0)
    margin = 0.06 * (high - low).max()
    ax.set(xlim=(low[0] - margin, high[0] + margin), ylim=(low[1] - margin, high[1] + margin))
    ax.set(aspect="equal", xlabel="x (m)", ylabel="y (m)")
    ax.ticklabel_format(useOffset=False, style="plain")
    if np.abs(high).max() > 1e3:  # survey coordinates are long
        ax.xaxis.set_major_locator(MaxNLocator(4))
    return ax


def triangulation(mesh: Mesh) -> Triangulation:
    return Triangulation(
        mesh.nodes[:, 0], mesh.nodes[:, 1], np.concatenate([mesh.cells[:, :3], mesh.quads[:, [0, 2, 3]]])
    )


def draw_map(ax: Axes, mesh: Mesh, values: FloatArray, label: str, *, reverse: bool = False) -> None:
    """Filled contours of nodal `values`, with a colour bar and a dashed line at zero. Infinite ones are blank.

    A tall peak over a tiny area runs off the scale, which then ends in an arrow, so that the rest can be read.
    """
    triangles, known = triangulation(mesh), np.isfinite(values)
    triangles.set_mask(~known[triangles.triangles].all(axis=1))
    values = np.where(known, values, values[known].max(initial=0))
    least, most = float(values.min()), float(values.max())
    low, high = np.quantile(values, [_PEAK_AREA, 1 - _PEAK_AREA], weights=nodal_areas(mesh), method="inverted_cdf")
    below, above = (high > low and beyond > 0.3 * (high - low) for beyond in (low - least, most - high))
    low, high = low if below else least, high if above else most
    slack = max(1e-6 * max(abs(low), abs(high)), 1e-12)
    levels = MaxNLocator(14, steps=[1, 2, 2.5, 5, 10]).tick_values(low + slack, max(high - slack, low + 100 * slack))
    values = values.clip(least if below else levels[0], most if above else levels[-1])
    extend = ("neither", "min", "max", "both")[below + 2 * above]
    filled = ax.tricontourf(triangles, values, levels, cmap=COLOURS.reversed() if reverse else COLOURS, extend=extend)
    ax.tricontour(triangles, values, levels[1:-1], colors="black", linewidths=0.25, linestyles="solid", alpha=0.5)
    if min(-low, high) > 0.05 * (high - low):
        ax.tricontour(triangles, values, [0], colors="black", linewidths=0.9, linestyles="dashed")
    ax.figure.colorbar(filled, ax=ax, label=label, shrink=0.85, aspect=30)
