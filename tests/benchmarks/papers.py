"""Each paper's comparison table on our data, with the shipped recognizer as its last row.

python -m benchmarks.papers SHARED strokes|tamil|chaincode|kannada|speed
python -m benchmarks.papers SHARED dct FONTS
python -m benchmarks.papers SHARED dct_pages
"""

import csv
import json
import subprocess
import sys
import tarfile
import tempfile
import time
from collections import Counter
from pathlib import Path
from random import Random

import cv2
from rapidfuzz.distance import LCSseq

from benchmarks.compose import Sheet, scanned
from benchmarks.measure import HOROF, scorers, table
from horof_bangla.faces import HELD_OUT
from horof_bangla_dct.real import tokens
from horof_print.corpus import Corpus
from horof_print.synthesis.fonts import find_fonts
from ocr_core import Input, Model, Pipeline, Source, read
from support import GLYPH_SAMPLES, ROOT, SAMPLES


def unpacked(shared, scratch, name):
    with tarfile.open(shared / "data/handwriting" / f"{name}.tar.xz") as archive:
        archive.extractall(scratch, filter="data")
    return scratch / name


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines(), delimiter="\t"))


def subset(folder, split, keep):
    path = folder / f"{split}-subset.tsv"
    kept = [row for row in rows_of(folder / f"{split}.tsv") if keep(row["text"])]
    path.write_text("path\ttext\n" + "".join(f"{r['path']}\t{r['text']}\n" for r in kept), "utf-8")
    return path


def accuracy(recognizer, test, *flags):
    command = [HOROF, "eval", test, "-r", recognizer, "--json", "-j", "1", *flags]
    return 100 * json.loads(subprocess.check_output(command))["accuracy"]


def retrained(recognizer, train, test, flags="", settings=""):
    """The accuracy of a model made with other stages and settings. It is left beside `train`."""
    model = train.with_name("model.horof")
    options = [*flags.split(), *(f"--set={setting}" for setting in settings.split())]
    command = [HOROF, "train", recognizer, train, "-o", model, "--test", test, *options]
    subprocess.run(command, check=True, stderr=subprocess.DEVNULL)
    [rates] = Model.load(model).card["results"].values()
    return 100 * rates["accuracy"]


def strokes(shared, scratch):
    folder = unpacked(shared, scratch, "assamese-pen")
    letters = {row["text"] for row in rows_of(folder / "classes.tsv") if row["bangla50"]}
    train, test = (subset(folder, split, letters.__contains__) for split in ("train", "test"))
    paper = ROOT / "plugins/horof_bangla_strokes/paper.toml"
    counted = retrained(paper, train, test, settings="iterations=0")
    yield "75 stroke classes, counted transitions", "", counted
    yield "The same after Baum-Welch: the paper's method", 91.85, retrained(paper, train, test)
    yield "Shipped", "", accuracy("bangla-strokes", test)


TAMIL_ROWS = [
    ("hmm", "xy", 10, 10, 60.3),
    ("hmm", "xy+curvature+polynomial", 14, 14, 78.5),
    ("hmm", "xy+d1+curvature", 16, 14, 85.2),
    ("hmm", "xy+d1", 18, 18, 81.9),
    ("sdtw", "xy+d1+angle", 20, 1, 82.2),
    ("sdtw", "xy+d1+d2+angle", 20, 1, 83.9),
    ("sdtw", "xy+d1+d2+angle+curvature", 20, 1, 81.3),
]


def tamil(shared, scratch):
    folder = unpacked(shared, scratch, "assamese-pen")
    data = folder / "train.tsv", folder / "test.tsv"
    files = ROOT / "plugins/horof_tamil_hmm_sdtw"
    for method in "hmm", "sdtw":
        yield f"ink-{method}.toml", "", retrained(files / f"ink-{method}.toml", *data)
    for method, kinds, states, mixtures, figure in TAMIL_ROWS:
        changes = f"--features trajectory:kinds={kinds}", f"states={states} mixtures={mixtures}"
        name = f"{method}, {kinds}, {states} states × {mixtures}"
        yield name, figure, retrained(files / f"paper-{method}.toml", *data, *changes)
    test = unpacked(shared, scratch, "tamil-uthcd") / "test.tsv"
    for method in "hmm", "sdtw":
        yield f"Shipped tamil-{method}, on uTHCD's images", "", accuracy(f"tamil-{method}", test)


CHAINCODE_ROWS = [
    ("skeleton", 5, "false", 55, 68.24),
    ("skeleton", 7, "false", 75, 74.65),
    ("skeleton", 7, "true", 40, 86.16),
    ("contour", 5, "false", 55, 71.86),
    ("contour", 7, "false", 75, 76.12),
    ("contour", 7, "true", 40, 88.95),
]


def chaincode(shared, scratch):
    folder, seen = unpacked(shared, scratch, "bangla-lekha"), Counter()

    def among_first_200(text):
        seen[text] += 1
        return seen[text] <= 200 and not text.isdigit()

    train = subset(folder, "train", among_first_200)
    test = subset(folder, "test", lambda text: not text.isdigit())
    for shape, blocks, downsample, hidden, figure in CHAINCODE_ROWS:
        flags = f"--features chaincode:shape={shape},blocks={blocks},downsample={downsample}"
        settings = f"hidden={hidden} layers=1 dropout=0 sweeps=60 copies=0 group_hidden=25"
        settings += " normalising=false" + " group_size=1" * (figure != 88.95)
        name = f"{shape}, {blocks} × {blocks}{' → 4 × 4' * (downsample == 'true')}, {hidden} hidden"
        first = retrained(
            "bangla-chaincode", train, test, f"{flags} --emissions mlp:second_stage=0", settings
        )
        yield name, figure, first
    both = "--model", folder / "model.horof", "--emissions", "mlp:second_stage=1"
    yield "The last with the second stage", 92.14, accuracy("bangla-chaincode", test, *both)
    yield "Shipped, on all 60 classes", "", accuracy("bangla-chaincode", folder / "test.tsv")


def kannada(shared, scratch):
    folder = unpacked(shared, scratch, "kannada-chars74k")
    train, test = folder / "train.tsv", folder / "test.tsv"
    plain = (
        "state_frames=0 mixtures=4 dims=0 copies=0 prior=5 first_iterations=3 component_frames=0"
    )
    for name, figure, hog, settings in [
        ("Whole characters, 15 states × 4", 50.61, "false", "shared=false states=15"),
        ("Implicit segmentation, 10 states × 4", 61.0, "false", "states=10"),
        ("The same with HOG", "", "true", "states=10"),
    ]:
        flags = f"--preprocess glyph --features gradients:step=2,hog={hog}"
        yield name, figure, retrained("kannada-hmm", train, test, flags, f"{plain} {settings}")
    whole = retrained("kannada-hmm", train, test, "", "shared=false")
    yield "Whole characters with the shipped settings", "", whole
    yield "Implicit segmentation with them", "", retrained("kannada-hmm", train, test)
    yield "Shipped: the same on 20 samples", "", accuracy("kannada-hmm", test)


def dct(shared, scratch, fonts, seed="test"):
    """Synthetic: words on scanned paper, in the families that training never saw."""
    pipeline = Pipeline.load("bangla-dct")
    known = sorted(_vocabulary(pipeline))
    corpus = Corpus(
        pipeline.registry.get("scripts", "bangla"), [shared / "data/text/bn/news_ntrex.txt.xz"]
    )
    unknown = sorted(w for w in set(corpus.words) - set(known) if w[-1] in "ারেিনত" and w[0] > "ঀ")
    for font in find_fonts([Path(fonts)]):
        if font.family in HELD_OUT and "Regular" in font.path.name:
            for name, words in ("known words read", known), ("unknown words rejected", unknown):
                right, chosen = 0, Random(seed).sample(words, 400)
                for word in chosen:
                    sheet = Sheet(420, 110, font, font)
                    sheet.row([(word, 30, 0)], 70, 42)
                    right += read(scanned(sheet.pixels), pipeline).text == word * (words is known)
                yield f"{font.family}: {name}", "", 100 * right / len(chosen)


def _vocabulary(pipeline):
    return {unit for unit in pipeline.model.states.units if unit[0].isalpha()}


def dct_pages(shared, scratch, model=None):
    """Real pages. A word counts if it is read in its place in the order."""
    pipeline, text = Pipeline.load("bangla-dct", model=model), scorers(shared)[0]
    folder, known = shared / "data/pages/bangla", set(map(text.fold, _vocabulary(pipeline)))
    counts = Counter()
    for image in (path for path in folder.iterdir() if path.suffix != ".txt"):
        found = read(image, pipeline).text
        (scratch / f"{image.stem}.txt").write_text(found, "utf-8")
        expected = tokens(text.fold(image.with_suffix(".gt.txt").read_text("utf-8")))
        ours, theirs = ([w for w in s if w in known] for s in (tokens(text.fold(found)), expected))
        words = sum(word[0].isalnum() for word in expected)
        right = LCSseq.similarity(ours, theirs)
        counts.update(words=words, known=len(theirs), written=len(ours), right=right)
    yield "Words that are in the vocabulary", "", 100 * counts["known"] / counts["words"]
    yield "Of those, read", "", 100 * counts["right"] / counts["known"]
    yield "Of the words written, right", "", 100 * counts["right"] / counts["written"]
    yield "CER", "", text.rates(list(text.score_folder(folder, scratch).values()))[0]


def speed(shared, scratch):
    cv2.setNumThreads(1)
    for recognizer, name in GLYPH_SAMPLES.items():
        pipeline, sample = Pipeline.load(recognizer), Input(Source.file(SAMPLES / name)).page(1)
        words, start = len(pipeline.read(sample).text.split()), time.perf_counter()
        for _ in range(5):
            pipeline.read(sample)
        yield (
            recognizer,
            pipeline.recognizer.model.stat().st_size / 1e6,
            (time.perf_counter() - start) * 200 / words,
        )


if __name__ == "__main__":
    if len(sys.argv) < 3:
        raise SystemExit(__doc__)
    measures = strokes, tamil, chaincode, kannada, dct, dct_pages, speed
    measure = {f.__name__: f for f in measures}[sys.argv[2]]
    header = (
        ["Recognizer", "MB", "ms a glyph or word"]
        if measure is speed
        else ["Method", "Paper %", "Here %"]
    )
    with tempfile.TemporaryDirectory() as folder:
        table(header, measure(Path(sys.argv[1]), Path(folder), *sys.argv[3:]))
