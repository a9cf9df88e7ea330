import io
import shutil

import docx
import pypdfium2
import pytest
from lxml import etree
from PIL import Image

import ocr_core
from ocr_core import Document, UsageError
from support import SAMPLES, grey, horof

CROPS = {
    "বারো মাসের গ্রাম": ("columns.jpg", slice(30, 180), slice(300, 940)),
    "The library opens at 9 every morning.": ("columns.jpg", slice(760, 830), slice(350, 900)),
}
FIRST, SECOND = CROPS


@pytest.fixture
def photos(tmp_path):
    """In natural order, the heading comes first."""
    (folder := tmp_path / "photos").mkdir()
    for name, (sample, *crop) in zip(["p2.png", "p10.png"], CROPS.values(), strict=True):
        Image.fromarray(grey(sample)[tuple(crop)]).save(folder / name)
    return folder


@pytest.fixture
def book(photos):
    first, second = (Image.open(photos / name) for name in ("p2.png", "p10.png"))
    first.save(path := photos.parent / "scan.pdf", save_all=True, append_images=[second, first])
    return path


def paragraphs(path):
    return [paragraph.text for paragraph in docx.Document(path).paragraphs]


def test_photos_become_one_file_of_any_format_and_are_read_once(photos, tmp_path):
    inputs = photos / "p10.png", photos / "p2.png"
    horof("read", *inputs, "--to", tmp_path / "book.docx")
    assert paragraphs(tmp_path / "book.docx") == [FIRST, SECOND]
    suffixes = ["txt", "md", "html", "epub", "xlsx", "json", "pdf", "hocr", "tsv", "alto.xml"]
    done = horof("read", *inputs, *(f"--to={tmp_path}/book.{suffix}" for suffix in suffixes))
    assert "2 of 2 pages were read before" in done.err
    assert all((tmp_path / f"book.{suffix}").stat().st_size for suffix in suffixes)
    assert (tmp_path / "book.txt").read_text("utf-8") == f"{FIRST}\n\f{SECOND}\n"
    pages = Document.load(tmp_path / "book.json").pages
    assert [(p.number, p.origin) for p in pages] == [
        (1, (str(inputs[1]), 1)),
        (2, (str(inputs[0]), 1)),
    ]
    sheets = pypdfium2.PdfDocument(tmp_path / "book.pdf")
    assert [sheet.get_textpage().get_text_range() for sheet in sheets] == [FIRST, SECOND]


def test_a_scan_becomes_a_word_file_with_its_structure(tmp_path):
    horof("read", SAMPLES / "report.jpg", "--to", tmp_path / "report.docx")
    file = docx.Document(tmp_path / "report.docx")
    assert [(p.style.name, p.text) for p in file.paragraphs[2:] if "Heading" in p.style.name] == [
        ("Heading 1", "নদীর ধারের পাঠাগার"),
        ("Heading 2", "বইয়ের হিসাব"),
    ]
    rows = [[cell.text for cell in row.cells] for row in file.tables[0].rows]
    assert rows[1] == ["বিজ্ঞান", "৯২০", "১৪৫"] and rows[-1] == ["সব মিলিয়ে ৩৬৮০টি"] * 3
    # The note's mark isn't raised, and on one page nothing recurs: all stays where it is printed.
    assert not file.element.xpath("//w:footnoteReference")
    texts = paragraphs(tmp_path / "report.docx")
    assert texts[:2] == ["গ্রামের কথা", "৪৭"] and texts[-1].startswith("(১) তখন")


def test_chosen_pages_of_a_pdf_join_an_image(book, photos, tmp_path):
    horof("read", book, "--pages", "2-3", "--to", tmp_path / "part.txt", "--clean")
    assert (tmp_path / "part.txt").read_text("utf-8") == f"{SECOND}\n\n{FIRST}\n"
    horof("read", book, photos / "p10.png", "--to", tmp_path / "all.pdf")
    texts = [s.get_textpage().get_text_range() for s in pypdfium2.PdfDocument(tmp_path / "all.pdf")]
    assert texts == [SECOND, FIRST, SECOND, FIRST]


def test_a_damaged_input_keeps_its_place(photos, tmp_path):
    (photos / "p5.png").write_bytes((photos / "p2.png").read_bytes()[:60])
    done = horof("read", photos, "--to", tmp_path / "book.docx", code=7)
    assert "p5.png" in done.err
    assert paragraphs(tmp_path / "book.docx") == [
        FIRST,
        "[p5.png, page 1 could not be read]",
        SECOND,
    ]


def test_mistakes_are_refused_before_the_work(book, tmp_path):
    before = book.read_bytes()
    assert "overwrite an input" in horof("read", book, "--to", book, code=2).err
    assert "give -f" in horof("read", book, "--to", tmp_path / "book.odd", code=2).err
    assert "either" in horof("read", book, "--to", "a.txt", "-o", "out", code=2, cwd=tmp_path).err
    assert book.read_bytes() == before


def test_a_folder_with_a_files_name_gets_a_hint(photos, tmp_path):
    done = horof("read", photos / "p2.png", "-o", tmp_path / "book.docx")
    assert "--to" in done.err and (tmp_path / "book.docx/p2.txt").exists()


@pytest.mark.parametrize("format", ["page", "alto:one_page=true"])
def test_xml_names_an_image_that_can_be_found_from_it(book, photos, tmp_path, format):
    horof("read", book, photos / "p2.png", "-o", tmp_path / "out", "-f", format)
    files = sorted((tmp_path / "out").glob("*.xml"))
    assert len(files) == 4
    for path in files:
        tree = etree.parse(path)
        [name] = tree.xpath("//@imageFilename | //*[local-name()='fileName']/text()")
        size = tree.xpath("//*[local-name()='Page']/@*[name()='imageWidth' or name()='WIDTH']")
        assert [str(Image.open(path.parent / name).width)] == size
        assert tree.xpath("//@BASELINE | //*[local-name()='Baseline']")


def test_python_reads_many_with_progress(book, photos):
    told = []
    (photos / "p3.png").write_bytes(b"no image")
    documents = list(ocr_core.read_many([book, photos], jobs=2, progress=lambda *n: told.append(n)))
    texts = [[page.text or bool(page.error) for page in each.pages] for each in documents]
    assert texts == [[FIRST, SECOND, FIRST], [FIRST], [True], [SECOND]]
    assert told == [(done, 5) for done in range(1, 6)]


def test_python_converts_and_writes(photos, tmp_path):
    assert ocr_core.convert(photos, tmp_path / "book.json") == []
    result = Document.load(tmp_path / "book.json")
    ocr_core.write(result, tmp_path / "book.pdf")
    assert len(pypdfium2.PdfDocument(tmp_path / "book.pdf")) == 2
    shutil.rmtree(photos)
    ocr_core.write(result, stream := io.BytesIO(), "docx")
    assert paragraphs(stream) == [FIRST, SECOND]
    with pytest.raises(UsageError, match="a file for each page"):
        ocr_core.write(result, io.BytesIO(), "page")
