"""Seconds to design the office floor of examples/."""

import timeit
from functools import partial
from pathlib import Path

import flatslab as fs

OFFICE = Path(__file__).parents[2] / "examples" / "office.toml"


def measure() -> dict[str, float]:
    office, seconds = fs.load(OFFICE), {}
    fs.design(office, remedies=False)  # imports
    for code in ("nbr6118-2014", "ec2-2004"):
        run = partial(fs.design, office, code, remedies=False)
        seconds[f"office floor, {code}, without remedies"] = min(timeit.repeat(run, number=1, repeat=3))
    run = partial(fs.design, office, progress=lambda stage: None)
    seconds["office floor, with remedies"] = timeit.timeit(run, number=1)
    return seconds


if __name__ == "__main__":
    for label, value in measure().items():
        print(f"{value:7.2f} s  {label}")
