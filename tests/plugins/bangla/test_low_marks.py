"""Signs that hang far below the line, and the practice that the network gets in them."""

from random import Random

from horof_print.corpus import Corpus
from horof_print.synthesis.phrases import Phrases
from ocr_core import read
from support import ROOT, SAMPLES


def test_signs_under_a_dot_are_read():
    """The page is set in two weights of Noto Serif Bengali, in Kalpurush and in SolaimanLipi."""
    expected = "পড়ুয়া ছেলেটি নাড়ু খেতে ভালোবাসে। ঝাড়ুদার এলে চিঠিটা আগে পড়ুন।"
    assert read(ROOT / "tests/low-marks.png").text.split() == 4 * expected.split()


def test_drills_go_into_words_unless_the_script_cannot_write_them(bangla):
    script, random = bangla.front.script, Random(0)
    corpus = Corpus(script, [SAMPLES / "river.gt.txt"])
    plain, drilled = (
        " ".join(phrases.draw(random) for _ in range(1000))
        for phrases in (Phrases(script, corpus), Phrases(script, corpus, ["দ্ধৃ", "ಕ"]))
    )
    assert drilled.count("দ্ধৃ") > 30 + plain.count("দ্ধৃ") and "ಕ" not in drilled
