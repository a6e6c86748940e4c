"""Write docs/validation.md. Exits with 1 if a value is outside its tolerance."""

import sys

from benchmarks.validation import tables_of, topics
from benchmarks.validation.page import PAGE, page

tables = [table for topic in topics() for table in tables_of(topic)]
PAGE.write_text(page(tables), encoding="utf-8")
failing = [f"{table.title}: {row}" for table in tables for row in table.rows if not row.passes]
print(*failing, f"{sum(len(table.rows) for table in tables)} values, {len(failing)} failing", sep="\n")
sys.exit(bool(failing))
