"""Running handwriting: words and lines by unseen writers, learning one hand, and speed.

python -m benchmarks.hands SHARED words|writer|speed
python -m benchmarks.hands SHARED tuning [FLAGS...]   (on the writers that training held back)
"""

import json
import re
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import HOROF, cost_of, table
from benchmarks.papers import rows_of, unpacked

HELD_BACK = ".*1"  # as the shipped model was trained
COLLECTORS_NOTES = "&(garb|under|deg);?"
ROUNDS = 3


def rates(data, *flags):
    command = [HOROF, "eval", data, "-r", "bangla-hand", "--json", *flags]
    found = json.loads(subprocess.check_output(command))
    return [found["examples"], 100 * found["cer"], 100 * found["wer"]]


def written(path, rows):
    path.write_text("path\ttext\n" + "".join(f"{r['path']}\t{r['text']}\n" for r in rows), "utf-8")
    return path


def held_back(folder):
    return [row for row in rows_of(folder / "train.tsv") if re.fullmatch(HELD_BACK, row["writer"])]


def words(shared, scratch):
    folder = unpacked(shared, scratch, "bangla-writing")
    rows = [[kind, *rates(folder / kind / "test.tsv")] for kind in ("words", "lines")]
    table(["Test set", "Pictures", "CER %", "WER %"], rows)


def tuning(shared, scratch, *flags):
    folder = unpacked(shared, scratch, "bangla-writing")
    for truth in (folder / "pages").glob("*.gt.txt"):
        text = re.sub(COLLECTORS_NOTES, "", truth.read_text("utf-8"))
        truth.unlink()
        if re.fullmatch(HELD_BACK, truth.name.partition(".")[0]):
            truth.write_text(text, "utf-8")
    kept = written(folder / "words/kept.tsv", held_back(folder / "words"))
    rows = [["words", *rates(kept, *flags)], ["pages", *rates(folder / "pages", *flags)]]
    table(["Held back", "Pictures", "CER %", "WER %"], rows)


def writer(shared, scratch):
    """Each writer has one page: a copy learns two thirds of its lines, and reads the others."""
    folder, rows = unpacked(shared, scratch, "bangla-writing") / "lines", []
    for name in sorted({row["writer"] for row in held_back(folder)}):
        lines = [row for row in held_back(folder) if row["writer"] == name]
        seen = written(folder / "seen.tsv", lines[: 2 * len(lines) // 3])
        unseen = written(folder / "unseen.tsv", lines[2 * len(lines) // 3 :])
        model = scratch / "own.horof"
        cost_of(HOROF, "train", "bangla-hand", seen, "--from", "bangla-hand", "-o", model)
        rows.append(
            [name, 2 * len(lines) // 3, rates(unseen)[1], rates(unseen, "--model", model)[1]]
        )
    rows.append(
        ["Mean", *(statistics.fmean(column) for column in list(zip(*rows, strict=True))[1:])]
    )
    table(["Writer", "Lines learnt", "CER % before", "After"], rows)


def speed(shared, scratch):
    pages, rows = sorted((shared / "data/pages/handwritten").glob("*.jpg")), []
    for some in pages, *([page] for page in pages):
        (listing := scratch / "pages.txt").write_text("".join(f"{page}\n" for page in some))
        ours = [HOROF, "read", "-r", "bangla-hand", "-j", "1", *some]
        commands = ours, ["tesseract", listing, "-", "-l", "ben"]
        rounds = [[cost_of(*command).seconds for command in commands] for _ in range(ROUNDS)]
        here, there = map(statistics.median, zip(*rounds, strict=True))
        rows.append([some[0].stem if len(some) == 1 else len(some), here, there, there / here])
    here, there = (statistics.fmean(row[column] for row in rows[1:]) for column in (1, 2))
    rows.append(["Mean of lone pages", here, there, there / here])
    table(["Pages", "Horof s", "Tesseract s", "Times faster"], rows)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        raise SystemExit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        measure = {"words": words, "tuning": tuning, "writer": writer, "speed": speed}[sys.argv[2]]
        measure(Path(sys.argv[1]), Path(folder), *sys.argv[3:])
