"""The calculation report: one self-contained HTML file."""

import os
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from flatslab.floor import FloorDesign

__all__ = ["render", "write_report"]


def render(floor: "FloorDesign", language: str = "en") -> str:
    """The report's HTML, in English ("en") or Portuguese ("pt")."""
    from flatslab.report.document import document  # matplotlib and the solvers, which the calculator does without

    return document(floor, language)


def write_report(floor: "FloorDesign", path: str | os.PathLike[str], *, language: str = "en") -> None:
    """Write the report. A failure leaves an existing file whole."""
    from flatslab.files.atomic import replacing
    from flatslab.files.paths import file_name

    with replacing(file_name(path, ".html", ".htm")) as draft:
        draft.write_bytes(render(floor, language).encode(errors="replace"))
