"""Timing in this process or in a fresh one, and Markdown tables of the results."""

import json
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

_ENOUGH = 10.0  # s: a run this long is not repeated


def best_time(work: Callable[[], object], repeats: int = 5) -> float:
    times: list[float] = []
    while len(times) < repeats and sum(times) < _ENOUGH:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


@dataclass(frozen=True)
class Run:
    answer: Any
    work: float  # s in the function, after its module's imports
    process: float  # s from start to exit
    memory: float  # peak MB


def fresh_run(function: str, *arguments: object, repeats: int = 5) -> Run:
    """The quickest of some runs of "module:function", each in a process of its own."""
    command = [sys.executable, "-m", "benchmarks.speed.timing", function, json.dumps(arguments)]
    runs: list[Run] = []
    while len(runs) < repeats and sum(run.process for run in runs) < 2 * _ENOUGH:
        start = time.perf_counter()
        done = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[2])
        elapsed = time.perf_counter() - start
        if done.returncode:
            raise RuntimeError(f"{function} failed: {(done.stderr.splitlines() or ['killed'])[-1]}")
        answer, work, memory = json.loads(next(line for line in done.stdout.splitlines() if line.startswith("[[")))[0]
        runs.append(Run(answer, work, elapsed, memory))
    return Run(runs[0].answer, *(min(getattr(run, name) for run in runs) for name in ("work", "process", "memory")))


def table(title: str, head: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def cell(value: object) -> str:
        return (
            (f"{value:.3g}" if abs(value) < 1000 else f"{value:,.0f}") if isinstance(value, int | float) else str(value)
        )

    lines = [head, ["---", *["--:"] * (len(head) - 1)], *([cell(value) for value in row] for row in rows)]
    return "\n".join([f"## {title}", "", *("| " + " | ".join(line) + " |" for line in lines), ""])


def _peak_megabytes() -> float:
    status = Path("/proc/self/status")
    if status.exists():  # Linux carries the parent's ru_maxrss over into its child
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


if __name__ == "__main__":
    module, name = sys.argv[1].split(":")
    timed, began = getattr(import_module(module), name), time.perf_counter()
    found = timed(*json.loads(sys.argv[2]))
    print("\n" + json.dumps([[found, time.perf_counter() - began, _peak_megabytes()]]))
