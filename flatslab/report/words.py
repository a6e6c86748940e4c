"""Texts and numbers for people, in English or Portuguese."""

import math
import tomllib
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from punching.errors import choice
from punching.messages import LANGUAGES, figure, fixed, plain

if TYPE_CHECKING:
    from flatslab.sections import Bars

REPORT_WORDS = Path(__file__).with_suffix(".toml")


@cache
def catalogue(path: Path) -> dict[str, list[str]]:
    groups = tomllib.loads(path.read_text(encoding="utf-8"))
    return {f"{group}.{key}": texts for group, entries in groups.items() for key, texts in entries.items()}


class Words:
    """Call it with a key of the report's catalogue, or of `others`, and the values for its gaps."""

    def __init__(self, language: str, *others: Path) -> None:
        choice("language", language, LANGUAGES)
        self.language = language
        self._texts = {key: texts for path in (REPORT_WORDS, *others) for key, texts in catalogue(path).items()}

    def __call__(self, key: str, /, **values: object) -> str:
        shown = {name: self.exact(v) if isinstance(v, int | float) else plain(v) for name, v in values.items()}
        return self._texts[key][LANGUAGES.index(self.language)].format(**shown)

    def __contains__(self, key: str) -> bool:
        return key in self._texts

    def fixed(self, value: float, decimals: int) -> str:
        return fixed(round(value, decimals) + 0.0, decimals, self.language)  # never "-0.0"

    def figure(self, value: float) -> str:
        """A result, to four significant digits."""
        return figure(value, self.language)

    def exact(self, value: float) -> str:
        """An input, with every digit that it was given, down to a millionth."""
        return self.fixed(value, 6).rstrip("0").rstrip(".,")

    def bars(self, bars: "Bars") -> str:
        """Diameter and spacing, both in mm."""
        return f"Ø{self.exact(bars.diameter)}/{self.exact(1000 * bars.spacing)}"

    def clause(self, clause: str) -> str:
        return clause.replace("Table", self("page.table"))

    def ratio(self, value: float | None, decimals: int = 3) -> str:
        """A utilisation. One above 1 never reads as 1."""
        if value is None:
            return "–"
        if math.isinf(value):
            return "∞"
        return self.fixed(max(value, 1 + 10**-decimals) if value > 1 + 1e-9 else value, decimals)
