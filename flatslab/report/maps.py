"""The design's plots as pictures inside the page. Pyplot is never used, as the server's threads may not."""

import base64
import io
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter
from PIL import Image

from fem import Slab
from flatslab.report.words import Words

PAGE_WIDTH = 7.2  # inches between the margins
_DPI = 170
_MARGINS = np.array([1.45, 1.05])  # inches for the axes' labels, the title and the colour bar


@dataclass(frozen=True)
class Map:
    source: str
    title: str
    share: float  # of the page's width


def draw(slab: Slab, plot: Callable[..., Axes], words: Words, *, large: bool = False) -> Map:
    """Maps stand two abreast, unless they are `large` or the slab is wide."""
    extent = np.ptp(slab.outline, axis=0)
    width = PAGE_WIDTH if large or extent[0] > 1.8 * extent[1] else PAGE_WIDTH / 2
    drawn = np.maximum(extent * (np.array([width - _MARGINS[0], 7.6 if large else 3.6]) / extent).min(), 1.3)
    size, left = np.array([width, drawn[1] + _MARGINS[1]]), (width - drawn[0] - _MARGINS[0]) / 2 + 0.6
    figure = Figure(tuple(size), _DPI)
    # A layout engine would draw everything twice. The colour bar takes its fifth of this box.
    ax = figure.add_axes((*np.array([left, 0.5]) / size, *drawn / (0.8, 1) / size))
    box = (*np.array([left, 0.5]) / size, *drawn / size)
    plot(ax=ax, language=words.language)
    ax.set_position(box)
    ax.set_anchor("C")
    for bar in figure.axes[1:]:
        bar.set_box_aspect(None)
        bar.set_position((box[0] + box[2] + 0.1 / width, box[1], 0.11 / width, box[3]))
    for axes in figure.axes:
        axes.tick_params(labelsize=7)
        for axis in (axes.xaxis, axes.yaxis):
            axis.label.set_fontsize(8)
            axis.set_major_formatter(FuncFormatter(lambda value, _: words.exact(value)))
    ax.set_title(title := ax.get_title(), fontsize=9, y=1)
    return Map(_png(figure), title.replace("\n", ": "), width / PAGE_WIDTH)


def _png(figure: Figure) -> str:
    canvas, file = FigureCanvasAgg(figure), io.BytesIO()
    canvas.draw()
    picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    picture.quantize(255, Image.Quantize.FASTOCTREE).save(file, "png")  # a quarter of the size
    return "data:image/png;base64," + base64.b64encode(file.getvalue()).decode()
