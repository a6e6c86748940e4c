import pytest

from benchmarks.validation import tables_of, topics
from benchmarks.validation.page import PAGE, page, section
from benchmarks.validation.table import Row, Table


def without_figures(text):
    """Their last digits differ between machines."""
    return [" | ".join(line.split(" | ")[:2]) for line in text.splitlines()]


@pytest.mark.parametrize("topic", topics())
def test_published_values_are_met_and_stand_on_the_page(topic):
    tables = tables_of(topic)
    assert any(row.tolerance is not None for table in tables for row in table.rows)
    assert [row for table in tables for row in table.rows if not row.passes] == []
    printed = set(without_figures(PAGE.read_text(encoding="utf-8")))
    missing = [line for table in tables for line in without_figures(section(table)) if line not in printed]
    assert not missing, "run `python -m benchmarks.validation`"


@pytest.mark.parametrize("computed", [1.02, 0.98, float("nan")])
def test_a_value_outside_its_tolerance_is_shown_as_failing(computed):
    row = Row("case", "w", 1.0, computed, 0.01)
    assert not row.passes
    assert "fails" in page([Table("Title", "About", [row])])
