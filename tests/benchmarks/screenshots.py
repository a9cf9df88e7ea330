"""Make the pictures in docs/images.

python -m benchmarks.screenshots
"""

import subprocess
import tempfile
from pathlib import Path

import docx
import pypdfium2
from docx.enum.text import WD_ALIGN_PARAGRAPH as Align
from docx.enum.text import WD_TAB_ALIGNMENT as Tab
from docx.enum.text import WD_TAB_LEADER as Leader
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Pt
from PIL import Image

from review_browser import browser_page, reviewed_at
from support import ROOT, SAMPLES, horof

FONT = "Noto Sans Bengali"


def save(picture, name, colours=128):
    picture.convert("RGB").quantize(colours).save(ROOT / "docs/images" / name, optimize=True)


def printed(path):
    """A Word file's first page, as LibreOffice shows it."""
    command = ["soffice", "--headless", "--convert-to", "pdf", path.name]
    subprocess.run(command, cwd=path.parent, check=True, capture_output=True)
    return pypdfium2.PdfDocument(path.with_suffix(".pdf"))[0].render(scale=2.5).to_pil()


def beside_its_word_file(path, folder, name, share=1.0):
    """That `share` of both, from the top."""
    horof("read", path, "--to", result := Path(folder, "read.docx"), "-f", f"docx:font={FONT}")
    scan, shown = Image.open(path), printed(result)
    for each in scan, shown:
        each.thumbnail((720, 1010), Image.Resampling.LANCZOS)
    both = Image.new("L", (scan.width + shown.width + 30, round(share * shown.height) + 10), 119)
    both.paste(scan, (10, 10))
    both.paste(shown, (scan.width + 20, 10))
    save(both.point(lambda grey: min(255, (grey + 12) // 24 * 24 + 15)), name, 16)


def scanned(folder, paragraphs):
    """Each is its text, and its settings. Lengths are in points."""
    file = docx.Document()
    [section] = file.sections
    section.page_width, section.page_height = Pt(420), Pt(595)
    section.left_margin = section.right_margin = section.top_margin = Pt(45)
    for text, own in paragraphs:
        run = (paragraph := file.add_paragraph()).add_run(text)
        form, size = paragraph.paragraph_format, own.get("size", 11)
        form.alignment, form.left_indent = own.get("align"), Pt(own.get("left", 0))
        form.space_before, form.space_after = Pt(own.get("before", 0)), 0
        for place, *kind in own.get("tabs", ()):
            form.tab_stops.add_tab_stop(Pt(place), *kind)
        run.font.name, run.font.size, run.font.cs_bold = FONT, Pt(size), size > 11
        run.font.element.rPr.rFonts.set(qn("w:cs"), FONT)
        run.font.element.rPr.append(OxmlElement("w:szCs", {qn("w:val"): str(2 * size)}))
    file.save(source := Path(folder, "source.docx"))
    page = printed(source).convert("L").rotate(0.6, Image.Resampling.BICUBIC, fillcolor=255)
    page.point(lambda grey: 30 + grey * 0.8).save(scan := Path(folder, "scan.jpg"), dpi=(180, 180))
    return scan


def word(folder):
    beside_its_word_file(SAMPLES / "report.jpg", folder, "word.png")


def form(folder):
    dots = [(330, Tab.RIGHT, Leader.DOTS)]
    fields = "১। নাম", "২। পিতা বা মাতার নাম", "৩। গ্রাম ও ডাকঘর", "৪। পেশা"
    promise = (
        "আমি পাঠাগারের সব নিয়ম মেনে চলব এবং ধার নেওয়া বই দুই সপ্তাহের মধ্যে ফেরত দেব। "
        "কোনো বই হারালে বা নষ্ট হলে তার দাম দিতে বাধ্য থাকব। ঠিকানা বদল হলে পাঠাগারকে জানাব।"
    )
    paragraphs = [
        ("নদীর ধারের পাঠাগার", {"size": 18, "align": Align.CENTER}),
        ("সদস্য হওয়ার আবেদনপত্র", {"size": 13, "align": Align.CENTER}),
        ("ক্রমিক নং ৪১৭\tতারিখ: ১২ মাঘ ১৪৩২", {"before": 10, "tabs": [(330, Tab.RIGHT)]}),
        *((f"{field}:\t", {"before": 6, "tabs": dots}) for field in fields),
        (promise, {"before": 12, "align": Align.JUSTIFY}),
        ("সম্পাদকের স্বাক্ষর\tআবেদনকারীর স্বাক্ষর", {"before": 36, "tabs": [(330, Tab.RIGHT)]}),
    ]
    beside_its_word_file(scanned(folder, paragraphs), folder, "form.png", 0.68)


def poem(folder):
    stanzas = [
        "ভোরের আলো নামল যখন খেয়াঘাটের পারে,/মাঝি তখন নাও ভাসাল/"
        "কুয়াশা সব গুটিয়ে নিল/সবুজ ধানের শিষ দুলে যায় নদীর ধারে ধারে।",
        "দুপুরবেলা বটের ছায়ায় ঘুমিয়ে থাকে গাঁ,/চিলের ডানা রোদ মেখে নেয়/"
        "পুকুরজলে মেঘ ভেসে যায়/দাওয়ায় বসে নকশি কাঁথা সেলাই করেন মা।",
    ]
    paragraphs = [("খেয়াঘাটের দিন", {"size": 17, "align": Align.CENTER})] + [
        (line, {"left": 45 + 40 * (0 < index < 3), "before": 16 * (not index)})
        for stanza in stanzas
        for index, line in enumerate(stanza.split("/"))
    ]
    beside_its_word_file(scanned(folder, paragraphs), folder, "poem.png", 0.55)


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
    for make in word, form, poem, review:
        with tempfile.TemporaryDirectory() as scratch:
            make(scratch)
