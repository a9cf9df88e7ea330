"""Other scripts, on pages that Chromium sets. It shares no code with the training's renderer.

    python -m benchmarks.scripts samples OUT
    python -m benchmarks.scripts synthetic TEXT FAMILY...

`samples` renders those of sample_pages/. `synthetic` reads worn pages of a text with no flag.
"""

import html
import shutil
import sys
import unicodedata
from contextlib import contextmanager
from pathlib import Path

import cv2
import numpy as np
import regex
from playwright.sync_api import sync_playwright
from rapidfuzz.distance import Levenshtein

from benchmarks.compose import scanned
from ocr_core import read
from ocr_core.kit.files import read_text
from ocr_core.kit.results import direction_of

PAGES, PAGE_WORDS = 6, 130
VOWELS = regex.compile("[\u064b-\u0652\u0670]")
FAMILIES = "'Noto Serif Bengali', 'Noto Naskh Arabic', 'Noto Serif Devanagari'"

QUOTED = [
    "শিক্ষক প্রতিদিন সকালে ক্লাসে এসে বলেন السلام عليكم ورحمة الله এবং পড়া শুরু করেন।",
    "আরবিতে বইকে বলে الكتاب আর ছাত্ররা শব্দটি খাতায় লিখে রাখে।",
    "তারপর তিনি বোর্ডে একটি বাক্য লিখলেন, আর সবাই মিলে সেটি পড়ল।",
    "ذهب الولد إلى المدرسة في الصباح",
    "হিন্দিতে বিদ্যালয়কে বলে पाठशाला আর সেখানেও একই রকম পড়া হয়।",
]
COLUMNS = [
    "في القرية مكتبة صغيرة يجلس فيها الأطفال كل مساء، وفيها كتب كثيرة عن العلوم والتاريخ "
    "والسفر. وقد بناها أهل القرية قبل 70 سنة بجانب النهر، ثم زرعوا حولها الأشجار.",
    "وفي الشتاء يأتي المعلم مع الطلاب إلى المكتبة، فيقرأ لهم قصة جديدة كل يوم. وبعد ذلك يكتب "
    "كل طالب ما فهمه في دفتره، ثم يعود إلى بيته قبل أن تغرب الشمس.",
]
TABLE = [
    ["الموضوع", "الكتب القديمة", "الكتب الجديدة"],
    ["العلوم", "920", "145"],
    ["التاريخ", "310", "86"],
]
HINDI = [
    "गाँव के किनारे एक छोटी नदी बहती है। उसके पास पुराना पुस्तकालय है,",
    "जहाँ बच्चे हर शाम विज्ञान और इतिहास की किताबें पढ़ते हैं।",
    "वर्षा के दिनों में शिक्षक उन्हें नई कहानियाँ सुनाते हैं।",
]


@contextmanager
def renderer():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1240, "height": 200})

        def render(body, families=FAMILIES, direction="ltr"):
            style = f"margin: 60px; font: 30px/1.9 {families}"
            page.set_content(f'<body dir="{direction}" style="{style}">{body}')
            png = np.frombuffer(page.screenshot(full_page=True), np.uint8)
            return scanned(cv2.imdecode(png, cv2.IMREAD_GRAYSCALE))

        yield render


def samples(out):
    def lines(texts):
        return "".join(f'<div dir="{direction_of(text)}">{text}</div>' for text in texts)

    columns = "".join(f'<div style="text-align: justify">{text}</div>' for text in COLUMNS)
    rows = "".join("<tr><td>" + "<td>".join(row) for row in TABLE)
    arabic = (
        f'<div style="display: grid; grid-template-columns: 1fr 1fr; gap: 70px">{columns}</div>'
        '<table border="1" cellpadding="10" style="margin-top: 60px; width: 80%; font: inherit; '
        f'border-collapse: collapse">{rows}</table>'
    )
    pages = {
        "quotations": (lines(QUOTED), "ltr", QUOTED),
        "arabic": (arabic, "rtl", [*COLUMNS, *map("\t".join, TABLE)]),
        "arabic-prose": (f"<div>{COLUMNS[1]}</div>", "rtl", COLUMNS[1:]),
        "devanagari": (lines(HINDI), "ltr", HINDI),
    }
    with renderer() as render:
        for name, (body, direction, text) in pages.items():
            pixels = render(body, direction=direction)
            cv2.imwrite(str(Path(out, f"{name}.jpg")), pixels, [cv2.IMWRITE_JPEG_QUALITY, 70])
            truth = unicodedata.normalize("NFC", "\n".join(text) + "\n")
            Path(out, f"{name}.gt.txt").write_text(truth, "utf-8")


def synthetic(text, *families):
    words, pairs = read_text(Path(text)).split(), []
    with renderer() as render:
        for index in range(PAGES):
            own = " ".join(words[index * PAGE_WORDS :][:PAGE_WORDS])
            family = f"'{families[index % len(families)]}'"
            found = read(render(html.escape(own), family, direction_of(own))).text
            pairs.append([_folded(each) for each in (own, found)])
    plain = [[VOWELS.sub("", each) for each in pair] for pair in pairs]
    edits, bare = (sum(Levenshtein.distance(*pair) for pair in each) for each in (pairs, plain))
    print(f"CER {100 * bare / sum(len(truth) for truth, _ in plain):.2f}%")
    if vowels := sum(len(VOWELS.findall(truth)) for truth, _ in pairs):
        print(f"Further edits for each vowel mark: {100 * (edits - bare) / vowels:.1f}%")


def _folded(text):
    return " ".join(unicodedata.normalize("NFC", regex.sub("[\u200c\u200d]", "", text)).split())


if __name__ == "__main__":
    if len(sys.argv) < 3:
        raise SystemExit(__doc__)
    {"samples": samples, "synthetic": synthetic}[sys.argv[1]](*sys.argv[2:])
