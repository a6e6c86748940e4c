"""Calculation sheets and drawings of a result."""
