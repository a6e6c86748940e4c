"""The same floors in flatslab and in the programs of the `peers` extra, with their answers compared."""

from importlib.metadata import PackageNotFoundError, version

from benchmarks.speed.programs import PER_BAY
from benchmarks.speed.timing import fresh_run, table

# Module, distribution, the most bays that it is given, and how far its element may differ from DKQ on this mesh.
_PROGRAMS = (
    ("flatslab", "flatslab", 12, 0.0),
    ("ngsolve", "ngsolve", 12, 0.04),
    ("scikit_fem", "scikit-fem", 12, 0.04),
    ("opensees", "openseespy", 12, 1e-5),
    ("pynite", "PyniteFEA", 2, 0.04),
)


def _size(bays: int) -> str:
    runs, rows = [], []
    for module, distribution, most_bays, allowed in _PROGRAMS:
        if bays > most_bays:
            continue
        try:
            name = f"{distribution} {version(distribution)}"
        except PackageNotFoundError:
            rows.append([f"{distribution}: not installed", *[""] * 6])
            continue
        runs.append(run := fresh_run(f"benchmarks.speed.programs.{module}:solve", bays))
        ours = runs[0]
        apart = max(abs(theirs / own - 1) for theirs, own in zip(run.answer, ours.answer, strict=True))
        if apart > allowed:
            raise SystemExit(f"{name} disagrees with flatslab: {run.answer} against {ours.answer}")
        ratios = (run.work / ours.work, run.process / ours.process)
        rows.append([name, run.work, ratios[0], run.process, ratios[1], run.memory, f"{100 * apart:.2g}%"])
    head = ["Program", "In process (s)", "Ratio", "Whole process (s)", "Ratio", "Peak (MB)", "Answers differ by"]
    return table(f"Peers, {(bays * PER_BAY) ** 2:,} elements", head, rows)


def report() -> str:
    return "\n".join(_size(bays) for bays in (2, 4, 12))
