"""Each word's language, from the script that read it to every format."""

import io
import json
import re
import zipfile
from dataclasses import replace

import pikepdf
import pytest
from lxml import etree, html

from horof_bangla.script import ASSAMESE, BANGLA
from horof_review.corrections import corrected_line
from ocr_core import Document
from ocr_core.document.languages import with_languages
from ocr_core.scripts import language_of
from support import SAMPLES, horof
from typeset import block, document, line, written

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
TEXT = "আমাদের ছোট নদীর ধারে the old river 12 ১২ বছরের பழைய ஆறு ।"
TAGS = ["bn-BD"] * 4 + ["en"] * 4 + ["bn-BD"] * 2 + ["ta-IN"] * 3
MIXED = document([block(TEXT, 200)])  # as in an old result, its words have no language


def member(result, format, name):
    return zipfile.ZipFile(io.BytesIO(written(result, format))).read(name)


def test_reading_gives_each_word_its_language():
    for name, tag in ("assamese-print", "as-IN"), ("bangla-print", "bn-BD"):
        read = horof("read", SAMPLES / "words.png", "-r", name, "-f", "json").out
        [page] = Document.from_json(read.encode(), "").pages
        assert {(word.recognizer, word.language) for word in page.words} == {(name, tag)}
        assert not page.hyphenation


def test_numbers_and_signs_follow_their_line_or_their_page():
    [page] = document([block("1. নদীর ধারে ধারে - Café 12 ১২\n1971", 200)]).pages
    page = with_languages(page, lambda word: language_of(word.text, ASSAMESE))
    assert [word.language for word in page.words] == ["as-IN"] * 5 + ["en"] * 2 + ["as-IN"] * 2


@pytest.mark.parametrize(
    ("format", "path"),
    [
        ("hocr", "//*[@class='ocrx_word']/@lang"),
        ("alto", "//*[@CONTENT]/@LANG"),
        ("page", "//@language"),
    ],
)
def test_xml_has_each_words_language(format, path):
    names = {"bn-BD": "Bengali", "en": "English", "ta-IN": "Tamil"} if format == "page" else {}
    assert etree.fromstring(written(MIXED, format)).xpath(path) == [names.get(t, t) for t in TAGS]


def test_pdf_has_each_words_language():
    with pikepdf.open(io.BytesIO(written(MIXED, "pdf:text_only=true"))) as pdf:
        tags, open_marks = [], []
        for operands, operator in pikepdf.parse_content_stream(pdf.pages[0]):
            if str(operator) == "BDC":
                open_marks.append(str(operands[1].Lang))
            elif str(operator) == "EMC":
                open_marks.pop()
            elif str(operator) == "Tj":
                tags += open_marks
        assert (tags, open_marks, pdf.Root.Lang) == (TAGS, [], "bn-BD")


def test_html_and_epub_tag_whole_stretches():
    for content in written(MIXED, "html"), member(MIXED, "epub", "text-1.xhtml"):
        tree = html.fromstring(content, parser=html.HTMLParser(encoding="utf-8"))
        spans = [(each.get("lang"), each.text) for each in tree.xpath("//span[@lang]")]
        assert spans == [("en", "the old river 12"), ("ta-IN", "பழைய ஆறு ।")]
        assert (tree.get("lang"), tree.xpath("string(//p)")) == ("bn-BD", TEXT)


def test_an_epub_has_the_font_of_each_script_with_its_licence():
    book = zipfile.ZipFile(io.BytesIO(written(MIXED, "epub")))
    fonts = re.findall(r"url\((.*?)\)", book.read("style.css").decode())
    assert len(fonts) == 2
    assert book.read(fonts[0]) == BANGLA.font.read_bytes()
    assert b"Noto Sans Tamil" in book.read(fonts[1].replace(".ttf", "-licence.txt"))


def test_word_tags_only_a_third_language():
    [usual] = etree.fromstring(member(MIXED, "docx", "word/styles.xml")).iter(f"{W}lang")
    assert (usual.get(f"{W}val"), usual.get(f"{W}bidi")) == ("en-US", "bn-BD")
    runs = etree.fromstring(member(MIXED, "docx", "word/document.xml")).iter(f"{W}r")
    tags = [[dict(each.attrib) for each in run.iter(f"{W}lang")] for run in runs]
    assert tags == [[], [{f"{W}bidi": "ta-IN"}]]


@pytest.mark.parametrize(
    ("text", "recognizer", "tag"),
    [
        ("অসমৰ নদীবোৰ", "bangla-print", "as-IN"),
        ("অসম", "assamese-print", "as-IN"),
        ("আমার নদী", "mine", "bn-BD"),
        ("ಕನ್ನಡ ನಾಡು", "", "kn-IN"),
        ("हमारी नदी", "hindi-print", "hi-IN"),
        ("an English page ১", "bangla-print", "en"),
        ("12 34", "bangla-print", "und"),
    ],
)
def test_a_result_without_languages_gets_one_from_its_letters(text, recognizer, tag):
    result = replace(document([block(text, 200)]), recognizer=recognizer)
    assert f'<html lang="{tag}">'.encode() in written(result, "html")


def test_a_malformed_tag_reaches_no_file():
    stored = json.loads(written(document([block("নদী", 200)]), "json"))
    stored["pages"][0]["blocks"][0]["lines"][0]["words"][0]["language"] = '"><b>)'
    result = Document.from_json(json.dumps(stored).encode(), "")
    assert b'<html lang="bn-BD">' in written(result, "html")


@pytest.mark.parametrize(
    ("text", "tags"),
    [
        ("অসমে নদী", "as-IN as-IN"),
        ("অ স ম নদী", "as-IN as-IN as-IN as-IN"),
        ("এই অসম নদী 12", "as-IN as-IN as-IN as-IN"),
        ("Assam নদী", "en as-IN"),
    ],
)
def test_a_correction_keeps_recognizer_and_language(text, tags):
    read = line("অসম নদী", 200)
    words = (replace(word, recognizer="assamese-print", language="as-IN") for word in read.words)
    words = corrected_line(replace(read, words=tuple(words)), text).words
    assert [(w.recognizer, w.language) for w in words] == [
        ("assamese-print", t) for t in tags.split()
    ]
