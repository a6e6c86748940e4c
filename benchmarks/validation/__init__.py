"""Each module here has `tables()`, which recomputes its part of docs/validation.md."""
