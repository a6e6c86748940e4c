"""The commands that should feel instant, timed as whole processes: python -m benchmarks.speed.commands"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TABLE = str(Path(__file__).parents[2] / "examples" / "connections.csv")
COMMANDS = {
    "flatslab --help": ["--help"],
    "flatslab punch, ten rows, Eurocode 2": ["punch", TABLE, "--code", "ec2-2004"],
    "flatslab punch, ten rows, NBR 6118": ["punch", TABLE, "--code", "nbr6118-2023"],
}
RUNS = 7


def _seconds(arguments: list[str], environment: dict[str, str]) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "flatslab", *arguments], check=True, capture_output=True, env=environment)
    return time.perf_counter() - start


def measure() -> dict[str, float]:
    """The best of several runs of each. The first compiles the bytecode that an installed package comes with."""
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": cache}
        return {label: min(_seconds(each, environment) for _ in range(RUNS)) for label, each in COMMANDS.items()}


if __name__ == "__main__":
    for label, seconds in measure().items():
        print(f"{label}: {seconds:.2f} s")
