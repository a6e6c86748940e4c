"""Results side by side: across methods, column models or meshes."""

from flatslab.comparison._compare import Comparison, compare
from flatslab.comparison._convergence import Convergence, convergence

__all__ = ["Comparison", "Convergence", "compare", "convergence"]
