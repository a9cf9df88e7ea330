"""Each format says how words look, and keeps a formula's value."""

import io
import unicodedata
from dataclasses import replace

import docx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree, html

from lost_words import FORMATS, W, body_and_margins, rendered
from ocr_core import Document, Word
from typeset import block, cell, document, written

LOOKS = "bold", "italic", "underlined", "struck"


def sentence(**about):
    """Its second word has these."""
    own = block(f"তিনি {about.pop('text', 'কখনো')} আসেন না।", 200)
    first, second, *rest = own.lines[0].words
    line = replace(own.lines[0], words=(first, replace(second, **about), *rest))
    return document([replace(own, lines=(line,))])


def word_xml(book):
    return docx.Document(io.BytesIO(written(book, "docx"))).element


@pytest.mark.parametrize(
    ("look", "tags"), list(zip(LOOKS, ["b bCs", "i iCs", "u", "strike"], strict=True))
)
def test_word_has_the_look_for_bangla_too(look, tags):
    [properties] = word_xml(sentence(**{look: True})).iter(f"{W}rPr")
    assert " ".join(etree.QName(each).localname for each in properties) == tags
    assert properties.getnext().text == "কখনো"


SPELLINGS = {
    "html": (html.fromstring, "//{}/text()", "b i u s"),
    "md": (rendered, "//{}/text()", "strong em u s"),
    "hocr": (html.fromstring, "//span[not(text())]/{}/text()", "strong em u s"),
    "alto": (etree.fromstring, "//*[@STYLE='{}']/@CONTENT", "bold italics underline strikethrough"),
    "page": (etree.fromstring, "//*[@{}]/../*/*/text()", "bold italic underlined strikethrough"),
}


@pytest.mark.parametrize("place", range(4))
@pytest.mark.parametrize("format", SPELLINGS)
def test_the_other_formats_have_it(format, place):
    parse, path, names = SPELLINGS[format]
    tree = parse(written(sentence(**{LOOKS[place]: True}), format))
    found = [tree.xpath(path.format(name)) for name in names.split()]
    assert found == [["কখনো"] * (index == place) for index in range(4)]


def test_json_keeps_all_that_was_seen():
    book = sentence(text="a2/b1", raised=(1,), lowered=(4,), fraction=(0, 2, 5), bold=True, size=21)
    assert Document.from_json(written(book, "json"), "") == book


def test_exponents_and_subscripts():
    book = sentence(text="H2O×1024", lowered=(1,), raised=(6, 7))
    for format in "txt", "txt:clean=true":
        assert written(book, format).decode() == "তিনি H₂O×10²⁴ আসেন না।\n"
    for tree in html.fromstring(written(book, "html")), rendered(written(book, "md")):
        assert [(each.tag, each.text) for each in tree.iter("sub", "sup")] == [
            ("sub", "2"),
            ("sup", "24"),
        ]
    shifted = word_xml(book).iter(f"{W}vertAlign")
    assert [(each.get(f"{W}val"), each.getparent().getnext().text) for each in shifted] == [
        ("subscript", "2"),
        ("superscript", "24"),
    ]


def test_a_stacked_fraction():
    book = sentence(text="(a+b)/2", fraction=(0, 5, 7))
    assert "(a+b)/2" in written(book, "txt:clean=true").decode()
    assert r"$\frac{a+b}{2}$" in written(book, "md").decode()
    terms = html.fromstring(written(book, "html")).find(".//mfrac")
    assert [each.text_content() for each in terms] == ["a+b", "2"]
    [equation] = word_xml(book).iter("{*}f")
    assert ["".join(t.text for t in term.iter("{*}t")) for term in equation] == ["a+b", "2"]


@given(st.data(), st.text("12১২xy", min_size=2, max_size=5))
def test_no_two_formulas_have_the_same_plain_text(data, text):
    def spelt():
        shifts = [0, *(data.draw(st.sampled_from([0, 1, -1])) for _ in text[1:])]
        raised, lowered = (tuple(i for i, s in enumerate(shifts) if s == way) for way in (1, -1))
        return shifts, Word(text, (), 1, raised=raised, lowered=lowered).linear

    one, other = spelt(), spelt()
    assert (one[0] == other[0]) == (one[1] == other[1])


@pytest.mark.parametrize("format", ["txt", *FORMATS])
def test_a_visarga_that_stands_alone_gets_no_dotted_circle(format):
    book = document([block("ঃ ঢাকা", 200), cell("নাম", 0, 0), cell("ঃ রহিম", 0, 1)])
    text = body_and_margins(written(book, format), format)[0]
    marks = [i for i, each in enumerate(text) if each in "ঃ:"]
    assert len(marks) == 2
    assert all(unicodedata.category(text[i]) == "Po" or text[i - 1] == "\u00a0" for i in marks)
