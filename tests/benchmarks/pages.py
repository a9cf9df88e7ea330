"""Accuracy on real pages, beside Tesseract in the same run.

python -m benchmarks.pages SHARED accuracy [KIND [RECOGNIZER]]
python -m benchmarks.pages SHARED tuning [MODEL]
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from PIL import Image
from rapidfuzz.distance import Levenshtein

from benchmarks.compose import broken
from benchmarks.measure import HOROF, cost_of, scorers, table
from ocr_core import Document, Input, Source

# Each kind of page: its folder and Tesseract's model
KINDS = {
    **{
        kind: (f"varied/{kind}", "Bengali")
        for kind in ("books", "office", "tables", "news", "old-news")
    },
    "bangla": ("bangla", "Bengali"),
    "kannada": ("kannada", "kan"),
    "tamil": ("tamil", "tam"),
    "handwritten": ("handwritten", "Bengali"),
}
WORN_WIDTHS = 1000, 800  # px, of pages that are 1,594 wide


def accuracy(shared, scratch, kind=None, recognizer="auto"):
    """Every kind of page; or one kind, page by page."""
    text, tables = scorers(shared)
    rows, notes = [], []
    for name in [kind] if kind else KINDS:
        folder, model = KINDS[name]
        truth, ours, theirs = (
            shared / "data/pages" / folder,
            scratch / name,
            scratch / f"{name}-peer",
        )
        images = sorted(path for path in truth.iterdir() if path.suffix not in (".txt", ".html"))
        cost_of(HOROF, "read", *images, "-o", ours, "-f", "json", "-f", "html", "-r", recognizer)
        _tesseract(images, theirs, model)
        scores = [text.score_folder(truth, each) for each in (ours, theirs)]
        groups = {page: [page] for page in scores[0] if kind} | {name: list(scores[0])}
        # The shipped Bangla model trained on other pages of this book.
        if seen := [page for page in scores[0] if page.startswith("paawak")]:
            groups["of them, the Mahabharat"] = seen
            groups["the others"] = [page for page in scores[0] if page not in seen]
        for title, pages in groups.items():
            (cer, wer), (peer, _) = (text.rates([each[p] for p in pages]) for each in scores)
            worst = max(text.rates([scores[0][page]])[0] for page in pages)
            rows.append([title, len(pages), cer, wer, worst, peer])
        if name == "tables":
            notes.append(
                f"Cell F1: {tables.f1(list(tables.score_tables(truth, ours).values())):.3f}"
            )
        if name in ("bangla", "books"):
            share = wrong_among_least_confident(truth, ours, text.fold)
            notes.append(
                f"{name}: the least confident 5% of words hold {share:.1%} of the wrong ones."
            )
    table(["Kind", "Pages", "CER %", "WER %", "Worst page's CER %", "Tesseract CER %"], rows)
    print(*notes, sep="\n")


def _tesseract(images, out, model):
    """It can't open a PDF, so it gets the pixels that Horof reads."""
    out.mkdir()

    def read(image):
        cost_of("tesseract", image, out / image.stem, "-l", model)

    for pdf in (image for image in images if image.suffix == ".pdf"):
        page = Input(Source.file(pdf)).page(1)
        Image.fromarray(page.pixels).save(out / f"{pdf.stem}.png", dpi=(page.dpi, page.dpi))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(read, (out / f"{i.stem}.png" if i.suffix == ".pdf" else i for i in images)))


def wrong_among_least_confident(truth, results, fold):
    judged = []
    for path in sorted(results.glob("*.json")):
        expected = fold((truth / f"{path.stem}.gt.txt").read_text("utf-8")).split()
        words = []  # as the scorer sees them: it joins a spaced stop to its word
        for word in Document.load(path).pages[0].words:
            if words and " " not in (joined := fold(f"{words[-1][0]} {word.text}")):
                words[-1] = joined, min(words[-1][1], word.confidence)
            else:
                words.append((fold(word.text), word.confidence))
        edits = Levenshtein.editops([text for text, _ in words], expected)
        wrong = {edit.src_pos for edit in edits if edit.tag != "insert"}
        judged += [(confidence, i in wrong) for i, (_, confidence) in enumerate(words)]
    flags = [is_wrong for _, is_wrong in sorted(judged)]
    return sum(flags[: len(flags) // 20]) / max(1, sum(flags))


def tuning(shared, scratch, model="bangla-print"):
    """Fine-tune a copy on one page of an old book, and read the other; then the same, worn."""
    names, pages = ["agnibina-28", "agnibina-41"], shared / "data/pages/varied/books"
    before, tuned = ["--model", model] * (model != "bangla-print"), scratch / "tuned"
    rows = []
    for width in None, *WORN_WIDTHS:
        folders = [_copy(pages / name, scratch / f"{name}-{width}", width) for name in names]
        for name, (seen, unseen) in zip(names, (folders, folders[::-1]), strict=True):
            cost = cost_of(HOROF, "train", "bangla-print", seen, "--from", model, "-o", tuned)
            rates = _cer(unseen, *before), _cer(unseen, "--model", tuned)
            rows.append([name, width or "no", *rates, round(cost.seconds)])
    table(["Trained on", "Worn, px wide", "The other's CER % before", "After", "Seconds"], rows)


def _copy(page, folder, width):
    """With its text. Given a width, it is shrunk to that and its type is broken."""
    folder.mkdir()
    shutil.copy(page.with_suffix(".gt.txt"), folder)
    if width:
        image = Image.fromarray(Input(Source.file(page.with_suffix(".pdf"))).page(1).pixels)
        small = image.resize((width, width * image.height // image.width), Image.Resampling.BOX)
        Image.fromarray(broken(np.asarray(small))).save(folder / f"{page.name}.png")
    else:
        shutil.copy(page.with_suffix(".pdf"), folder)
    return folder


def _cer(folder, *flags):
    return (
        100 * json.loads(subprocess.check_output([HOROF, "eval", folder, "--json", *flags]))["cer"]
    )


if __name__ == "__main__":
    if len(sys.argv) < 3:
        raise SystemExit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        measure = {"accuracy": accuracy, "tuning": tuning}[sys.argv[2]]
        measure(Path(sys.argv[1]), Path(folder), *sys.argv[3:])
