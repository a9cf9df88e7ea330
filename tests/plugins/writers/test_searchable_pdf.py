"""A searchable PDF is an archive copy: it looks the same, and loses no text or claim in silence."""

import io
import math
import re

import numpy as np
import pikepdf
import pypdfium2
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pikepdf import Dictionary, Name
from PIL import Image, ImageOps

import pdfs
from ocr_core import Block, Box, Document, Input, Line, Page, Source, Word, read, write
from ocr_core.document.page import line_of
from pdfs import Old, looks, middle_of, pdfium_words, poppler_words, searchable, with_old_words
from support import ROOT, grey, horof, installed, needs_program

pytestmark = needs_program("pdftoppm")

FAULTS = ROOT / "tests/faults/pdf-out"
SIZE = 840, 760  # of a result, whatever its sheet's
OLD_WORDS, NEW_WORDS = ["avwg", "evsjv", "fvmv", "kyiz"], ["আমি", "বাংলায়", "ভাষা", "শুরু"]
HEIGHTS = [300, 250, 200, 150]


def result(content, rows, confidence=0.9, slope=0.0):
    """`rows` are each a line's words, and its height on the first sheet."""
    sheet, lines = pypdfium2.PdfDocument(content)[0], []
    for texts, y in rows:
        words = []
        for index, text in enumerate(texts):
            left, low = 148 + 50 * index, y - 3 + 50 * index * slope
            corners = [(left, low + 14), (left + 42, low + 14), (left + 42, low), (left, low)]
            words.append(Word(text, tuple(pdfs.shown_at(sheet, corners, SIZE)), confidence))
        lines.append(Line(tuple(words), words[0].polygon))
    return Document((Page((Block(tuple(lines)),) if lines else (), *SIZE),))


def assert_on_their_words(page, content, index=0):
    texts = [word.text for word in page.words]
    for word in (w for w in page.words if " ".join(texts).count(w.text) == 1):
        x, y = middle_of(word.text, content, (page.width, page.height), index)
        assert word.box.left <= x <= word.box.right and word.box.top <= y <= word.box.bottom


OLD = st.builds(
    Old, st.sampled_from(pdfs.OLD_FONTS), st.sampled_from([0, 3, 1]), st.sampled_from(pdfs.WAYS)
)
SHEETS = st.fixed_dictionaries(
    {},
    optional={
        "Rotate": st.sampled_from([90, 180, 270, -90, 450]),
        "MediaBox": st.sampled_from([[-40, 20, 450, 400], [420, 420, 0, 0]]),
        "CropBox": st.sampled_from([[0, 0, 0, 0], [100, 100, 400, 380], [-500, -500, 900, 900]]),
        "UserUnit": st.just(2),
    },
)
ENDINGS = st.sampled_from(
    ["", "q 3 0 0 3 9 9 cm", "2 0 0 2 0 0 cm q", "Q Q", "BT", "/P BMC", "BDC"]
)


@settings(max_examples=80)
@given(st.lists(st.tuples(OLD, st.booleans()), min_size=4, max_size=4), SHEETS, ENDINGS)
def test_the_rules_hold_for_any_page(rows, sheet, ending):
    olds, is_read = zip(*rows, strict=True)
    before = with_old_words(zip(OLD_WORDS, HEIGHTS, olds, strict=True), ending, pages=2, **sheet)
    read_rows = [([NEW_WORDS[i]], HEIGHTS[i]) for i in range(4) if is_read[i]]
    document = Document((*result(before, read_rows).pages, Page((), *SIZE, number=2)))
    after = searchable(document, before)
    assert looks(after) == looks(before)
    assert_on_their_words(document.pages[0], after)
    for extract in pdfium_words, lambda content: poppler_words(content, "-raw"):
        found, earlier = ("".join(extract(content)) for content in (after, before))
        assert found.count("end") == earlier.count("end")
        for word, old, was_read in zip(OLD_WORDS, olds, is_read, strict=True):
            is_outdone = was_read and (old.mode == 3 or old.font in pdfs.EMBEDDED)
            assert found.count(word) == earlier.count(word) // (1 + is_outdone)  # of two pages
        assert all(found.count(texts[0]) == 1 for texts, _ in read_rows)


def test_the_generated_words_can_be_found():
    for font in pdfs.OLD_FONTS:
        content = with_old_words([("avwg", 200, Old(font, 0, "Tj"))])
        assert pdfium_words(content) == poppler_words(content) == ["avwg"]


@given(st.sampled_from([0, 90, 180, 270]), st.floats(-0.12, 0.12))
def test_sloping_lines_lie_on_their_words_and_come_in_order(rotation, slope):
    before = with_old_words([], Rotate=rotation)
    document = result(before, [(NEW_WORDS, 200)], slope=slope)
    assert_on_their_words(document.pages[0], after := searchable(document, before))
    assert pdfium_words(after) == NEW_WORDS


@pytest.mark.parametrize("quarters", [1, 3])
def test_a_line_that_runs_up_or_down_an_upright_page_lies_on_its_words(quarters):
    before = with_old_words([])
    [page] = result(before, [(["এক", "দুই", "তিন", "চার", "পাঁচ"], 200)]).pages
    tops = range(100, 500, 100)[:: 2 - quarters]
    boxes = [Box(40, top, 70, top + 85).corners for top in tops]
    turned = [corners[quarters:] + corners[:quarters] for corners in boxes]
    line = line_of(list(map(Word, NEW_WORDS, turned, [0.9] * 4)))
    document = Document((page := page.with_blocks([*page.blocks, Block((line,))]),))
    assert_on_their_words(page, after := searchable(document, before))
    assert pdfium_words(after) == poppler_words(after, "-raw") == document.text.split()
    text = pypdfium2.PdfDocument(after)[0].get_textpage()
    (x, y), (end_x, end_y) = (text.get_charbox(text.count_chars() - n)[:2] for n in (4, 1))
    assert abs(end_x - x) < 1 and (y - end_y) * (2 - quarters) > 20  # of the last word's letters
    write(document, hocr := io.BytesIO(), "hocr")
    assert re.findall(rb"textangle (\d+)", hocr.getvalue()) == [b"%d" % (360 - 90 * quarters)]


def test_a_doubtful_reading_replaces_nothing():
    before = with_old_words([("avwg", 200, Old("Plain", 3, "Tj"))])
    assert "avwg" in pdfium_words(searchable(result(before, [(["আমি"], 200)], 0.2), before))


def test_true_text_lends_its_spelling_to_a_line_of_both_scripts():
    before = with_old_words([("still", 200, Old("Drawn", 0, "Tj"))])
    after = searchable(result(before, [(["sti1l", "আমি"], 200)]), before)
    assert pdfium_words(after) == ["still", "আমি"]


def test_a_second_run_leaves_one_layer():
    document = result(before := with_old_words([]), [(NEW_WORDS, 200)])
    assert pdfium_words(searchable(document, searchable(document, before))) == NEW_WORDS


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("written")
    return folder, horof("read", FAULTS, "-o", folder, "-f", "pdf", "-f", "json").err


@pytest.mark.parametrize("name", sorted(path.name for path in FAULTS.glob("*.pdf")))
def test_awkward_files(written, name):
    before, after = ((folder / name).read_bytes() for folder in (FAULTS, written[0]))
    assert looks(after) == looks(before)
    warned = " ".join(line for line in written[1].splitlines() if f"{name}: in the" in line)
    claims = pdfs.claims_in(after)
    for claim, value in pdfs.claims_in(before).items():
        assert (claims.get(claim) == value) != (claim in warned)
    if not pdfium_words(before):
        pages = Document.load((written[0] / name).with_suffix(".json")).pages
        assert pdfium_words(after) == [word.text for page in pages for word in page.words]
        for index, page in enumerate(pages):
            assert_on_their_words(page, after, index)


@pytest.mark.parametrize(
    ("name", "kept"),
    [
        ("born-digital-four-scripts", "rahim_99@example.org, IBAN BD71 0O10 1I1l, π ≈ 3.14"),
        ("born-digital-four-scripts", "भारत एक विशाल देश है"),
        ("born-digital-four-scripts", "নদীর ধারের পাঠাগার"),
        ("old-text-nothing-read", "A typed transcription of a manuscript"),
        ("font-not-embedded", "Invoice total 4500 taka"),
        ("tagged", "Body text"),
    ],
)
def test_good_text_stays(written, name, kept):
    assert kept in " ".join(poppler_words((written[0] / f"{name}.pdf").read_bytes(), "-raw"))


def test_the_first_pdf_a_gets_nothing_that_it_forbids(written):
    content = (written[0] / "pdfa-1b.pdf").read_bytes()
    assert content.startswith(b"%PDF-1.4") and b"/ObjStm" not in content and b"pdfaid" in content


def test_a_signed_file_with_nothing_to_add_is_untouched():
    content = (FAULTS / "signed.pdf").read_bytes()
    assert searchable(Document((Page((), *SIZE),)), content) == content


@pytest.mark.parametrize("name", sorted(p.name for p in FAULTS.iterdir() if p.suffix != ".pdf"))
def test_an_image_is_as_a_viewer_shows_it_on_a_sensible_page(written, name):
    content = (written[0] / name).with_suffix(".pdf").read_bytes()
    sheet, image = (
        pypdfium2.PdfDocument(content)[0],
        ImageOps.exif_transpose(Image.open(FAULTS / name)),
    )
    assert 72 < max(sheet.get_size()) < 17 * 72
    assert math.isclose(
        sheet.get_width() / sheet.get_height(), image.width / image.height, rel_tol=0.01
    )
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "black"), image.convert("RGBA"))
    pair = (each.convert("L").resize((60, 40)) for each in (sheet.render(2).to_pil(), image))
    assert np.corrcoef(*map(np.ravel, pair))[0, 1] > 0.9


def test_text_lies_on_a_mirrored_image(written):
    [page] = Document.load(written[0] / "mirrored.json").pages
    word = next(page.words)
    content = (written[0] / "mirrored.pdf").read_bytes()
    shown = Input(Source("pdf", content=content)).page(1)
    x, y = middle_of(word.text, content, shown.size)
    [again] = (each for each in read(shown).pages[0].words if each.text == word.text)
    assert again.box.left < x < again.box.right and again.box.top < y < again.box.bottom


def test_joining_keeps_the_looks_and_names_what_it_drops(tmp_path):
    pdf = pikepdf.open(FAULTS / "unclosed-q.pdf")
    layer = pdf.make_indirect(Dictionary(Type=Name.OCG, Name="draft"))
    pdf.Root.OCProperties = Dictionary(OCGs=[layer], D=Dictionary(OFF=[layer]))
    pdf.pages[0].Resources.Properties = Dictionary(Draft=layer)
    pdf.pages[0].contents_add(b" Q /OC /Draft BDC 0 0 1 1 re f EMC")
    pdf.save(tmp_path / "layered.pdf")
    names = "owner-password", "pdfa-1b", "signed", "tagged"
    inputs = [FAULTS.parent / "files/pdf-form.pdf", *(FAULTS / f"{name}.pdf" for name in names)]
    done = horof("read", *inputs, tmp_path / "layered.pdf", "--to", tmp_path / "all.pdf")
    joined = looks((tmp_path / "all.pdf").read_bytes())[0]
    assert set(joined) == {looks(p.read_bytes())[0][0] for p in [*inputs, tmp_path / "layered.pdf"]}
    for name, lost in zip(names, ["encryption", "PDF/A", "signature", "tags"], strict=True):
        assert any(
            f"{name}.pdf: a joined" in line and lost in line for line in done.err.split("\n")
        )


BRITTLE = """
from ocr_core import hookimpl

class Brittle:
    suffix = ".brittle"
    def write(self, document, stream, original):
        stream.write(b"half")
        assert "a.png" not in document.source

@hookimpl
def register_writers(register):
    register("brittle", Brittle)
"""


def test_a_failure_in_one_writer_costs_that_file_alone(tmp_path, heading):
    for name in "ab":
        heading[0].save(tmp_path / f"{name}.png")
    env = installed(tmp_path, "brittle", BRITTLE)
    flags = "-o", "out", "-f", "brittle", "-f", "pdf", "-f", "tsv"
    done = horof("read", "a.png", "b.png", *flags, cwd=tmp_path, env=env, code=5)
    assert "a.brittle: not written: the plugin brittle" in done.err
    files = {path.name for path in (tmp_path / "out").glob("[ab].*") if path.is_file()}
    assert files == {"a.txt", "a.pdf", "a.tsv", "b.txt", "b.brittle", "b.pdf", "b.tsv"}


@pytest.mark.parametrize("extract", [pdfium_words, poppler_words])
@pytest.mark.parametrize(
    ("name", "quarters"), [("river.jpg", 0), ("river.jpg", 1), ("columns.jpg", 2)]
)
def test_words_come_back_in_order(extract, name, quarters):
    Image.fromarray(np.rot90(grey(name), quarters)).save(stream := io.BytesIO(), "JPEG")
    document = read(stream.getvalue())
    content = searchable(document, stream.getvalue())
    assert extract(content) == document.text.split()
    scan = pikepdf.open(io.BytesIO(content))
    assert scan.pages[0].Resources.XObject.Scan.read_raw_bytes() == stream.getvalue()
