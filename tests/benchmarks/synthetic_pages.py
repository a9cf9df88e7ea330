"""Write synthetic pages in fonts and sentences that training never saw, for `horof eval`.

python -m benchmarks.synthetic_pages FONTS TEXT OUT [SEED]
"""

import sys
from itertools import accumulate, product
from pathlib import Path
from random import Random

import cv2

from benchmarks.compose import Sheet, broken, photographed, scanned
from horof_bangla.faces import HELD_OUT
from horof_bangla.script import BANGLA
from horof_print.corpus import CHARACTERS_PER_FILE, shuffled_lines
from horof_print.synthesis.fonts import find_fonts
from ocr_core import UnwritableText


def unseen_paragraphs(folder):
    """Training reads each file only up to a cap; these lines lie past it."""
    for path in sorted(folder.glob("*.txt*")):
        lines = shuffled_lines(path)
        ends = accumulate(len(line) + 1 for line in lines)
        past = [
            line
            for line, end in zip(lines, ends, strict=True)
            if end - len(line) > CHARACTERS_PER_FILE
        ]
        for line in [line for line in past if 150 < len(line) < 600][:1500]:
            try:
                yield BANGLA.decode(BANGLA.encode(line))
            except UnwritableText:
                continue


def words(texts, count):
    return " ".join(next(texts).split()[3 : 3 + count])


def book(sheet, texts):
    sheet.heading(words(texts, 2), 190, 80)
    top = sheet.prose(texts, (150, 270, 1450, 1800), 36, 1.6)
    sheet.pixels[round(top) + 20 : round(top) + 22, 150:600] = 0
    sheet.prose([next(texts)], (150, top + 40, 1450, 2100), 24)


def tight(sheet, texts):
    sheet.prose(texts, (120, 120, 1480, 2080), 38, 1.15)


def newspaper(sheet, texts):
    sheet.heading(words(texts, 3), 170, 84)
    for column, left in enumerate((70, 567, 1064)):
        top = 250
        if column == 1:
            top = sheet.prose(texts, (left, top, left + 466, 900), 27, 1.3)
            top = sheet.prose([words(texts, 7)], (left, top + 30, left + 466, 1400), 44, 1.3) + 30
        if column == 2:
            blots = cv2.GaussianBlur(cv2.randu(sheet.pixels[:30, :40].copy(), 0, 200), (0, 0), 1)
            sheet.pixels[250:600, left : left + 466] = cv2.resize(
                cv2.equalizeHist(blots), (466, 350)
            )
            top = 630
        sheet.prose(texts, (left, top, left + 466, 2120), 27, 1.3)


def contents(sheet, texts):
    sheet.heading(words(texts, 1), 190, 64)
    for row in range(28):
        number, page = (
            str(n).translate(str.maketrans("0123456789", "০১২৩৪৫৬৭৮৯"))
            for n in (row + 1, 7 * row + 3)
        )
        cells = [(f"{number}।", 240, 1), (words(texts, 2 + row % 3), 280, 0), (page, 1400, 1)]
        sheet.row(cells, 320 + 62 * row, 36)


def main(fonts, text, out, seed="0"):
    fonts = find_fonts(map(Path, fonts.split(",")))
    latin = next(font for font in fonts if font.family == "Liberation Serif")
    unseen = [f for f in fonts if f.family in HELD_OUT and "Regular" in f.path.name]
    paragraphs, random = list(unseen_paragraphs(Path(text))), Random(seed)
    Path(out).mkdir(parents=True, exist_ok=True)
    kinds = product((book, tight, newspaper, contents), (scanned, broken, photographed))
    for index, (layout, wear) in enumerate(kinds):
        sheet = Sheet(1600, 2200, unseen[index % len(unseen)], latin)
        layout(sheet, filter(sheet.can_set, iter(lambda: random.choice(paragraphs), None)))
        name = Path(out, f"{layout.__name__}-{wear.__name__}")
        cv2.imwrite(f"{name}.png", wear(sheet.pixels, index))
        Path(f"{name}.gt.txt").write_text(sheet.text, "utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
