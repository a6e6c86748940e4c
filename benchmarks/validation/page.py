"""The tables as the Markdown of docs/validation.md."""

import math
from pathlib import Path

from benchmarks.validation.table import Row, Table

PAGE = Path(__file__).parents[2] / "docs" / "validation.md"

_INTRODUCTION = """\
# Validation

`python -m benchmarks.validation` writes this page, and the tests fail if a value leaves its tolerance. A value with
no tolerance is reported as it comes out. References are closed forms, published results, or published examples
recomputed by a separate, model-written program where the source has a slip.
"""


def _figure(value: float | None) -> str:
    if value is None:
        return ""
    return f"{round(value, 9) + 0.0:.5g}" if abs(value) < 1e5 else f"{value:.0f}"


def _difference(row: Row) -> float | None:
    return row.computed / row.reference - 1 if row.reference and math.isfinite(row.reference) else None


def _enforced(table: Table) -> list[Row]:
    return [row for row in table.rows if row.tolerance is not None and row.reference is not None]


def _line(*cells: object) -> str:
    return "| " + " | ".join(str(cell).replace("|", "\\|") for cell in cells) + " |"


def _row(row: Row) -> str:
    difference = _difference(row)
    tolerance = "" if row.tolerance is None else f"{100 * row.tolerance:.3g}%"
    tolerance += f" or {row.margin:g}" * bool(row.margin) + " **fails**" * (not row.passes)
    shown = "" if difference is None else f"{round(100 * difference, 2) + 0.0:+.2f}%"
    return _line(row.case, row.quantity, _figure(row.reference), _figure(row.computed), shown, tolerance)


def _summary(table: Table) -> str:
    enforced = _enforced(table)
    worst = max((abs(_difference(row) or 0) for row in enforced), default=0)
    anchor = "".join(letter for letter in table.title.lower() if letter.isalnum() or letter in " -").replace(" ", "-")
    return _line(f"[{table.title}](#{anchor})", len(enforced), f"{100 * worst:.2f}%", len(table.rows) - len(enforced))


def section(table: Table) -> str:
    head = [_line("Case", "Quantity", "Reference", "flatslab", "Difference", "Tolerance"), "|---|---|--:|--:|--:|--:|"]
    return "\n".join([f"## {table.title}", "", table.about, "", *head, *map(_row, table.rows), ""])


def page(tables: list[Table]) -> str:
    head = [_line("Topic", "Values enforced", "Largest difference", "Only reported"), "|---|--:|--:|--:|"]
    return "\n".join([_INTRODUCTION, *head, *map(_summary, tables), "", *map(section, tables)])
