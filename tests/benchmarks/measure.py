"""What the benchmarks share: a stopwatch, the scorers and tables."""

import os
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

HOROF = str(Path(sys.executable).with_name("horof"))


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # peak resident memory of the largest process


# A child's peak memory starts from its parent's, so a small process in between does the measuring.
_STOPWATCH = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


def cost_of(*command):
    """Tesseract is held to one thread. Horof keeps its bytecode, as an installed copy does."""
    measured = subprocess.check_output(
        [sys.executable, "-c", _STOPWATCH, *map(str, command)],
        env=os.environ | {"OMP_THREAD_LIMIT": "1", "PYTHONDONTWRITEBYTECODE": ""},
    )
    return Cost(*map(float, measured.split()))


def scorers(shared):
    """The modules that score text and tables."""
    sys.path.insert(0, str(shared / "tools"))
    return import_module("score"), import_module("score_tables")


def table(header, rows):
    print("|", " | ".join(header), "|\n|" + "---|" * len(header))
    for row in rows:
        print(
            "|",
            " | ".join(f"{c:.2f}" if isinstance(c, float) else str(c) for c in row),
            "|",
            flush=True,
        )
    print(flush=True)
