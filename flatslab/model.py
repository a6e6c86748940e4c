"""The floor as users hold it: the structure, and how it is to be designed."""

import os
from typing import TYPE_CHECKING

import fem
from flatslab.design_settings import DesignSettings

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Slab(fem.Slab):
    """A floor: its outline and thickness in m, and whatever is added to it, in any order.

    Results keep their own copy, so a slab may be changed and analysed again.
    """

    design: DesignSettings = DesignSettings()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a model file that `load` reads back equal."""
        from flatslab.files.model_file import save

        save(self, path)

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draw the plan, and return its axes."""
        from flatslab.plots.plan import draw_floor

        return draw_floor(self, ax)
