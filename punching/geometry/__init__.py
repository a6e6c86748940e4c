"""Control perimeters from plan geometry, for any code."""
