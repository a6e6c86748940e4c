"""Published and closed-form results beside ours. Each module but `table` and `page` has `tables()`."""

from importlib import import_module
from pkgutil import iter_modules

from benchmarks.validation.table import Table

_ORDER = ("plates", "columns", "grillage", "frames", "punching", "sections", "deflection", "floor")


def topics() -> list[str]:
    names = [module.name for module in iter_modules(__path__) if module.name not in ("table", "page", "__main__")]
    return sorted(names, key=lambda name: ((*_ORDER, name.split("_")[0]).index(name.split("_")[0]), name))


def tables_of(topic: str) -> list[Table]:
    return import_module(f"{__name__}.{topic}").tables()
