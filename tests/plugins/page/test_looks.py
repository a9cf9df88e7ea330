"""Bold, italic, underlined and struck-out words, and plain pages that stay plain."""

import cv2
import numpy as np
import pytest

from benchmarks.compose import Sheet, broken
from horof_print.synthesis.fonts import Font
from ocr_core import Look, Model, read
from support import FONTS, SAMPLES, grey, horof, truth


def thickened(patch):
    return cv2.erode(patch, np.ones((2, 3), np.uint8))


def slanted(patch):
    shear = np.array([[1, -0.25, 0.125 * len(patch)], [0, 1, 0]])
    return cv2.warpAffine(patch, shear, patch.shape[::-1], borderMode=cv2.BORDER_REPLICATE)


def ruled(share):
    def rule(patch):
        y = round(share * len(patch))
        return cv2.line(patch.copy(), (0, y), (patch.shape[1], y), int(patch.min()), 2)

    return rule


def printed():
    font = Font(FONTS / "NotoSansBengali-Regular.ttf")
    sheet = Sheet(1200, 500, font, font)
    sheet.prose([" ".join(truth("river.jpg").split()[3:70])], (60, 40, 1140, 480), 32, indent=0)
    return sheet.pixels


@pytest.mark.parametrize("name", ["river.jpg", "columns.jpg"])
@pytest.mark.parametrize("wear", [lambda pixels: pixels, lambda pixels: broken(pixels, 0)])
def test_a_plain_body_stays_plain(bangla, name, wear):
    [page] = read(wear(grey(name)), bangla).pages
    body = [w for b in page.blocks if len(b.lines) > 1 for line in b.lines for w in line.words]
    assert len(body) > 50
    assert [word.text for word in body if any(word.look)] == []


@pytest.mark.parametrize(
    ("change", "look"),
    [
        (thickened, Look(bold=True)),
        (slanted, Look(italic=True)),
        (ruled(0.88), Look(underlined=True)),
        (ruled(0.52), Look(struck=True)),
    ],
    ids=Look._fields,
)
def test_only_the_words_that_have_a_look_get_it(bangla, change, look):
    pixels = printed()
    chosen = list(read(pixels, bangla).pages[0].lines)[2].words[2:5]
    left, top, _, bottom = chosen[0].box
    place = slice(top, bottom), slice(left - 2, chosen[-1].box.right + 2)
    pixels[place] = change(pixels[place])
    [page] = read(pixels, bangla).pages
    assert [(w.text, w.look) for w in page.words if any(w.look)] == [(w.text, look) for w in chosen]


def test_the_network_can_be_trained(tmp_path):
    sources = "--fonts", FONTS, "--text", SAMPLES / "river.gt.txt"
    horof("train-looks", *sources, "--minutes", 0.01, "-o", tmp_path / "looks.horof")
    assert Model.load(tmp_path / "looks.horof").card["recipe"]["strips"] > 0
    assert [path.name for path in tmp_path.iterdir()] == ["looks.horof"]
