"""The design of a whole floor: combinations, bars, punching, deflection and remedies."""

from flatslab.floor.combinations import Combination
from flatslab.floor.deflection import BayDeflection
from flatslab.floor.designer import design
from flatslab.floor.minima import CodeCheck
from flatslab.floor.remedies import Remedy
from flatslab.floor.result import FloorDesign
from flatslab.floor.strips import DesignStrip
from flatslab.floor.zones import LAYERS

__all__ = ["LAYERS", "BayDeflection", "CodeCheck", "Combination", "DesignStrip", "FloorDesign", "Remedy", "design"]
