"""Scripts that run from right to left: their units, the order of words, and every format."""

import io
import subprocess
import zipfile
from dataclasses import replace

import openpyxl
import pypdfium2
import pytest
import regex
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree, html

from benchmarks.compose import Sheet, scanned
from horof_arabic.script import ARABIC
from horof_print.synthesis.fonts import Font
from horof_review.corrections import corrected_line
from horof_structure import Gap, Grid, Passage, Structure, plain
from ocr_core import Document, read
from ocr_core.document.direction import reordered
from ocr_core.scripts import marked_text, marked_units
from ocr_core.testing import check_script
from support import FONTS, SAMPLES, cer, needs_program, truth
from typeset import written

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
GREETING = "السلام عليكم ورحمة الله"


@pytest.fixture(scope="module")
def quotations():
    return read(SAMPLES / "quotations.jpg")


@pytest.fixture(scope="module")
def arabic():
    return read(SAMPLES / "arabic.jpg")


def file_of(document, format):
    return written(document, format, document.source)


def word_body(document):
    return etree.fromstring(
        zipfile.ZipFile(io.BytesIO(file_of(document, "docx"))).read("word/document.xml")
    )


@pytest.mark.parametrize(
    ("text", "drawn"),
    [("بَاب", "ب ا ب َ"), ("(قلم)", "( م ل ق )"), ("ص١٢", "١ ٢ ص"), ("PDF", "P D F")],
)
def test_a_word_is_drawn_from_its_end(text, drawn):
    assert ARABIC.encode(text) == drawn.split()
    check_script(ARABIC, [text])


def test_a_raised_mark_stays_with_its_word():
    assert marked_text(ARABIC, marked_units(ARABIC, "قلم\u2303١\u2303٢")) == "قلم\u2303١\u2303٢"


@pytest.mark.parametrize(
    ("direction", "from_left", "typed"),
    [
        ("ltr", "ক ب ا খ", "ক ا ب খ"),
        ("ltr", "ক ب 12 ا 5 খ", "ক ا 12 ب 5 খ"),
        ("rtl", ". ب new york ا", "ا new york ب ."),
        ("rtl", "2 1 ا", "ا 1 2"),
    ],
)
def test_words_are_put_as_they_are_typed(direction, from_left, typed):
    words = from_left.split()
    assert [words[place] for place in reordered(words, direction)] == typed.split()


@given(st.lists(st.sampled_from(["ক", "ب", "12", "-", "a"])), st.sampled_from(["ltr", "rtl"]))
def test_no_word_is_lost_by_that(words, direction):
    assert sorted(reordered(words, direction)) == list(range(len(words)))


def test_quotations_are_found_down_to_one_word(quotations):
    [page] = quotations.pages
    assert [line.text for line in page.lines] == truth("quotations.jpg").splitlines()
    readers = {word.text: (word.recognizer, word.language) for word in page.words}
    assert readers["الكتاب"] == ("arabic-print", "ar-SA")
    assert readers["पाठशाला"] == ("devanagari-print", "hi-IN")
    assert page.direction == "ltr" and not page.warnings


def test_a_stretched_quotation_is_found_from_its_scraps():
    bangla = Font(FONTS / "NotoSansBengali-Regular.ttf")
    page = Sheet(1100, 560, bangla, bangla)
    prose = [" ".join(each.split()) for each in truth("river.jpg").split("\n\n")]
    page.prose(prose[1:2], (60, 30, 1040, 220), 30)
    page.prose(prose[2:3], (60, 320, 1040, 540), 30)
    page.row([("শিক্ষক বোর্ডে লিখলেন", 60, 0)], 280, 30)
    page.font = Font(ARABIC.font)
    page.row([("الْمُعَلِّ_مُ كَتَ_بَ".replace("_", "\u0640" * 5), 420, 0)], 280, 24)
    assert "লিখলেন كتب المعلم" in regex.sub("[\u064b-\u0652]", "", read(scanned(page.pixels)).text)


def test_columns_and_cells_start_on_the_right(arabic):
    [page] = arabic.pages
    assert page.direction == "rtl"
    assert cer(truth("arabic.jpg"), page.text) < 0.02
    [table] = page.tables
    assert table.cells[0].box.left > table.cells[1].box.left
    *paragraphs, grid = (part for part in Structure(arabic) if isinstance(part, Passage | Grid))
    assert [(each.direction, each.placing.align) for each in paragraphs] == [
        ("rtl", "justified")
    ] * 2
    assert not any(each.placing.first or "\n" in plain(each.inlines) for each in paragraphs)
    assert (grid.direction, plain(grid.rows[1][1].inlines)) == ("rtl", "920")


def test_word_has_the_direction_of_runs_paragraphs_and_tables(quotations, arabic):
    body = word_body(quotations)
    turned = [run.findtext(f"{W}t") for run in body.iterfind(f".//{W}rtl/../..")]
    line = truth("quotations.jpg").splitlines()[3]
    assert turned == [GREETING, "الكتاب", line]
    assert ["".join(p.itertext()) for p in body.iterfind(f".//{W}bidi/../..")] == [line]
    assert word_body(arabic).find(f".//{W}tblPr/{W}bidiVisual") is not None


def test_the_other_formats_say_it(arabic):
    page = html.fromstring(file_of(arabic, "html"))
    assert [each.tag for each in page.xpath("//*[@dir='rtl']")] == ["p", "p", "table"]
    package = zipfile.ZipFile(io.BytesIO(file_of(arabic, "epub"))).read("book.opf")
    assert b'page-progression-direction="rtl"' in package
    [sheet] = openpyxl.load_workbook(io.BytesIO(file_of(arabic, "xlsx")))
    assert sheet.sheet_view.rightToLeft and sheet["B2"].value == 920
    for format, mark in [
        ("hocr", b'dir="rtl"'),
        ("alto", b'BASEDIRECTION="rtl"'),
        ("page", b'readingDirection="right-to-left"'),
    ]:
        assert mark in file_of(arabic, format)


@needs_program("pdftotext")
def test_a_pdfs_text_copies_out_as_it_is_typed(quotations):
    content = file_of(quotations, "pdf")
    poppler = subprocess.run(["pdftotext", "-", "-"], input=content, capture_output=True).stdout
    pdfium = pypdfium2.PdfDocument(content)[0].get_textpage().get_text_bounded()
    line = truth("quotations.jpg").splitlines()[3]
    assert GREETING in poppler.decode() and line in poppler.decode()
    # In any PDF, pdfium lists a phrase's words from the left if its line runs from the left.
    assert line in pdfium and " ".join(GREETING.split()[::-1]) in pdfium


def test_a_doubtful_quotation_keeps_its_picture(quotations):
    [page] = quotations.pages

    def doubted(line):
        words = (
            replace(w, confidence=0.3) if w.text in ("عليكم", "সকালে") else w for w in line.words
        )
        return replace(line, words=tuple(words))

    blocks = (replace(block, lines=tuple(map(doubted, block.lines))) for block in page.blocks)
    book = Document((page.with_blocks(blocks),), quotations.source)
    passages = [part for part in Structure(book) if isinstance(part, Passage)]
    [gap] = (each for part in passages for each in part.inlines if isinstance(each, Gap))
    assert gap.guess == GREETING
    assert f"{GREETING} [?]" in file_of(book, "txt:clean=true").decode()
    [mark] = html.fromstring(file_of(book, "html")).xpath("//mark[img]")
    assert mark.text == GREETING
    [marked] = word_body(book).iterfind(f".//{W}highlight/../..")
    assert marked.findtext(f"{W}t") == GREETING and marked.getnext().find(f"{W}drawing") is not None


def test_corrected_words_share_the_place_from_the_right(quotations):
    line = list(quotations.pages[0].lines)[3]
    words = corrected_line(line, " ".join(["ا", "ب", "ج", *line.text.split()[2:]])).words
    assert all(word.box.width > 0 and word.polygon[0] < word.polygon[1] for word in words)
    assert [word.box.left for word in words] == sorted((w.box.left for w in words), reverse=True)
