"""The analysis words its warnings in English only. These are matched against the catalogue to translate them."""

import re
from functools import cache

from flatslab.report.words import REPORT_WORDS, Words, catalogue

_GAP = re.compile(r"\\\{(\w+)\\\}")  # in an escaped template


@cache
def _patterns() -> dict[str, re.Pattern[str]]:
    english = {key: texts[0] for key, texts in catalogue(REPORT_WORDS).items() if key.startswith("analysis_warning.")}
    return {key: re.compile(_GAP.sub(r"(?P<\1>.*?)", re.escape(text)), re.DOTALL) for key, text in english.items()}


def translated(warning: str, words: Words) -> str:
    """The warning in the report's language. One that is not in the catalogue is kept as it is, never dropped."""
    if words.language != "en":
        for key, pattern in _patterns().items():
            if match := pattern.fullmatch(warning):
                return words(key, **{gap: _filling(gap, text, words) for gap, text in match.groupdict().items()})
    return warning


def _filling(gap: str, text: str, words: Words) -> str:
    if gap.startswith("name"):
        return re.sub(r" and (\d+) more$", lambda more: " " + words("page.more", count=more[1]), text)
    return text.replace(", ", "; ").replace(".", ",")
