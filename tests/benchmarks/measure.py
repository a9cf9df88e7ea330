"""Running a command with a stopwatch."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

HOROF = str(Path(sys.executable).with_name("horof"))


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # peak resident memory of the largest process


def cost_of(*command):
    """Tesseract is held to one thread."""
    start = time.perf_counter()
    process = subprocess.Popen(
        [str(part) for part in command],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"OMP_THREAD_LIMIT": "1"},
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"failed: {' '.join(map(str, command[:6]))}")
    return Cost(time.perf_counter() - start, usage.ru_maxrss / 1024)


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
