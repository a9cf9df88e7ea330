"""How long the review page takes to open, and to turn a page, in a document of 1,000 pages.

    python -m benchmarks.review SHARED

The pages are twenty of `unlabelled`, over and over, and all have been read.
"""

import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from statistics import median

import pikepdf
from PIL import Image

from horof_review.desk import Desk
from ocr_core import read
from review_browser import browser_page, reviewed_at

PAGES, DISTINCT, TURNS = 1000, 20, 20
SHOWN = """async number => {
    while (document.querySelector("#number").value != number || !document.querySelector(".row"))
        await new Promise(requestAnimationFrame);
    await document.querySelector("#scan image").decode();
}"""


def stored_book(shared, folder):
    scans = sorted(Path(shared, "data/pages/unlabelled").iterdir())[:DISTINCT]
    first, *others = (Image.open(scan).convert("1") for scan in scans)
    first.save(folder / "few.pdf", save_all=True, append_images=others, resolution=200)
    pages = list(read(folder / "few.pdf").pages)
    with pikepdf.open(folder / "few.pdf") as pdf:
        pdf.pages.extend([*pdf.pages] * (PAGES // DISTINCT - 1))
        pdf.save(folder / "book.pdf")
    with (folder / "book.pdf").open("rb") as stream:
        book = Desk(folder / "work", "auto").add("book.pdf", stream)
    for index in range(PAGES):
        book.store_page("auto", replace(pages[index % DISTINCT], number=index + 1))
    book.place, book.visited = (500, -1), time.time()
    book.save()
    return folder / "work"


def main(shared):
    with (
        tempfile.TemporaryDirectory() as name,
        reviewed_at(stored_book(shared, Path(name))) as address,
        browser_page() as page,
    ):
        started = time.perf_counter()
        page.goto(address)
        page.evaluate(SHOWN, 500)
        print(f"opens in {time.perf_counter() - started:.2f} s")
        turns = []
        for number in range(501, 501 + TURNS):
            page.wait_for_timeout(1500)
            started = time.perf_counter()
            page.keyboard.press("PageDown")
            page.evaluate(SHOWN, number)
            turns.append(time.perf_counter() - started)
        print(f"turns a page in {median(turns):.2f} s, and at worst {max(turns):.2f} s")


if __name__ == "__main__":
    main(*sys.argv[1:])
