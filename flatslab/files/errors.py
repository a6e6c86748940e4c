class FileError(ValueError):
    """A file cannot be read or written. The message names the file, the place in it and the remedy."""


class FileWarning(UserWarning):
    """A file was read, but a part of it was left out or had to be assumed."""
