"""How long books scale, what a text layer weighs, and what hard pages cost.

python -m benchmarks.books SHARED cores|length|sizes|hard|flow
"""

import io
import struct
import subprocess
import sys
import tempfile
import time
import unicodedata
import zlib
from collections import Counter
from pathlib import Path

import numpy as np
import pikepdf
from PIL import Image

from benchmarks.measure import HOROF, cost_of, table
from ocr_core import Document


def scanned_book(shared, path, length):
    """A CCITT PDF of the unlabelled pages, over and over; each copy is an image of its own."""
    scans = []
    for page in sorted((shared / "data/pages/unlabelled").glob("*.png"))[:length]:
        Image.open(page).convert("1", dither=Image.Dither.NONE).save(
            stream := io.BytesIO(), "PDF", resolution=300
        )
        scans.append(stream.getvalue())
    with pikepdf.new() as book:
        for number in range(length):
            with pikepdf.open(io.BytesIO(scans[number % len(scans)])) as scan:
                book.pages.append(scan.pages[0])
        book.save(path)
    return path


def cores(shared, scratch):
    book = scanned_book(shared, scratch / "book.pdf", 100)
    rounds = [
        [cost_of(HOROF, "read", book, "-j", jobs).seconds for jobs in (1, 2)] for _ in range(3)
    ]
    one, two = np.median(rounds, axis=0)
    table(["Pages", "One core s", "Two cores s", "Times faster"], [[100, one, two, one / two]])
    broadsheet = shared / "data/pages/varied/news/khabor-9.jpg"
    rounds = [
        [cost_of(HOROF, "read", broadsheet, "-j", jobs).seconds for jobs in (1, 2)]
        for _ in range(11)
    ]
    one, two = np.median(rounds, axis=0)
    table(["Broadsheets", "One core s", "Two cores s", "Times faster"], [[1, one, two, one / two]])


def length(shared, scratch):
    books = [scanned_book(shared, scratch / f"{pages}.pdf", pages) for pages in (100, 1000)]
    rows = []
    for name in "txt", "pdf", "docx", "epub":  # the pages are read for the first, and kept
        short, long = (
            cost_of(HOROF, "read", book, "--to", scratch / f"{book.stem}.out.{name}")
            for book in books
        )
        rows.append([name, short.seconds, long.seconds, long.seconds / short.seconds])
        rows[-1] += [
            round(short.megabytes),
            round(long.megabytes),
            long.megabytes / short.megabytes,
        ]
    table(["Format", "100 pages s", "1,000 pages s", "Ratio", "100 MB", "1,000 MB", "Ratio"], rows)


def flow(shared, scratch):
    """In this book, the top row of a page is its running head and its number, or else its title.

    So is a number alone at the foot, by which the printer ordered the sheets.
    """
    files = [scratch / name for name in ("book.json", "book.txt")]
    targets = (f"--to={file}" for file in files)
    cost_of(HOROF, "read", shared / "data/pages/unlabelled", "--clean", *targets)
    result, furniture, body = Document.load(files[0]), [], []
    for page in result.pages:
        top = min((line.box for line in page.lines), key=lambda box: box.top)
        *others, last = page.lines
        for line in *others, last:
            at_edge = line.box.top < top.bottom or (line is last and line.text.isdecimal())
            (furniture if at_edge else body).append(line.text)
    text = files[1].read_text("utf-8")
    extra, letters = Counter(text.split()) - Counter(" ".join(body).split()), _letters(text)
    stayed = list((Counter(furniture) & extra).elements())
    # Footnotes that share a line go to their own places.
    lost = [line for line in body if any(_letters(part) not in letters for part in line.split("("))]
    table(
        ["Heads and numbers", "Left the body %", "Lines of the body", "Lost"],
        [[len(furniture), 100 * (1 - len(stayed) / len(furniture)), len(body), len(lost)]],
    )
    print("Stayed:", stayed, "Lost:", lost)


def _letters(text):
    """Footnotes' marks and hyphens may go."""
    return "".join(c for c in text if unicodedata.category(c)[0] in "LM")


def sizes(shared, scratch):
    pages = shared / "data/pages"
    inputs = [
        scanned_book(shared, scratch / "ccitt-book.pdf", 20),
        *sorted(pages.glob("awkward/*.pdf")),
    ]
    inputs += [
        *pages.glob("awkward/*.tif"),
        *pages.glob("awkward/*camscanner.jpg"),
        min(pages.glob("unlabelled/*")),
    ]
    cost_of(HOROF, "read", *inputs, "-o", scratch / "out", "-f", "pdf")
    pairs = [
        (path, path.stat().st_size, (scratch / f"out/{path.stem}.pdf").stat().st_size)
        for path in inputs
    ]
    table(
        ["Input", "kB", "Growth %"],
        [[p.name, old // 1000, 100 * (new / old - 1)] for p, old, new in pairs],
    )


def hard(shared, scratch):
    random = np.random.default_rng(0)
    rows, columns = np.mgrid[:3508, :2480]
    tone = np.asarray(Image.fromarray(random.random((24, 17), np.float32)).resize((2480, 3508), 3))
    page = Image.open(min((shared / "data/pages/unlabelled").glob("*.png"))).convert("L")
    images = {
        "Grey noise, A4 at 300 dpi": Image.fromarray(random.integers(0, 256, rows.shape, np.uint8)),
        "Blotches": Image.fromarray(random.random((500, 354)) > 0.3)
        .convert("L")
        .resize((2480, 3508), 3),
        "Halftone": Image.fromarray(
            np.sin((rows + columns) / 2) * np.sin((rows - columns) / 2) < 2 * tone - 1
        ),
        "Text, A3 at 600 dpi": page.resize((7016, 9921), 2),
    }
    results = []
    for name, image in images.items():
        image.save(scratch / "page.png", compress_level=1)
        results.append([name, *cost_of(HOROF, "read", scratch / "page.png")])
    content = bytearray((scratch / "page.png").read_bytes())
    content[16:24] = struct.pack(">II", 30_000, 30_000)
    content[29:33] = struct.pack(">I", zlib.crc32(content[12:29]))
    (scratch / "page.png").write_bytes(content)
    start = time.perf_counter()
    refusal = subprocess.run([HOROF, "read", scratch / "page.png"], capture_output=True, text=True)
    results.append(
        [f"900 megapixels: exit code {refusal.returncode}", time.perf_counter() - start, ""]
    )
    table(["Page", "Seconds", "MB"], results)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        {f.__name__: f for f in (cores, length, sizes, hard, flow)}[sys.argv[2]](
            Path(sys.argv[1]), Path(folder)
        )
