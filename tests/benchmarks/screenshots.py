"""Make the pictures in docs/images.

python -m benchmarks.screenshots
"""

import tempfile
from pathlib import Path

from PIL import Image

from review_browser import browser_page, serving
from support import ROOT, SAMPLES

if __name__ == "__main__":
    target = ROOT / "docs/images/review.png"
    with (
        tempfile.TemporaryDirectory() as folder,
        browser_page() as page,
        serving(folder) as address,
    ):
        page.set_viewport_size({"width": 1440, "height": 700})
        page.goto(address, wait_until="networkidle")
        page.set_input_files(
            "#files", [SAMPLES / n for n in ("river.jpg", "columns.jpg", "contents.png")]
        )
        page.locator("polygon.line").nth(5).click()
        page.wait_for_timeout(3500)
        page.screenshot(path=Path(folder, "page.png"))
        Image.open(Path(folder, "page.png")).convert("RGB").quantize(128).save(
            target, optimize=True
        )
