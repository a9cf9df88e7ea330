import csv
import io
import json
from dataclasses import replace

import pytest
from lxml import etree, html
from PIL import Image

from horof_review.corrections import corrected
from ocr_core import (
    Block,
    Box,
    Cell,
    Document,
    Input,
    InputError,
    Line,
    Page,
    Registry,
    Role,
    Source,
    Word,
    read,
)
from pdfs import pdfium_words
from support import SAMPLES, SHARED, horof, needs_shared, truth

FORMATS = ["txt", "html", "json", "hocr", "alto", "page", "tsv", "pdf", "overlay"]
HOSTILE = ["<b>&amp;", '"ক', "=SUM(A1)", "a\\(b", "]]>", "কৌতূহল"]


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("written")
    horof("read", SAMPLES / "river.jpg", "-o", folder, *(f"--format={name}" for name in FORMATS))
    return folder


@pytest.fixture(scope="module")
def words(written):
    return list(Document.load(written / "river.json").pages[0].words)


def bytes_of(name, document, original=None):
    original = original or Input(Source.file(SAMPLES / "words.png"))
    Registry.installed().build("writers", name).write(document, stream := io.BytesIO(), original)
    return stream.getvalue()


@pytest.fixture
def hostile():
    boxes = [((x, 10), (x + 150, 10), (x + 150, 60), (x, 60)) for x in range(0, 1200, 200)]
    line = Line(
        tuple(map(Word, HOSTILE, boxes, [0.5] * 6)), (*boxes[0][:1], *boxes[-1][1:3], boxes[0][3])
    )
    return Document((Page((Block((line,)),), 1240, 240),), 'a"<;\x01\udcff.png')


@pytest.fixture
def structured():
    """A block of each role; the table has a span each way and an empty cell."""

    def block(text, top, role, **facts):
        box = Box(10, top, 200, top + 20)
        line = Line((Word(text, box.corners, 0.5),), box.corners, ((10, top + 15), (200, top + 17)))
        return Block((line,) * bool(text), role, **facts)

    def cell(text, *place):
        top = 300 + 25 * place[0]
        return block(
            text, top, Role.CELL, cell=Cell(1, *place), outline=Box(5, top, 205, top + 25).corners
        )

    blocks = [
        block("", 0, Role.PICTURE, outline=Box(0, 0, 90, 9).corners),
        *(
            block(role, 20 * i, role, level=2 * (role == "heading"))
            for i, role in enumerate(Role, 1)
            if role not in ("cell", "picture")
        ),
        *(cell("ক", 0, 0, 2, 1), cell("<খ>", 0, 1, 1, 2), cell("", 1, 1), cell("গ", 1, 2)),
    ]
    page = Page((), 400, 400, unread=(Box(1, 2, 3, 4).corners,)).with_blocks(blocks)
    return Document((page,))


def test_structure_in_text_and_json(structured, tmp_path):
    assert structured.text.endswith("page-number\n\nক\t<খ>\n\t\tগ")
    assert all(block.lines for block in structured.pages[0].blocks)
    (tmp_path / "r.json").write_bytes(bytes_of("json", structured))
    assert Document.load(tmp_path / "r.json") == structured


def test_html_has_the_roles_that_a_person_chose(structured):
    [page] = structured.pages
    chosen = page.with_blocks(replace(block, fixed=True) for block in page.all_blocks)
    section = html.fromstring(bytes_of("html", Document((chosen,)))).body
    assert (
        " ".join(part.tag for part in section)
        == "div header header header figure p h2 ul p p p table"
    )
    assert [
        [(td.text_content() or None, td.get("rowspan"), td.get("colspan")) for td in row]
        for row in section.iter("tr")
    ] == [
        [("ক", "2", None), ("<খ>", None, "2")],
        [(None, None, None), ("গ", None, None)],
    ]


def test_structure_in_the_archive_formats(structured):
    blocks = structured.pages[0].all_blocks
    cells = [" ".join(map(str, block.cell[1:])) for block in blocks if block.cell]
    hocr, alto, page = (
        etree.fromstring(bytes_of(name, structured)) for name in ("hocr", "alto", "page")
    )

    titles = hocr.xpath("//@title")
    assert [t.split("x_role ")[1].split(";")[0] for t in titles if "x_role" in t] == [
        b.role for b in blocks
    ]
    assert [t.split("x_cell ")[1] for t in hocr.xpath("//*[@class='ocr_table']/*/@title")] == cells
    assert "baseline 0.0105 -5" in hocr.xpath("//*[@class='ocr_line']/@title")[0]

    assert alto.xpath("//@TAGREFS")[:4] == ["picture", "paragraph", "heading-2", "list-item"]
    assert alto.xpath("//*[@TYPE='table']/*/@TYPE") == [f"cell {cell}" for cell in cells]
    assert alto.xpath("//@BASELINE")[0] == "10,35 200,37"

    assert [
        " ".join(role.attrib.values()) for role in page.iterfind(".//{*}TableCellRole")
    ] == cells
    assert page.xpath("//@type")[1:5] == ["heading", "other", "caption", "footnote"]
    assert page.find(".//{*}Baseline").get("points") == "10,35 200,37"
    assert len(page.xpath("//@regionRef")) == len(blocks)


@pytest.mark.parametrize(("name", "parent"), [("alto", "PrintSpace"), ("page", "Page")])
def test_flat_xml_has_every_line_where_kraken_looks(structured, name, parent):
    tree = etree.fromstring(bytes_of(f"{name}:flat=true", structured))
    found = tree.findall(f".//{{*}}{parent}/*/{{*}}TextLine")
    assert len(found) == len(list(structured.pages[0].lines))


def test_corrections_keep_the_structure(structured):
    page = corrected(structured.pages[0], {0: "", 9: "", 11: "ঘ"})
    assert [block.role for block in page.all_blocks[:2]] == ["picture", "heading"]
    assert (page.tables[0].shape, page.tables[0].text) == ((2, 3), "\t<খ>\n\t\tঘ")
    assert all(line.baseline for line in page.lines)


def test_json_loads_back(written):
    assert Document.load(written / "river.json") == read(SAMPLES / "river.jpg")


def test_a_newer_result_is_refused(written, tmp_path):
    (tmp_path / "r.json").write_text(
        json.dumps(json.loads((written / "river.json").read_bytes()) | {"version": 2})
    )
    with pytest.raises(InputError, match="format 2 is newer"):
        Document.load(tmp_path / "r.json")


def test_reflow():
    paragraphs = horof("read", SAMPLES / "river.jpg", "--reflow").out.strip().split("\n\n")
    assert [len(p.split()) for p in paragraphs] == [
        len(p.split()) for p in truth("river.jpg").split("\n\n")
    ]
    assert not any("\n" in paragraph for paragraph in paragraphs)


def test_every_format_has_the_same_words_and_boxes(written, words):
    expected = [(word.text, *word.box) for word in words]
    spans = html.parse(str(written / "river.hocr")).xpath("//*[@class='ocrx_word']")
    assert [
        (s.text, *map(int, s.get("title").split(";")[0].split()[1:])) for s in spans
    ] == expected
    sized = [(word.text, *word.box[:2], word.box.width, word.box.height) for word in words]
    strings = etree.parse(written / "river.alto.xml").iterfind(".//{*}String")
    assert [
        (s.get("CONTENT"), *(int(s.get(k)) for k in ("HPOS", "VPOS", "WIDTH", "HEIGHT")))
        for s in strings
    ] == sized
    rows = csv.DictReader((written / "river.tsv").read_text("utf-8").splitlines(), delimiter="\t")
    assert [
        (r["text"], *(int(r[k]) for k in ("left", "top", "width", "height")))
        for r in rows
        if r["level"] == "5"
    ] == sized
    found = etree.parse(written / "river.page.xml").iterfind(".//{*}Word")
    assert [(w.findtext(".//{*}Unicode"), w[0].get("points")) for w in found] == [
        (word.text, " ".join(f"{x},{y}" for x, y in word.polygon)) for word in words
    ]
    assert Image.open(written / "river.overlay.png").size == Image.open(SAMPLES / "river.jpg").size


@needs_shared
@pytest.mark.parametrize(
    ("name", "schema"), [("alto", "alto-4-4.xsd"), ("page", "pagecontent-2019-07-15.xsd")]
)
def test_xml_validates(written, hostile, structured, name, schema):
    tree = etree.parse(SHARED / "data/schemas" / schema)
    for imported in tree.iterfind("{*}import"):
        imported.set("schemaLocation", str(SHARED / "data/schemas/xlink.xsd"))
    others = (
        hostile,
        structured,
        Document((Page((), 5, 5),)),
        Document((Page((), 0, 0, error="damaged"),)),
    )
    for content in (
        (written / f"river.{name}.xml").read_bytes(),
        *(bytes_of(name, d) for d in others),
        bytes_of(f"{name}:flat=true", structured),
    ):
        etree.XMLSchema(tree).assertValid(etree.fromstring(content))


def test_text_stays_text(hostile):
    assert html.fromstring(bytes_of("html", hostile)).body.text_content().split() == HOSTILE
    assert (
        "".join(etree.fromstring(bytes_of("hocr", hostile)).find("{*}body").itertext()).split()
        == HOSTILE
    )
    assert [
        s.get("CONTENT")
        for s in etree.fromstring(bytes_of("alto", hostile)).iterfind(".//{*}String")
    ] == HOSTILE
    assert (
        etree.fromstring(bytes_of("page", hostile)).findall(".//{*}Unicode")[-1].text.split()
        == HOSTILE
    )
    rows = list(csv.reader(bytes_of("tsv", hostile).decode().splitlines(), delimiter="\t"))
    assert [row[-1] for row in rows[-6:]] == [text.replace("=", "'=") for text in HOSTILE]
    assert pdfium_words(bytes_of("pdf", hostile)) == HOSTILE
    assert json.loads(bytes_of("json", hostile))["source"] == hostile.source
