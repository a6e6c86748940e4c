"""The least change of each kind that lets a column pass in punching."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import punching
from flatslab.floor.strength import Strength
from flatslab.floor.texts import Text
from flatslab.model import Slab


@dataclass(frozen=True)
class Remedy:
    column: str
    kind: str
    helps: bool
    description: Text
    value: float | None = None
    utilisation: float | None = None
    concrete: float | None = None
    steel: float | None = None

    def apply(self, slab: Slab) -> Slab:
        raise NotImplementedError


class Remedies(Mapping[str, tuple[Remedy, ...]]):
    def __init__(self, strength: Strength, results: Mapping[str, punching.PunchingResult]) -> None:
        self._found: dict[str, tuple[Remedy, ...]] = {}

    def find(self, progress: Callable[[str], None]) -> None:
        pass

    def __getitem__(self, name: str) -> tuple[Remedy, ...]:
        return self._found[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._found)

    def __len__(self) -> int:
        return len(self._found)
