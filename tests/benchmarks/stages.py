"""The time that single stages take on a book page, beside those of another checkout.

python -m benchmarks.stages SHARED CHECKOUT
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.measure import table
from ocr_core.cores import THREAD_VARIABLES

ROUNDS = 11
STAGES = "Clean-up and layout", "Features and network", "Search"

# The layout is from the pixels to the strips in reading order. The search starts with no cache.
_MILLISECONDS = """
import gc, sys, time
from ocr_core.cli import _keep_freed_memory
from ocr_core import Input, Pipeline, Source
_keep_freed_memory()
gc.set_threshold(200_000)
pipeline = Pipeline.load()
front = pipeline.front
pages = [Input(Source.file(path)).page(1) for path in sys.argv[1:]]
next(front.layouts(pages[0]))

def timed(stage, items):
    start = time.perf_counter()
    results = list(map(stage, items))
    return results, 1000 * (time.perf_counter() - start) / len(pages)

for page in pages:
    [regions], layout = timed(lambda page: next(front.layouts(page)), [page])
    scores, network = timed(lambda r: pipeline.score(front.features.extract(r)), regions)
    print(layout, network, timed(pipeline.search, scores)[1])
"""


def milliseconds(root, pages, scratch):
    """For each stage."""
    path = os.pathsep.join([str(root), str(root / "plugins")])
    env = os.environ | dict.fromkeys(THREAD_VARIABLES, "1") | {"PYTHONPATH": path}
    command = [sys.executable, "-c", _MILLISECONDS, *pages]
    rows = subprocess.check_output(command, cwd=scratch, env=env, text=True).splitlines()
    return np.loadtxt(rows).sum(axis=0)


def compare(shared, checkout, scratch):
    pages = sorted((shared / "data/pages/unlabelled").glob("*.png"))[:20]
    roots = Path(__file__).parents[2], checkout
    rounds = [[milliseconds(root, pages, scratch) for root in roots] for _ in range(ROUNDS)]
    ours, theirs = np.median(rounds, axis=0)
    table(
        ["Stage", "ms a page here", "There", "Share"],
        zip(STAGES, ours, theirs, ours / theirs, strict=True),
    )


if __name__ == "__main__":
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        compare(*(Path(each).resolve() for each in sys.argv[1:]), folder)
