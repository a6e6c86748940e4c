"""An equivalent frame that can draw itself."""

from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, ParamSpec

import fem

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Arguments = ParamSpec("Arguments")


class FrameResult(fem.FrameResult):
    __doc__ = fem.FrameResult.__doc__

    def plot(self, quantity: str = "M", *, ax: "Axes | None" = None) -> "Axes":
        """The diagram of M, with the parts of its strips, or of V or w."""
        from flatslab.plots.frames import diagram

        return diagram(self, quantity, ax)


def _drawable(analyse: Callable[Arguments, fem.FrameResult]) -> Callable[Arguments, FrameResult]:
    @wraps(analyse, assigned=("__name__", "__qualname__", "__doc__"))
    def drawable(*values: Arguments.args, **keys: Arguments.kwargs) -> FrameResult:
        return FrameResult(**vars(analyse(*values, **keys)))

    return drawable


analyse_frame = _drawable(fem.analyse_frame)
