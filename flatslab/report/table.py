"""A table of the report, with its numbers already written in the report's language."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from flatslab.floor.texts import in_language
from flatslab.report.words import Words
from punching.messages import plain

Writer = Callable[[Any], str]


@dataclass(frozen=True)
class Heading:
    """`kind` is "text", "number" or "status". A `symbol` follows the title, typeset."""

    title: str
    symbol: str
    unit: str
    kind: str


@dataclass(frozen=True)
class Table:
    """`links` holds, for each row, the id that its first cell leads to."""

    title: str
    headings: list[Heading]
    rows: list[tuple[str, ...]]
    links: Sequence[str] = ()


def table(words: Words, title: str, columns: Mapping[str, int | Writer | None], rows: Iterable[Sequence[Any]]) -> Table:
    """Each column is a key of the catalogue's [heading], with its decimals, a writer of numbers, or None for text.

    A heading reads "title|symbol|unit". A column with nothing in it is left out.
    """
    headings, cells = [], []
    for (key, style), values in zip(columns.items(), zip(*rows, strict=True), strict=False):
        if any(value not in (None, "") for value in values):
            kind = "status" if key == "status" else "text" if style is None else "number"
            name, symbol, unit = (words(f"heading.{key}") + "||").split("|")[:3]
            headings.append(Heading(name, symbol, unit, kind))
            cells.append([_cell(words, style, value) for value in values])
    return Table(words(title) if title else "", headings, list(zip(*cells, strict=True)))


def _cell(words: Words, style: int | Writer | None, value: Any) -> str:
    if style is None:
        return plain(in_language(value or "", words.language))
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return "–"
    return words.fixed(value, style) if isinstance(style, int) else style(value)
