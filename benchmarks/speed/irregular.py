"""An irregular floor of 2,000 m² on 60 columns, from its model to its report, on the default mesh."""

import tempfile
import time
from pathlib import Path

import numpy as np

import flatslab as fs
from benchmarks.speed.timing import fresh_run, table


def floor() -> fs.Slab:
    def warped(x: float, y: float) -> tuple[float, float]:
        return x + 0.12 * y, y * (0.9 + 0.0036 * x)

    outline = [warped(x, y) for x, y in ((-0.9, -0.9), (59.6, -0.9), (59.6, 33.2), (-0.9, 33.2))]
    slab = fs.Slab(name="Irregular floor", outline=outline, thickness=0.26, concrete=fs.Concrete(fck=35))
    random = np.random.default_rng(0)
    for y in np.linspace(0, 32.3, 6):
        for x in np.linspace(0, 58.7, 10):
            section = {"diameter": 0.5} if random.random() < 0.25 else {"size": random.uniform(0.4, 0.6, 2)}
            at = warped(x, y) + random.uniform(-0.35, 0.35, 2)
            slab.add_column(at, angle=random.uniform(0, 90), height_below=3.2, height_above=3.2, **section)
    for x, y in ((8.5, 8.5), (34.5, 21), (47.5, 8)):
        slab.add_opening(fs.rectangle(2.4, 2.8, corner=warped(x, y)))
    slab.add_opening(at=warped(22.8, 16.1), diameter=3)
    slab.add_area_load(1.5, case="dead")
    slab.add_area_load(3, case="live")
    return slab


def stages() -> dict[str, float]:
    marks = {"start": time.perf_counter()}
    fs.analyse(floor(), progress=lambda stage: marks.setdefault(stage.split()[0], time.perf_counter()))["dead"].at(3, 3)
    return {"meshing": marks["Assembling"] - marks["Meshing"], "rest": time.perf_counter() - marks["Assembling"]}


def design_and_report(remedies: bool) -> int:
    designed = fs.design(floor(), "ec2-2004", remedies=remedies)
    with tempfile.TemporaryDirectory() as folder:
        designed.write_report(Path(folder) / "floor.html")
    return designed.results.elements


def report() -> str:
    split = fresh_run(f"{__name__}:stages", repeats=1).answer
    runs = [fresh_run(f"{__name__}:design_and_report", remedies, repeats=2) for remedies in (False, True)]
    rows = [
        ["Meshing, with gmsh's import", split["meshing"]],
        ["The rest of the analysis", split["rest"]],
        ["Whole process: meshing, design and report, without remedies", runs[0].process],
        ["The same, with remedies", runs[1].process],
    ]
    title = f"Irregular floor: {floor().region.area:,.0f} m², 60 columns, {runs[0].answer:,} elements"
    return table(title, ["Work", "Seconds"], rows)
