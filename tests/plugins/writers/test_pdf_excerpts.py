"""A PDF of some pages holds nothing of the others, and still finds its own."""

import io
import re
from itertools import permutations

import pikepdf
import pypdfium2
import pytest
from pikepdf import Array, Dictionary, Name, OutlineItem

import pdfs
from ocr_core import Document, Page, Registry, Source, read, write
from ocr_core.inputs import Joined
from pdfs import all_bytes, looks, opened, saved
from support import ROOT, horof, needs_program

pytestmark = needs_program("pdftoppm")

LINKED = ROOT / "tests/faults/files/link-and-field-on-page-2.pdf"
NUMBERS = 1, 2, 3
LABELS = {1: "iv", 2: "v", 3: "A-1"}


def entangled(**saving):
    """Three pages that share all they can. Whatever belongs to page N says OfPageN."""
    pdf = pikepdf.new()
    new, root = pdf.make_indirect, pdf.Root
    sheets = [pdf.add_blank_page(page_size=(200, 200)).obj for _ in NUMBERS]
    font = new(Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica))
    shared = new(Dictionary(Font={"/F": font}, XObject={}, Pattern={}, Properties={}))
    group = new(Dictionary(T="person", Kids=[]))
    choice = new(Dictionary(T="choice", FT=Name.Btn, V=Name.OfPage2, Kids=[], Opt=[]))
    tags = new(Dictionary(Type=Name.StructTreeRoot, K=[]))
    root.AcroForm = Dictionary(Fields=[group, choice], CO=[], DA="/F 9 Tf", DR=shared)
    root.OCProperties = Dictionary(OCGs=[], D=Dictionary(Order=[]))
    root.StructTreeRoot, root.MarkInfo, names = tags, Dictionary(Marked=True), []

    def drawing(text, **entries):
        content = f"BT /F 9 Tf 5 5 Td ({text}) Tj ET".encode()
        return pdf.make_stream(content, BBox=[0, 0, 90, 20], **entries)

    for n, sheet in zip(NUMBERS, sheets, strict=True):
        own, on = f"OfPage{n}", {"Rect": [0, 50, 90, 70], "P": sheet}
        shared.XObject[f"/In{n}"] = drawing(own, Subtype=Name.Form, Resources=shared)
        outer = pdf.make_stream(f"/In{n} Do".encode(), Subtype=Name.Form, BBox=[0, 0, 99, 99])
        shared.XObject[f"/Out{n}"] = outer
        tiling = {"PatternType": 1, "PaintType": 1, "TilingType": 1, "XStep": 90, "YStep": 20}
        shared.Pattern[f"/P{n}"] = drawing(own, Resources=shared, **tiling)
        shared.Properties[f"/L{n}"] = layer = new(Dictionary(Type=Name.OCG, Name=own))
        root.OCProperties.OCGs.append(layer)
        root.OCProperties.D.Order.append(layer)
        shown = f"/OC /L{n} BDC /Out{n} Do EMC /Pattern cs /P{n} scn 0 100 200 100 re f"
        sheet.Resources, sheet.Contents = shared, pdf.make_stream(shown.encode())
        look = Dictionary(N=drawing(own, Subtype=Name.Form, Resources=shared))
        widget = {"Subtype": Name.Widget, **on}
        field = new(Dictionary(FT=Name.Tx, T=own, V=own, Parent=group, AP=look, **widget))
        button = new(Dictionary(Parent=choice, AS=Name.OfPage2 if n == 2 else Name.Off, **widget))
        group.Kids.append(field)
        root.AcroForm.CO.append(field)
        choice.Kids.append(button)
        choice.Opt.append(own)
        tags.K.append(tag := new(Dictionary(Type=Name.StructElem, P=tags, Pg=sheet, Alt=own)))
        link = {"Subtype": Name.Link, "Border": [0, 0, 0], **on}
        by_name = [Dictionary(Dest=f"OfPage{to}", **link) for to in NUMBERS]
        acting = [
            Dictionary(A=Dictionary(S=Name.GoTo, D=[to, Name.Fit], SD=[tag]), **link)
            for to in sheets
        ]
        sheet.Annots = Array([field, button, *map(new, by_name + acting)])
        sheet.PieceInfo = Dictionary(Editor=Dictionary(Private="OfPage1 OfPage2 OfPage3"))
        names += own, [sheet, Name.Fit]
    root.Names = Dictionary(Dests=Dictionary(Names=names))
    root.OpenAction = [sheets[1], Name.Fit]
    root.AcroForm.XFA = pdf.make_stream(b"OfPage1 OfPage2 OfPage3")
    root.PageLabels = Dictionary(
        Nums=[0, Dictionary(S=Name.r, St=4), 2, Dictionary(S=Name.D, P="A-")]
    )
    pdf.attachments["source"] = b"OfPage1 OfPage2 OfPage3"
    with pdf.open_outline() as outline:
        first, second, third = (
            OutlineItem(f"OfPage{n}", pikepdf.String(f"OfPage{n}")) for n in NUMBERS
        )
        first.children.append(second)
        outline.root.extend([first, third])
    return saved(pdf, **saving)


def written(places):
    pages = tuple(Page((), 200, 200, number) for number in range(1, len(places) + 1))
    original = Joined("joined", places, registry := Registry.installed())
    registry.build("writers", "pdf").write(Document(pages), stream := io.BytesIO(), original)
    return stream.getvalue()


def link_targets(content, index):
    with opened(content) as pdf:
        links = [each for each in pdf.pages[index].Annots if each.Subtype == Name.Link]
        ends = (each.get("/Dest") or each.get("/A", {}).get("/D") for each in links)
        return [None if end is None else pikepdf.Page(end[0]).index for end in ends]


@pytest.mark.parametrize("is_joined", [False, True])
@pytest.mark.parametrize("numbers", [(1,), (2,), (3,), *permutations(NUMBERS, 2), (3, 1, 2)])
def test_the_pages_asked_for_and_nothing_of_the_others(numbers, is_joined, caplog):
    source = Source("a.pdf", content=entangled())
    before = [(Source("b.pdf", content=pdfs.with_old_words([])), 1)] * is_joined
    result = written(before + [(source, number) for number in numbers])
    assert set(map(int, re.findall(rb"OfPage(\d)", all_bytes(result)))) == set(numbers)
    assert looks(result)[0][is_joined:] == [looks(source.content)[0][n - 1] for n in numbers]
    places = {number: index for index, number in enumerate(numbers, is_joined)}
    assert link_targets(result, -1) == [places.get(number) for number in NUMBERS] * 2
    assert ("links to pages" in caplog.text) == (len(numbers) < 3)
    assert "attachments" in caplog.text and "tags" in caplog.text
    shown = pypdfium2.PdfDocument(result)
    labels = [shown.get_page_label(index) for index in range(len(shown))]
    assert labels == ["1"] * is_joined + [LABELS[number] for number in numbers]
    marks = {mark.get_title(): mark.get_dest().get_index() for mark in shown.get_toc()}
    assert marks == {f"OfPage{number}": index for number, index in places.items()}


def test_an_excerpt_keeps_its_encryption_and_permissions():
    content = entangled(
        encryption=pikepdf.Encryption(owner="x", allow=pikepdf.Permissions(extract=False))
    )
    result = written([(Source("a.pdf", content=content), 2)])
    assert pdfs.claims_in(result) == {"encryption": pdfs.claims_in(content)["encryption"]}
    assert b"OfPage1" not in all_bytes(result)


def test_a_page_may_be_given_twice():
    source = Source("a.pdf", content=entangled())
    assert looks(written([(source, 2)] * 2))[0] == [looks(source.content)[0][1]] * 2


def test_a_page_that_could_not_be_read_is_still_there():
    source, registry = Source("a.pdf", content=entangled()), Registry.installed()
    original = Joined(
        "joined", [(source, 1), (Source("b.pdf", content=source.content), 2)], registry
    )
    document = Document((Page((), 200, 200), Page((), 0, 0, 2, error="too large")))
    registry.build("writers", "pdf").write(document, stream := io.BytesIO(), original)
    assert looks(stream.getvalue())[0] == looks(source.content)[0][:2]


def test_from_the_command_and_from_python(tmp_path, heading_file):
    write(read(LINKED, pages=[1]), tmp_path / "python.pdf")
    horof("read", LINKED, "--pages", "1", "--to", tmp_path / "one.pdf")
    horof("read", heading_file, LINKED, "--pages", "1", "--to", tmp_path / "two.pdf")
    for name, length in ("python", 1), ("one", 1), ("two", 2):
        content = (tmp_path / f"{name}.pdf").read_bytes()
        assert b"SECRET" not in all_bytes(content)
        assert all_bytes(content).count(b"/Subtype /Image") == len(looks(content)[0]) == length
        assert pdfs.pdfium_words(content)
