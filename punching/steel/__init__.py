"""Shear reinforcement: placing it, measuring it as placed, and choosing it."""
