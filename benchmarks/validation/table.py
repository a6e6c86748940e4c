"""A computed value beside its reference: the tests enforce it and the validation page prints it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    case: str
    quantity: str  # with its unit
    reference: float | None  # None where nothing is published
    computed: float
    tolerance: float | None  # a fraction of the reference; None where the value is only reported
    margin: float = 0.0  # an absolute allowance, for references at or near zero

    @property
    def passes(self) -> bool:
        if self.tolerance is None or self.reference is None:
            return True
        return abs(self.computed - self.reference) <= max(self.tolerance * abs(self.reference), self.margin)


@dataclass(frozen=True)
class Table:
    title: str
    about: str  # Markdown: the source, the method, and why any value differs
    rows: list[Row]
