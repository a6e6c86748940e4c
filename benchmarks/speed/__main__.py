"""Print the tables of docs/speed.md: all of them, or those of the topics named."""

import os
import platform
import sys
from importlib import import_module

from benchmarks.speed.timing import table

TOPICS = ("peers", "scaling", "accuracy", "irregular", "design", "punching", "commands")

if unknown := set(sys.argv[1:]) - set(TOPICS):
    sys.exit(f"there is no benchmark {unknown.pop()!r}: choose from {', '.join(TOPICS)}")
print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
for topic in sys.argv[1:] or TOPICS:
    module = import_module(f"benchmarks.speed.{topic}")
    if hasattr(module, "report"):
        print(module.report(), flush=True)
    else:
        print(table(topic.capitalize(), ["Work", "Seconds"], module.measure().items()), flush=True)
