"""Sparse linear algebra: assembly, ordering, constraints and the factorisation. No mechanics."""
