"""The commands that should feel instant, timed as whole processes: python -m benchmarks.speed.commands"""

import subprocess
import sys
import time
from pathlib import Path

TABLE = str(Path(__file__).parents[2] / "examples" / "connections.csv")
COMMANDS = {
    "flatslab --help": ["--help"],
    "flatslab punch, ten rows, Eurocode 2": ["punch", TABLE, "--code", "ec2-2004"],
    "flatslab punch, ten rows, NBR 6118": ["punch", TABLE, "--code", "nbr6118-2023"],
}
RUNS = 7


def _seconds(arguments: list[str]) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "flatslab", *arguments], check=True, capture_output=True)
    return time.perf_counter() - start


def measure() -> dict[str, float]:
    """The best of several runs of each."""
    return {label: min(_seconds(arguments) for _ in range(RUNS)) for label, arguments in COMMANDS.items()}


if __name__ == "__main__":
    for label, seconds in measure().items():
        print(f"{label}: {seconds:.2f} s")
