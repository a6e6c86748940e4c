"""The design of a whole floor."""
