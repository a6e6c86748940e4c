"""Drawings of a floor and its results, with matplotlib."""
