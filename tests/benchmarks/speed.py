"""Speed and memory on one core, in turns with Tesseract and with another version of Horof.

python -m benchmarks.speed SHARED OTHER

OTHER is the `python` of the environment in which that version is installed.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

from benchmarks.measure import HOROF, cost_of, table
from ocr_core.cores import THREAD_VARIABLES

ROUNDS = 3

# From the file to the page, after start-up, with the command line's settings for memory.
_MILLISECONDS = """
import gc, sys, time
from ocr_core.cli import _keep_freed_memory
from ocr_core import Input, Pipeline, Source
_keep_freed_memory()
gc.set_threshold(200_000)
pipeline, spent = Pipeline.load(), []
session = sys.modules["onnxruntime"].InferenceSession
run = session.run

def timed(*arguments):
    start = time.perf_counter()
    result = run(*arguments)
    spent.append(time.perf_counter() - start)
    return result

session.run = timed
start = time.perf_counter()
for path in sys.argv[1:]:
    pipeline.read(Input(Source.file(path)).page(1))
whole, pages = time.perf_counter() - start, len(sys.argv) - 1
print(1000 * sum(spent) / pages, 1000 * (whole - sum(spent)) / pages)
"""


def milliseconds(python, pages, scratch):
    """For a page: in the networks, and outside them."""
    env = os.environ | dict.fromkeys(THREAD_VARIABLES, "1")
    printed = subprocess.check_output([python, "-c", _MILLISECONDS, *pages], cwd=scratch, env=env)
    return list(map(float, printed.split()))


def shares(cases, other, scratch):
    rows = []
    for name, pages in cases.items():
        pythons = sys.executable, other
        rounds = [[milliseconds(each, pages, scratch) for each in pythons] for _ in range(ROUNDS)]
        (networks, outside), theirs = np.median(rounds, axis=0)
        rows.append([name, networks, outside, *theirs, outside / theirs[1]])
    table(["A page of", "Networks ms", "Outside ms", "The other's", "Its outside", "Share"], rows)


def commands(cases, other, scratch):
    rows, listing = [], scratch / "pages.txt"
    for name, pages in cases.items():
        listing.write_text("".join(f"{page}\n" for page in pages))
        turns = [[each, "read", "-j", "1", *pages] for each in (HOROF, other.with_name("horof"))]
        turns.append(["tesseract", listing, "-", "-l", "ben"])
        rounds = [[cost_of(*each) for each in turns] for _ in range(ROUNDS + 8 * (len(pages) == 1))]
        seconds, megabytes = np.median(rounds, axis=0).T
        rows.append([name, *seconds, *seconds[1:] / seconds[0], *map(round, megabytes)])
    names = "Horof", "The other", "Tesseract"
    ratios = [f"Times as fast as {each}" for each in names[1:]]
    table(["Input", *(f"{n} s" for n in names), *ratios, *(f"{n} MB" for n in names)], rows)


def compare(shared, other, scratch):
    book = sorted((shared / "data/pages/unlabelled").glob("*.png"))[:20]
    news = sorted(p for p in (shared / "data/pages/varied/news").iterdir() if p.suffix != ".txt")
    a4 = scratch / "a4.png"
    Image.open(book[0]).convert("RGB").resize((2480, 3508), Image.Resampling.BICUBIC).save(a4)
    cases = {"20 book pages": book, f"{len(news)} newspaper pages": news}
    shares(cases, other, scratch)
    commands(cases | {"One book page": book[:1], "A4, 300 dpi": [a4]}, other, scratch)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        compare(*(Path(each).absolute() for each in (*sys.argv[1:], folder)))
