"""Seconds to design a floor: the office of examples/, and 2,000 m² on 60 irregular columns."""

import time
from pathlib import Path

import numpy as np

import flatslab as fs

OFFICE = Path(__file__).parents[2] / "examples" / "office.toml"


def irregular_floor() -> fs.Slab:
    """Columns up to 0.9 m off a 6 m grid, a bevelled outline and two openings."""
    outline = [(0, 0), (57, 0), (58.5, 18), (57, 35), (3, 35), (0, 32)]
    slab = fs.Slab(outline=outline, thickness=0.26, concrete=fs.Concrete(fck=35), name="Irregular floor")
    generator = np.random.default_rng(1)
    for y in np.linspace(1.8, 32.2, 6):
        for x in np.linspace(2.2, 55, 10):
            at = np.add((x, y), generator.uniform(-0.9, 0.9, 2)).round(2)
            slab.add_column(at, size=(0.45, 0.45), height_below=3, height_above=3)
    slab.add_opening(fs.rectangle(2, 2, corner=(27.6, 16)))
    slab.add_opening(at=(11, 11), diameter=1.5)
    slab.add_area_load(2, case="dead")
    slab.add_area_load(3, case="live")
    return slab


def measure() -> dict[str, float]:
    office, seconds = fs.load(OFFICE), {}
    fs.design(office, remedies=False)  # imports
    for name, slab, repeats in (("office floor", office, 3), ("60 irregular columns", irregular_floor(), 1)):
        for code in ("nbr6118-2014", "ec2-2004"):
            times = []
            for _ in range(repeats):
                start = time.perf_counter()
                floor = fs.design(slab, code)
                times.append(time.perf_counter() - start)
            seconds[f"{name}, {code}"] = min(times)
        start = time.perf_counter()
        dict(floor.remedies)
        seconds[f"{name}, remedies for {len(floor.remedies)} columns"] = time.perf_counter() - start
    return seconds


if __name__ == "__main__":
    for label, value in measure().items():
        print(f"{value:7.2f} s  {label}")
