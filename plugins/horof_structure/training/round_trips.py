"""Composes Word files, has LibreOffice print them, reads worn copies, and labels what was read."""

import io
import shutil
import subprocess
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, chain
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageFilter
from rapidfuzz.distance import Levenshtein

from horof_structure import breaks, headings
from horof_structure.breaks import Start
from horof_structure.drafts import PageDrafts
from horof_structure.page import Setting
from horof_structure.training.composing import Composer, Truth
from horof_structure.training.words import Words
from horof_structure.upright import Row, Upright
from ocr_core import Array, Document, Input, Picture, Pipeline, Source, UsageError

BATCH = 20  # documents that LibreOffice prints at one start
MOST_PAGES, EXCERPTS = 2, 4  # of a document; of a page
NEAR = 4  # characters by which a line's end may be misread


class Trip(NamedTuple):
    truths: list[Truth]
    read: Document


def trips(
    lines: Sequence[str], fonts: Sequence[str], seeds: Sequence[int], pipeline: Pipeline
) -> Iterator[Trip]:
    if not (office := shutil.which("soffice")):
        raise UsageError("round trips need LibreOffice, and its soffice wasn't found")
    words = Words(lines, Random())
    for start in range(0, len(seeds), BATCH):
        with TemporaryDirectory() as folder:
            composed = {}
            for seed in seeds[start : start + BATCH]:
                words.random.seed(seed)
                (composer := Composer(words, fonts)).compose(path := Path(folder, f"{seed}.docx"))
                composed[path] = composer.truths
            profile = f"-env:UserInstallation={Path(folder, 'profile').as_uri()}"
            command = [office, profile, "--headless", "--convert-to", "pdf", *map(str, composed)]
            subprocess.run(command, cwd=folder, capture_output=True, check=True)
            for path, truths in composed.items():
                printed = Input(Source.file(str(path.with_suffix(".pdf"))), pipeline.registry)
                numbers = range(1, min(len(printed), MOST_PAGES) + 1)
                scans = (_worn(printed.page(number), words.random) for number in numbers)
                yield Trip(truths, Document(tuple(map(pipeline.read, scans, numbers))))


def _worn(page: object, random: Random) -> Picture:
    assert isinstance(page, Picture) and page.dpi
    dpi, image = random.uniform(110, 200), Image.fromarray(page.pixels)
    image = image.resize(
        [round(side * dpi / page.dpi) for side in image.size], Image.Resampling.BOX
    )
    if random.random() < 0.6:
        image = image.rotate(random.gauss(0, 0.6), Image.Resampling.BILINEAR, fillcolor=255)
        image.filter(ImageFilter.GaussianBlur(random.uniform(0, 0.7))).save(
            stream := io.BytesIO(), "JPEG", quality=random.randint(30, 80)
        )
        image = Image.open(stream)
    return Picture(np.asarray(image), dpi=dpi)


class Labels:
    """Where each line that was read lies in the text that was composed."""

    def __init__(self, trip: Trip) -> None:
        self.pages = [PageDrafts(Upright(page)) for page in trip.read.pages]
        runs = (run for page in self.pages for run in page.runs if isinstance(run, list))
        rows = [line.row for run in runs for line in run]
        read, true = (
            ["".join(r.text.split()) for r in rows],
            ["".join(t.text.split()) for t in trip.truths],
        )
        places = np.full(sum(map(len, read)) + 1, -1)
        for block in Levenshtein.opcodes("".join(read), "".join(true)).as_matching_blocks():
            if block.size > 2:
                places[block.a : block.a + block.size] = range(block.b, block.b + block.size)
        ends = list(accumulate(map(len, read)))
        found = (own[own >= 0] for own in np.split(places, ends)[:-1])
        self._spans = {
            row.line.polygon: (own[0], own[-1])
            for row, own in zip(rows, found, strict=True)
            if len(own)
        }
        self._truths, self._ends = trip.truths, np.cumsum(list(map(len, true)))

    def _paragraph(self, row: Row) -> int:
        return int(np.searchsorted(self._ends, np.mean(self._spans[row.line.polygon]), "right"))

    def _start(self, upper: Row, lower: Row) -> Start | None:
        before, after = (self._spans.get(row.line.polygon) for row in (upper, lower))
        if not (before and after and 0 < after[0] - before[1] < 3 * NEAR):
            return None
        own = self._paragraph(lower)
        return Start.FLOW if own == self._paragraph(upper) else self._truths[own].start

    def _excerpts(self) -> Iterator[PageDrafts]:
        """Pages of a block or two: all prose, or so little that nothing shows their width."""
        for page in (each.sheet.page for each in self.pages):
            random = Random(len(page.text))
            for start in random.sample(range(len(page.blocks)), min(EXCERPTS, len(page.blocks))):
                blocks = page.blocks[start : start + random.choice([1, 1, 2, 3])]
                own = [block for block in blocks if not block.cell]
                yield PageDrafts(Upright(replace(page, blocks=tuple(own), insets=(), rules=())))

    def breaks(self, *, excerpts: bool = False) -> Iterator[tuple[Array, Start]]:
        """The measures of each pair of lines, and how the lower one starts."""
        for page in chain(self.pages, self._excerpts() if excerpts else ()):
            for lines in (run for run in page.runs if isinstance(run, list) and len(run) > 1):
                table = np.column_stack([*breaks.measures_of(lines, page.pitch).values()])
                for upper, lower, measures in zip(lines, lines[1:], table, strict=False):
                    start = self._start(upper.row, lower.row)
                    if start is not None and breaks.follows(upper, lower):
                        yield measures, start

    def headings(self) -> Iterator[tuple[Array, int]]:
        """The measures of each short paragraph, and 1 if it is a heading."""
        for page in self.pages:
            aligns = Setting(page, page.sheet.body_size).aligns
            short = [
                d
                for d in aligns
                if headings.may_be_heading(d) and d.rows[0].line.polygon in self._spans
            ]
            measures = (
                headings.measures_of(page, short, aligns, page.sheet.body_size) if short else {}
            )
            for draft, *own in zip(short, *measures.values(), strict=True):
                yield np.array(own), int(self._truths[self._paragraph(draft.rows[0])].is_heading)
