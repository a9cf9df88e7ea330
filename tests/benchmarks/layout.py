"""The layout on synthetic pages, and how it scales.

python -m benchmarks.layout SHARED synthetic FOLDER   (that benchmarks.web_pages wrote)
python -m benchmarks.layout SHARED tiles
"""

import json
import statistics
import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
from PIL import Image
from rapidfuzz import fuzz, process

from benchmarks.measure import HOROF, cost_of, scorers, table
from ocr_core import Document

SAME_BLOCK = 80  # % alike


def synthetic(shared, scratch, folder):
    text, tables = scorers(shared)
    rows, right, total = [], Counter(), Counter()
    for truth in sorted(Path(folder).iterdir()):
        out, images = scratch / truth.name, sorted(truth.glob("*.png"))
        cost_of(HOROF, "read", *images, "-o", out, "-f", "json", "-f", "html")
        pages = list(text.score_folder(truth, out).values())
        has_tables = any(truth.glob("*.tables.html"))
        f1 = tables.f1(list(tables.score_tables(truth, out).values())) if has_tables else ""
        each = sorted(text.rates([page])[0] for page in pages)
        rows.append(
            [truth.name, len(pages), text.rates(pages)[0], statistics.median(each), each[-1], f1]
        )
        for image in images:
            expected = json.loads(image.with_suffix(".roles.json").read_text("utf-8"))
            for role, found in _roles(expected, Document.load(out / f"{image.stem}.json")):
                total[role] += 1
                right[role] += role == found
    table(["Kind", "Pages", "CER %", "Median page", "Worst page", "Cell F1"], rows)
    table(
        ["Role", "Blocks", "Right %"],
        [[r, n, round(100 * right[r] / n)] for r, n in total.most_common()],
    )


def _roles(expected, document):
    """Each true block's role, and that of the block which begins most like it."""
    blocks = document.pages[0].blocks
    openings = [block.text.replace("\n", " ")[:40] for block in blocks]
    for role, text in expected:
        match = process.extractOne(text[:40], openings, scorer=fuzz.ratio, score_cutoff=SAME_BLOCK)
        yield role, match and blocks[match[2]].role


def tiles(shared, scratch):
    """One broadsheet of six megapixels, four times and nine times in one image."""
    page = Image.open(shared / "data/pages/varied/news/khabor-9.jpg").convert("L")
    page = np.asarray(page.resize((page.width // 2, page.height // 2), Image.Resampling.LANCZOS))
    rows = []
    for side in 1, 2, 3:
        Image.fromarray(np.tile(page, (side, side))).save(scratch / f"{side}.png", compress_level=1)
        cost = cost_of(HOROF, "read", scratch / f"{side}.png", "-o", scratch / "out")
        words = len((scratch / f"out/{side}.txt").read_text("utf-8").split())
        rows.append(
            [
                side**2,
                round(side**2 * page.size / 1e6),
                words,
                round(cost.seconds),
                round(cost.megabytes),
            ]
        )
    table(["Broadsheets", "Megapixels", "Words", "Seconds", "MB"], rows)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        raise SystemExit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        measure = {"synthetic": synthetic, "tiles": tiles}[sys.argv[2]]
        measure(Path(sys.argv[1]).resolve(), Path(folder), *sys.argv[3:])
