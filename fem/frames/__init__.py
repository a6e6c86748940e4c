"""Equivalent frames (NBR 6118, 14.7.8; EN 1992-1-1:2004, Annex I): of a whole floor, or one alone."""

from fem.frames.diagram import FrameResult
from fem.frames.single import analyse_frame
from fem.frames.solution import solve_frames

__all__ = ["FrameResult", "analyse_frame", "solve_frames"]
