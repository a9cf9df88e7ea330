"""Make the pictures in docs/images.

python -m benchmarks.screenshots
"""

import subprocess
import tempfile
from pathlib import Path

import pypdfium2
from PIL import Image

from review_browser import browser_page, reviewed_at
from support import ROOT, SAMPLES, horof


def save(picture, name, colours=128):
    picture.convert("RGB").quantize(colours).save(ROOT / "docs/images" / name, optimize=True)


def word(folder):
    """The Word file as LibreOffice shows it."""
    horof("read", SAMPLES / "report.jpg", "--to", Path(folder, "report.docx"))
    subprocess.run(["soffice", "--headless", "--convert-to", "pdf", "report.docx"], cwd=folder)
    shown = pypdfium2.PdfDocument(Path(folder, "report.pdf"))[0].render(scale=1.2).to_pil()
    scan = Image.open(SAMPLES / "report.jpg")
    scan.thumbnail(shown.size, Image.Resampling.LANCZOS)
    both = Image.new("RGB", (scan.width + shown.width + 30, shown.height + 20), "#777")
    both.paste(scan, (10, 10))
    both.paste(shown, (scan.width + 20, 10))
    save(
        both.convert("L").point(lambda grey: min(255, (grey + 12) // 24 * 24 + 15)), "word.png", 16
    )


def review(folder):
    """The second page is small, so that some of its words are doubtful."""
    photos = [Path(folder, f"গ্রামের কথা {number}.png") for number in (1, 2, 3)]
    for photo, name, width in zip(
        photos, ("contents.png", "report.jpg", "river.jpg"), (900, 400, 900), strict=True
    ):
        picture = Image.open(SAMPLES / name)
        picture.thumbnail((width, 2 * width), Image.Resampling.BOX)
        picture.save(photo)
    with browser_page() as page, reviewed_at(folder) as address:
        page.goto(address, wait_until="networkidle")
        page.set_input_files("#files", photos)
        page.locator(".row").first.wait_for()
        page.check("#done")
        page.locator("#chips button").nth(1).click()
        page.locator("#text td").first.wait_for()
        page.keyboard.press("F8")
        page.wait_for_timeout(3500)
        page.screenshot(path=Path(folder, "page.png"))
        save(Image.open(Path(folder, "page.png")), "review.png")


if __name__ == "__main__":
    for make in word, review:
        with tempfile.TemporaryDirectory() as scratch:
            make(scratch)
