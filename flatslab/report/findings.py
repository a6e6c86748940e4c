"""The report's tables of results."""

from collections.abc import Iterator, Mapping
from dataclasses import astuple, replace

import numpy as np

from flatslab.floor import FloorDesign
from flatslab.floor.texts import TERMS
from flatslab.report.table import Table, table
from flatslab.report.words import Words

_BALANCED = 1e-6  # of the load


def status_of(passes: bool) -> str:
    return "ok" if passes else "fails"


def equilibrium(floor: FloorDesign, words: Words) -> Table:
    """The loads, integrated from the input, against the reactions."""
    settings, across = floor.slab.analysis, float(np.ptp(floor.slab.outline, axis=0).max())
    surplus = settings.method == "frames" and settings.frame_reaction == "larger"  # on purpose: a warning says so
    rows = []
    for name in floor.slab.cases:
        case = floor.results[name]
        V, Mx, My = astuple(case.imbalance)
        carried = sum(abs(each.V) for each in (*case.columns.values(), *case.walls.values()))
        balanced = max(abs(V), abs(Mx) / across, abs(My) / across) <= _BALANCED * max(carried, 1)
        rows.append((name, case.load, case.reaction, V, Mx, My, None if surplus else status_of(balanced)))
    residual = dict.fromkeys(("dV", "dMx", "dMy"), lambda v: words.fixed(v, 1) if abs(v) > 0.1 else f"{v + 0.0:.0e}")
    return table(
        words, "title.equilibrium", {"case": None, "total": 2, "reactions": 2, **residual, "status": None}, rows
    )


def analysis(floor: FloorDesign, words: Words) -> Iterator[Table]:
    cases = {name: floor.results[name] for name in floor.slab.cases}
    reactions = [
        (support, name, *astuple(each))
        for kind in ("columns", "walls")
        for support, own in _by_part({name: getattr(case, kind) for name, case in cases.items()}).items()
        for name, each in own.items()
    ]
    yield table(words, "title.reactions", {"support": None, "case": None, "V": 1, "Mx": 1, "My": 1}, reactions)
    probes = [
        (probe, name, 1000 * each.w, each.mx, each.my, each.mxy)
        for probe, own in _by_part({name: case.probes for name, case in cases.items()}).items()
        for name, each in own.items()
    ]
    yield table(words, "title.probes", {"name": None, "case": None, "w": 2, "mx": 1, "my": 1, "mxy": 1}, probes)
    combinations = [
        (
            each.name,
            TERMS.get(each.limit_state) or words(f"value.{each.limit_state}"),
            " + ".join(f"{words.exact(f)} {c}" for c, f in each.factors.items()),
        )
        for each in floor.combinations
    ]
    yield table(words, "title.combinations", dict.fromkeys(("combination", "state", "factors")), combinations)


def _by_part(by_case: Mapping[str, Mapping]) -> dict[str, dict]:
    return {part: {case: own[part] for case, own in by_case.items()} for part in next(iter(by_case.values()))}


def strips(floor: FloorDesign, layer: str, words: Words) -> Table:
    columns = {"place": None, "strip": None, "width": 2, "M": 1, "combination": None, "d": 3, "x_over_d": 3}
    columns |= {"As_required": 2, "As_min": 2}
    rows = [
        (
            *(each.name, TERMS[each.kind], each.width, each.M, each.combination, each.d, each.x_over_d),
            *(each.As_required, each.As_min, each.bars, each.As, None if each.passes else "fails"),
        )
        for each in floor.strips
        if each.layer == layer
    ]
    return table(words, "", {**columns, "bars": words.bars, "As": 2, "status": None}, rows)


def deflections(floor: FloorDesign, words: Words) -> Table:
    lengths = ("elastic", "cracked", "long_term", "precamber", "limit")
    columns = {"bay": None, "supports": None, "span": 2, "combination": None, **dict.fromkeys(lengths, 1)}
    rows = [
        (
            *(name, ", ".join(each.supports), each.span, each.combination),
            *(1000 * getattr(each, key) for key in lengths),
            *(each.utilisation, status_of(each.passes)),
        )
        for name, each in floor.deflections.items()
    ]
    return table(words, "", {**columns, "utilisation": words.ratio, "status": None}, rows)


def minima(floor: FloorDesign, words: Words) -> Iterator[Table]:
    def amount(value: float | None, unit: str) -> str | None:
        return None if value is None else f"{words.figure(value)} {unit}".strip()

    columns = {"place": None, "rule": None, "clause": None, "required": str, "provided": str, "status": None}
    rows = [
        (
            c.place,
            c.description,
            words.clause(c.clause),
            amount(c.required, c.unit),
            amount(c.provided, c.unit),
            c.status,
        )
        for c in floor.checks
    ]
    yield table(words, "", columns, rows)
    area, weights = floor.slab.region.area, floor.steel_weights | {"total": floor.steel_weight}
    steel = [(words(f"steel.{name}"), weight, weight / area) for name, weight in weights.items()]
    yield table(words, "title.steel", {"steel": None, "weight": 0, "per_area": 1}, steel)


def punching(floor: FloorDesign, words: Words) -> Table:
    columns = {"column": None, "position": None, "V": 1, "Mx": 1, "My": 1, "d": 3, "rho": 2}
    rows = [
        (
            *(name, words(f"value.{each.position}"), each.V, each.Mx, each.My),
            *(each.connection.d, 100 * each.connection.steel_ratio, each.concrete_utilisation, each.layout),
            *(each.utilisation, each.status),
        )
        for name, each in floor.punching.items()
    ]
    legs = {"legs": lambda layout: f"{layout.perimeters} × {layout.legs} Ø{words.exact(layout.diameter)}"}
    found = table(
        words, "", {**columns, "alone": words.ratio, **legs, "utilisation": words.ratio, "status": None}, rows
    )
    return replace(found, links=[f"column-{number}" for number in range(1, len(rows) + 1)])


def remedies(floor: FloorDesign, column: str, words: Words) -> Table:
    rows = [
        (each.description, *((each.utilisation, each.concrete, each.steel) if each.helps else (None,) * 3))
        for each in floor.remedies.get(column, ())
    ]
    columns = {"change": None, "utilisation": words.ratio, "added_concrete": 2, "added_steel": 1}
    return table(words, "title.remedies", columns, rows)
