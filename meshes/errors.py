class MeshError(ValueError):
    """A plan cannot be meshed, or a mesh cannot be used."""
