"""Text for people, in English or Portuguese, from the one catalogue in messages.toml."""

import math
import tomllib
from functools import cache
from pathlib import Path

LANGUAGES = ("en", "pt")


@cache
def catalogue() -> dict[str, list[str]]:
    groups = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return {f"{group}.{key}": texts for group, entries in groups.items() for key, texts in entries.items()}


def fixed(value: float, decimals: int, language: str) -> str:
    text = f"{value:.{decimals}f}"
    return text.replace(".", ",") if language == "pt" else text


def figure(value: float, language: str) -> str:
    """Four significant digits, without trailing zeros."""
    if abs(value) < 1e-9:
        return "0"
    if abs(value) >= 1e9:  # infinity too
        return f"{value:.3g}"
    decimals = max(3 - math.floor(math.log10(abs(value))), 0)
    text = fixed(value, decimals, language)
    return text.rstrip("0").rstrip(".,") if decimals else text


def plain(text: object) -> str:
    """A user's text without control characters."""
    return "".join(letter if letter.isprintable() else " " for letter in str(text))


def say(key: str, language: str, /, **values: object) -> str:
    def shown(value: object) -> str:
        if isinstance(value, Message):
            return value.text(language)
        return figure(value, language) if isinstance(value, int | float) else plain(value)

    template = catalogue()[key][language == "pt"]
    return template.format(**{name: shown(value) for name, value in values.items()})


class Message:
    """A key of the catalogue and its values, to be put into words later."""

    def __init__(self, key: str, /, **values: object) -> None:
        self.key, self.values = key, values

    def text(self, language: str) -> str:
        return say(self.key, language, **self.values)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and (self.key, self.values) == (other.key, other.values)

    def __hash__(self) -> int:
        return hash(self.key)

    def __repr__(self) -> str:
        return repr(self.text("en"))


class NotCoveredError(Exception):
    """Ends a calculation with the status "not covered". It never leaves `check`."""

    def __init__(self, key: str, /, **values: object) -> None:
        super().__init__(key)
        self.reason = Message(key, **values)
