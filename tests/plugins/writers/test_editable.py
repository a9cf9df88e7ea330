import base64
import io
import os
import re
import shutil
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote_to_bytes

import docx
import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree, html
from PIL import Image

from lost_words import W, body_and_margins, rendered
from ocr_core import Block, Box, Role, write
from support import SAMPLES, needs_program
from typeset import block, cell, document, prose, written

EPUBCHECK = Path("/usr/share/java/epubcheck.jar")
TEXT = "নদীর ধারে ছোট একটি গ্রাম↑১ আছে যার\nমানুষ সকালে মাঠে যায় আর সন্ধ্যায়\nঘরে ফিরে গল্প করে আর গান\nগায়।"
PICTURE = Box(100, 800, 400, 1000)
BOOK = document(
    [
        block("নদীর কথা", 100, Role.HEADING, size=40),
        prose(TEXT, 200),
        block("• প্রথম", 400, Role.LIST_ITEM),
        block("২) দ্বিতীয়", 440, Role.LIST_ITEM, confidence=0.4),
        *(cell("জেলা", 0, 0, 2, 1), cell("টাকা", 0, 1, 1, 2), cell("=১+২", 1, 1), cell("007", 1, 2)),
        Block((), Role.PICTURE, outline=PICTURE.corners),
        block("১ খুলনা জেলায়।", 1250, Role.FOOTNOTE, size=16),
    ]
)


def member(content, name):
    return etree.fromstring(zipfile.ZipFile(io.BytesIO(content)).read(name))


def epub_body(content):
    return member(content, "text-1.xhtml").find("{*}body")


def test_word_has_styles_merged_cells_a_footnote_and_the_picture():
    content = written(BOOK, "docx")
    file = docx.Document(io.BytesIO(content))
    assert [(p.style.name, p.text[:10]) for p in file.paragraphs if p.text] == [
        ("Heading 1", "নদীর কথা"),
        ("Body Text", "নদীর ধারে "),
        ("List Bullet", "প্রথম"),
        ("List", "২) দ্বিতীয"),
    ]
    assert [[c.text for c in row.cells] for row in file.tables[0].rows] == [
        ["জেলা", "টাকা", "টাকা"],
        ["জেলা", "=১+২", "007"],
    ]
    key = file.element.find(f".//{W}footnoteReference").get(f"{W}id")
    note = member(content, "word/footnotes.xml").find(f"{W}footnote[@{W}id='{key}']")
    assert "".join(note.itertext()) == "১ খুলনা জেলায়।"
    [part] = file.part.package.image_parts
    page, cut = BOOK.pages[0], Image.open(io.BytesIO(part.blob))
    scan = Image.open(SAMPLES / "river.jpg").resize((page.width, page.height)).crop(PICTURE)
    assert abs(np.asarray(cut.convert("L"), float) - np.asarray(scan.convert("L"))).mean() < 3


def test_word_sets_bangla_from_its_complex_script_properties():
    styles = member(written(BOOK, "docx:font=Kalpurush,size=14"), "word/styles.xml")
    normal, heading = (styles.find(f"{W}style[@{W}styleId='{n}']") for n in ("Normal", "Heading1"))
    for style, half_points in (normal, "28"), (heading, "56"):
        assert style.find(f".//{W}rFonts").get(f"{W}cs") == "Kalpurush"
        assert style.find(f".//{W}szCs").get(f"{W}val") == half_points
    assert heading.find(f".//{W}bCs").get(f"{W}val", "1") == "1"
    assert {each.get(f"{W}bidi") for each in styles.iter(f"{W}lang")} == {"bn-BD"}


def test_doubtful_words_are_highlighted_on_request():
    def marked(format):
        paragraphs = docx.Document(io.BytesIO(written(BOOK, format))).paragraphs
        return [run.text for p in paragraphs for run in p.runs if run.font.highlight_color]

    assert (marked("docx"), marked("docx:doubt=0.8")) == ([], ["২)", "দ্বিতীয়"])


@pytest.mark.parametrize(
    ("format", "parse"),
    [
        ("html", lambda content: html.fromstring(content).body),
        ("md", rendered),
        ("epub", epub_body),
    ],
)
def test_the_web_formats_have_the_same_parts(format, parse):
    body = parse(written(BOOK, format))

    def texts(tag):
        return ["".join(each.itertext()).strip() for each in body.iter(f"{{*}}{tag}")]

    assert texts("h1") == ["নদীর কথা"]
    assert texts("li")[:2] == ["প্রথম", "২) দ্বিতীয়"]
    assert texts("td") == ["জেলা", "টাকা", "=১+২", "007"]
    assert (body.xpath(".//@rowspan"), body.xpath(".//@colspan")) == (["2"], ["2"])
    assert len(body.xpath(".//@src")) == 1
    [note] = body.xpath(f".//*[@id='{body.find('.//{*}sup/{*}a').get('href')[1:]}']")
    assert "খুলনা জেলায়।" in "".join(note.itertext())


def test_page_breaks_lead_back_to_the_scan():
    two = document([block("এক।", 200)], [block("দুই।", 200)])
    places = ["book.pdf, page 1", "book.pdf, page 2"]
    assert (
        html.fromstring(written(two, "html")).xpath("//*[@role='doc-pagebreak']/@title") == places
    )
    assert [c.text.strip() for c in rendered(written(two, "md")).xpath("//comment()")] == places


def test_markdown_keeps_its_pictures_beside_it(tmp_path):
    write(BOOK, tmp_path / "my book.md", original=SAMPLES / "river.jpg")
    [address] = rendered((tmp_path / "my book.md").read_bytes()).xpath("//@src")
    assert Image.open(tmp_path / address.replace("%20", " ")).size == (300, 200)


def test_an_epub_has_contents_and_a_font():
    content = written(BOOK, "epub:title=নদী")
    archive, package = zipfile.ZipFile(io.BytesIO(content)), member(content, "book.opf")
    assert [a.text for a in member(content, "nav.xhtml").find(".//{*}nav").iter("{*}a")] == [
        "নদীর কথা"
    ]
    assert (package.findtext(".//{*}title"), package.findtext(".//{*}language")) == ("নদী", "bn-BD")
    [font] = package.xpath("//*[@media-type='font/ttf']/@href")
    assert "Bengali".encode("utf-16-be") in archive.read(font)
    assert font.encode() in archive.read("style.css")


@pytest.mark.skipif(not (EPUBCHECK.exists() and shutil.which("java")), reason="needs epubcheck")
def test_epubcheck_has_nothing_to_say(tmp_path):
    (tmp_path / "b.epub").write_bytes(written(BOOK, "epub"))
    command = ["java", "-jar", EPUBCHECK, "--failonwarnings", tmp_path / "b.epub"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@needs_program("soffice")
def test_libreoffice_opens_the_word_file(tmp_path):
    (tmp_path / "b.docx").write_bytes(written(BOOK, "docx"))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "fodt", "b.docx"]
    subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
    tree = etree.parse(tmp_path / "b.fodt")
    assert "".join(tree.find(".//{*}h").itertext()).strip() == "নদীর কথা"
    assert "খুলনা জেলায়।" in "".join(tree.find(".//{*}note-body").itertext())


def test_a_cell_of_a_workbook_is_text_as_printed():
    [sheet] = openpyxl.load_workbook(io.BytesIO(content := written(BOOK, "xlsx")))
    cells = [c for row in sheet.iter_rows() for c in row if c.value]
    assert [(c.value, c.data_type) for c in cells] == [
        (t, "s") for t in ("জেলা", "টাকা", "=১+২", "007")
    ]
    assert sorted(map(str, sheet.merged_cells.ranges)) == ["A1:A2", "B1:C1"]
    beside = "".join(member(content, "xl/drawings/drawing1.xml").itertext())
    assert all(text in beside for text in ("নদীর কথা", "২) দ্বিতীয়", "১ খুলনা জেলায়।"))


def test_a_workbook_without_tables_has_the_text():
    [sheet] = openpyxl.load_workbook(io.BytesIO(written(document([block("=এক", 200)]), "xlsx")))
    assert (sheet["A1"].value, sheet["A1"].data_type) == ("=এক", "s")


def test_a_raised_digit_never_joins_a_number():
    table = document([cell("৪৫↑১", 0, 0), cell("গ্রাম↑২", 0, 1)])
    assert written(table, "txt:clean=true").decode() == "৪৫^১\tগ্রাম২\n"


def test_an_epub_on_a_pipe_starts_with_a_plain_mimetype():
    class Pipe(io.BytesIO):
        def seek(self, *_):
            raise OSError

    write(BOOK, pipe := Pipe(), "epub", original=SAMPLES / "river.jpg")
    first = zipfile.ZipFile(io.BytesIO(pipe.getvalue())).infolist()[0]
    assert (first.filename, first.flag_bits & 8) == ("mimetype", 0)


@pytest.mark.skipif(sys.platform != "linux", reason="others have no such names")
def test_markdown_may_have_a_name_that_is_not_utf8(tmp_path):
    write(BOOK, path := tmp_path / os.fsdecode(b"caf\xe9.md"), original=SAMPLES / "river.jpg")
    [address] = re.findall(r"!\[\]\((.*)\)", path.read_text())
    assert (tmp_path / os.fsdecode(unquote_to_bytes(address))).is_file()


@pytest.mark.parametrize("format", ["docx", "html", "md", "epub"])
def test_a_gap_has_its_picture(format):
    book = document([block("নদীর কথা", 200)])
    page = replace(book.pages[0], unread=(Box(100, 400, 700, 430).corners,))
    content = written(replace(book, pages=(page,)), format)
    assert "[unread]" in body_and_margins(content, format)[0]
    if format in ("docx", "epub"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        [picture] = [archive.read(n) for n in archive.namelist() if "picture" in n]
    else:
        picture = base64.b64decode(re.search(rb"base64,([\w+/=]+)", content)[1])
    assert Image.open(io.BytesIO(picture)).size == (600, 30)


def test_a_page_that_failed_leaves_a_notice():
    one = document([])
    failed = replace(one, pages=(replace(one.pages[0], error="damaged"),))
    for format in "html", "md", "txt:clean=true":
        assert "page 1 could not be read" in written(failed, format).decode()


SIGNS = [
    *"#*_`[]()<>&|~$!\\-+=:.\"'@1কি",
    "1.",
    "2)",
    "---",
    "<b>",
    "&amp;",
    "[^1]",
    "www.a.org",
    "```",
]
PHRASES = st.lists(
    st.lists(st.sampled_from(SIGNS), min_size=1, max_size=3).map("".join), min_size=1, max_size=3
)


@given(
    st.lists(PHRASES.map(" ".join), min_size=1, max_size=2),
    st.sampled_from(["paragraph", "heading", "cell"]),
)
def test_text_stays_text(rows, role):
    if role == "cell":
        blocks = [cell(row, index, 0) for index, row in enumerate(rows)]
    else:
        blocks = [block("\n".join(f"{row} ক" for row in rows), 200, Role(role))]
    result = document(blocks)
    expected = "".join(result.text.split())
    for body in html.fromstring(written(result, "html")).body, rendered(written(result, "md")):
        etree.strip_elements(body, etree.Comment, with_tail=False)
        assert "".join(body.text_content().split()) == expected
        tags = {each.tag for each in body.iterdescendants() if each.keys() != ["lang"]}
        assert tags <= {"div", "p", "br", "h1", "table", "thead", "tbody", "tr", "td", "th"}


def test_a_picture_is_cut_from_a_pdf_where_it_was_read(tmp_path):
    scan = Image.open(SAMPLES / "river.jpg").convert("RGB").resize((1000, 1400))
    scan.save(tmp_path / "scan.pdf", resolution=150, quality=95)
    content = written(BOOK, "docx", original=tmp_path / "scan.pdf")
    [part] = docx.Document(io.BytesIO(content)).part.package.image_parts
    cut = np.asarray(Image.open(io.BytesIO(part.blob)).convert("L"), float)
    assert abs(cut - np.asarray(scan.crop(PICTURE).convert("L"))).mean() < 3
