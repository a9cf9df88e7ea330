"""Accuracy, speed and memory on real pages, beside Tesseract in the same run.

python -m benchmarks.pages SHARED accuracy [bangla|kannada|tamil] [RECOGNIZER]
python -m benchmarks.pages SHARED speed
python -m benchmarks.pages SHARED tuning [MODEL]
"""

import json
import runpy
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image
from rapidfuzz.distance import Levenshtein

from benchmarks.measure import HOROF, cost_of, table
from ocr_core import Document

TESSERACT_MODELS = {"bangla": ("Bengali", "ben"), "kannada": ("kan",), "tamil": ("tam",)}
ROUNDS = 3


def accuracy(shared, scratch, script="bangla", recognizer=None):
    scorer = runpy.run_path(str(shared / "tools/score.py"))
    truth = shared / "data/pages" / script
    images = sorted(path for path in truth.iterdir() if path.suffix != ".txt")
    ours = scratch / "horof"
    cost_of(HOROF, "read", *images, "-o", ours, "-f", "json", "-r", recognizer or f"{script}-print")
    for model in TESSERACT_MODELS[script]:
        (scratch / model).mkdir()
        for image in images:
            cost_of("tesseract", image, scratch / model / image.stem, "-l", model)
    engines = ["horof", *TESSERACT_MODELS[script]]
    scores = [scorer["score_folder"](truth, scratch / engine) for engine in engines]
    groups = {name: [name] for name in scores[0]} | {"**All**": list(scores[0])}
    # The shipped Bangla model trained on other pages of this book.
    if seen := [name for name in scores[0] if name.startswith("paawak")]:
        groups["The Mahabharat (paawak) pages"] = seen
        groups["All the others"] = [name for name in scores[0] if name not in seen]
    rows = []
    for title, names in groups.items():
        rates = [scorer["rates"]([pages[name] for name in names]) for pages in scores]
        rows.append([title, *rates[0], *(cer for cer, _ in rates[1:])])
    table(["Page", "CER %", "WER %", *(f"Tesseract `{e}` CER %" for e in engines[1:])], rows)
    share = wrong_among_least_confident(truth, ours, scorer["fold"])
    print(f"The least confident 10% of words hold {share:.1%} of the wrong ones.")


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
    return sum(flags[: len(flags) // 10]) / max(1, sum(flags))


def tuning(shared, scratch, model="bangla-print"):
    """Fine-tune a copy on one Linotype page, and read the other."""
    names, pages = (
        ["paawak-mahabharat-315", "paawak-mahabharat-grey-p23"],
        shared / "data/pages/bangla",
    )
    for name in names:
        (scratch / name).mkdir()
        for path in pages.glob(f"{name}.*"):
            (scratch / name / path.name).symlink_to(path.resolve())

    def cer(name, *flags):
        return (
            100
            * json.loads(
                subprocess.check_output([HOROF, "eval", scratch / name, "--json", *flags])
            )["cer"]
        )

    rows, before = [], ["--model", model] * (model != "bangla-print")
    for seen, unseen in names, names[::-1]:
        cost = cost_of(
            HOROF, "train", "bangla-print", scratch / seen, "--from", model, "-o", scratch / "tuned"
        )
        rows.append(
            [
                seen,
                cer(unseen, *before),
                cer(unseen, "--model", scratch / "tuned"),
                round(cost.seconds),
            ]
        )
    table(["Trained on", "The other's CER % before", "After", "Seconds"], rows)


def speed(shared, scratch):
    pages = sorted((shared / "data/pages/unlabelled").glob("*.png"))[:20]
    listing = scratch / "pages.txt"
    listing.write_text("".join(f"{page}\n" for page in pages))
    a4 = scratch / "a4.png"
    Image.open(pages[0]).convert("RGB").resize((2480, 3508), Image.Resampling.BICUBIC).save(a4)
    cases = {
        "20 pages": (pages, listing),
        "One page": (pages[:1], pages[0]),
        "A4, 300 dpi": ([a4], a4),
    }
    rows = []
    for name, (ours, theirs) in cases.items():
        commands = [HOROF, "read", "-j", "1", *ours], ["tesseract", theirs, "-", "-l", "ben"]
        rounds = [[cost_of(*command) for command in commands] for _ in range(ROUNDS)]
        seconds = [statistics.median(costs[i].seconds for costs in rounds) for i in (0, 1)]
        megabytes = [round(max(costs[i].megabytes for costs in rounds)) for i in (0, 1)]
        rows.append([name, *seconds, seconds[1] / seconds[0], *megabytes])
    table(["Input", "Horof s", "Tesseract s", "Times faster", "Horof MB", "Tesseract MB"], rows)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        raise SystemExit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        measure = {"accuracy": accuracy, "speed": speed, "tuning": tuning}[sys.argv[2]]
        measure(Path(sys.argv[1]), Path(folder), *sys.argv[3:])
