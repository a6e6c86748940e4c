"""How the time grows with the mesh, the column model, the load cases and the method."""

from functools import partial

import flatslab as fs
from benchmarks.speed.programs import PER_BAY, SPAN
from benchmarks.speed.programs.flatslab import floor
from benchmarks.speed.timing import best_time, fresh_run, table


def _with_cases(count: int) -> fs.Slab:
    slab = floor(12)
    for index in range(count - 1):
        bay = fs.rectangle(SPAN, SPAN, corner=(SPAN * (index % 12), SPAN * (index // 12)))
        slab.add_area_load(3, case=f"bay {index}", outline=bay)
    return slab


def _solve(slab: fs.Slab, **settings: object) -> None:
    """Every case's reactions, and the moments of their sum."""
    results = fs.analyse(slab, **settings)
    results.to_dict()
    assert results.combine(dict.fromkeys(results, 1)).field.mx.max() > 0


def report() -> str:
    sizes = []
    for bays in (8, 25):
        run, side = fresh_run("benchmarks.speed.programs.flatslab:solve", bays, repeats=3), bays * PER_BAY
        sizes.append([f"{side**2:,}", 3 * (side + 1) ** 2, run.work, run.process, run.memory])
    sizes.append(["Ratio", *(large / small for small, large in zip(sizes[0][1:], sizes[1][1:], strict=True))])
    variants = {
        "Point supports, one case": partial(_solve, floor(12)),
        "Distributed reactions on the 169 columns": partial(_solve, floor(12, "distributed")),
        "50 load cases": partial(_solve, _with_cases(50)),
        "Grillage on the same nodes": partial(_solve, floor(12), method="grillage"),
    }
    rounds = [[best_time(work, 1) for work in variants.values()] for _ in range(5)]  # in turn, as the machine drifts
    times = dict(zip(variants, map(min, zip(*rounds, strict=True)), strict=True))
    base = next(iter(times.values()))
    return "\n".join(
        [
            table("Size", ["Elements", "Unknowns", "In process (s)", "Whole process (s)", "Peak (MB)"], sizes),
            table(
                "Variants of the floor of 82,944 elements",
                ["Variant", "In process (s)", "Ratio"],
                [[name, seconds, seconds / base] for name, seconds in times.items()],
            ),
        ]
    )
