"""A result says that Horof made it, and holds nothing that its reader can't see."""

import io
import struct
import zipfile
import zlib

import numpy as np
import pikepdf
import pillow_heif
import pypdfium2
import pytest
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from ocr_core import Block, Box, Document, Line, Page, Role, Word, write
from pdfs import all_bytes, looks, opened, saved, searchable, with_old_words
from support import ROOT, SAMPLES, needs_program

FAULTS = ROOT / "tests/faults"
BLANK = Document((Page((), 420, 420),))


@pytest.mark.parametrize(
    "content", [with_old_words([]), (SAMPLES / "words.png").read_bytes()], ids=["pdf", "png"]
)
def test_a_pdf_names_its_maker(content):
    assert str(opened(searchable(BLANK, content)).docinfo.Horof).startswith("Horof ")


def test_a_png_names_its_maker(tmp_path):
    write(BLANK, tmp_path / "a.overlay.png", "overlay", original=with_old_words([]))
    write(BLANK, tmp_path / "a.page.xml", "page", original=with_old_words([]))
    assert [Image.open(path).info["Software"] for path in tmp_path.rglob("*.png")] == ["Horof"] * 2


SECRET = b"Where-I-live"
PIXELS = Image.fromarray(np.random.default_rng(0).integers(0, 255, (42, 42, 3), np.uint8)).resize(
    (420, 420)
)


def photo(kind, **options):
    """With the secret in every place that its format has for one."""
    exif, notes = Image.Exif(), PngInfo()
    exif[0x010F] = exif.get_ifd(0x8825)[0x1B] = SECRET.decode()
    notes.add_text("Comment", SECRET.decode())
    options |= {"exif": exif.tobytes(), "xmp": SECRET, "comment": SECRET, "pnginfo": notes}
    if kind == "HEIF":
        pillow_heif.from_pillow(PIXELS).save(stream := io.BytesIO(), exif=exif.tobytes())
    else:
        PIXELS.save(stream := io.BytesIO(), kind, icc_profile=SECRET, **options)
    content = stream.getvalue()
    if kind == "JPEG":  # IPTC, before the last scan
        start, scan, rest = content.rpartition(b"\xff\xda")
        content = start + b"\xff\xed" + struct.pack(">H", len(SECRET) + 2) + SECRET + scan + rest
    if kind == "JPEG2000" and b"jp2c" in content:
        at = content.index(b"jp2c") - 4
        content = (
            content[:at] + struct.pack(">I", len(SECRET) + 8) + b"xml " + SECRET + content[at:]
        )
    return content + struct.pack(">I", len(SECRET)) + b"IDAT" + SECRET + bytes(4)


PHOTOS = {
    "jpeg": photo("JPEG"),
    "progressive": photo("JPEG", progressive=True, restart_marker_rows=1),
    "mpo": photo("MPO", save_all=True, append_images=[PIXELS]),
    "jp2": photo("JPEG2000"),
    "tiled-codestream": photo("JPEG2000", no_jp2=True, tile_size=(128, 128)),
    "png": photo("PNG"),
    "tiff": photo("TIFF"),
    "webp": photo("WEBP"),
    "heic": photo("HEIF"),
}


@pytest.mark.parametrize("name", PHOTOS)
def test_no_metadata_of_a_photo_is_in_the_pdf(name):
    pdf = searchable(BLANK, PHOTOS[name])
    assert SECRET in PHOTOS[name] and SECRET not in pdf
    [scan] = pypdfium2.PdfDocument(pdf)[0].get_objects()
    shown = np.asarray(scan.get_bitmap().to_pil().convert("RGB"), float)
    assert np.abs(shown - PIXELS).mean() < 8
    assert SECRET not in searchable(BLANK, pdf)


@pytest.mark.parametrize("name", ["jpeg", "png", "webp"])
@pytest.mark.parametrize("suffix", ["docx", "epub", "md", "page.xml", "overlay.png"])
def test_no_metadata_of_a_photo_is_in_any_picture(tmp_path, name, suffix):
    figure = Block((), Role.PICTURE, outline=Box(20, 20, 400, 400).corners)
    document = Document((BLANK.pages[0].with_blocks([figure]),))
    write(document, tmp_path / f"a.{suffix}", original=PHOTOS[name])
    if suffix in ("docx", "epub"):
        zipfile.ZipFile(tmp_path / f"a.{suffix}").extractall(tmp_path)
    pictures = [p for p in tmp_path.rglob("*") if p.suffix in (".png", ".jpg", ".jpeg")]
    pictures = [path for path in pictures if path.parent.name != "docProps"]  # the template's
    assert pictures
    for path in pictures:
        assert SECRET not in path.read_bytes() and "icc_profile" not in Image.open(path).info


@needs_program("pdftoppm")
@pytest.mark.parametrize("is_deflated", [False, True])
def test_a_photo_in_a_pdf_loses_its_metadata_too(is_deflated):
    pdf = opened(searchable(BLANK, PHOTOS["jpeg"]))
    content, filters = PHOTOS["jpeg"], [pikepdf.Name.DCTDecode]
    if is_deflated:
        content, filters = zlib.compress(content, 0), [pikepdf.Name.FlateDecode, *filters]
    pdf.pages[0].Resources.XObject.Scan.write(content, filter=filters)
    before = saved(pdf, compress_streams=False, stream_decode_level=pikepdf.StreamDecodeLevel.none)
    after = searchable(BLANK, before)
    assert SECRET in all_bytes(before) and SECRET not in all_bytes(after)
    assert looks(after) == looks(before)


def test_a_phones_photo_keeps_its_pixels_alone():
    content = (FAULTS / "files/photo-with-gps.jpg").read_bytes()
    with opened(searchable(BLANK, content)) as pdf:
        scan = Image.open(io.BytesIO(pdf.pages[0].Resources.XObject.Scan.read_raw_bytes()))
    given = Image.open(io.BytesIO(content))
    assert given.getexif() and [name for name, _ in scan.applist] == ["APP0"]
    assert scan.tobytes() == given.tobytes()


def test_a_bare_codestream_gets_its_boxes():
    content = (FAULTS / "files/raw-codestream.j2k").read_bytes()
    with opened(searchable(BLANK, content)) as pdf:
        scan = Image.open(io.BytesIO(pdf.pages[0].Resources.XObject.Scan.read_raw_bytes()))
    assert scan.codec == "jp2" and scan.tobytes() == Image.open(io.BytesIO(content)).tobytes()


@pytest.mark.parametrize("suffix", ["page.xml", "alto.xml", "hocr", "pdf"])
def test_no_result_names_the_users_folders(tmp_path, suffix):
    (source := tmp_path / "rahim/lawsuit/scans/a.png").parent.mkdir(parents=True)
    PIXELS.save(source)
    failed = Page((), 420, 420, error=f"{source}: the image is damaged")
    for name, page in ("read", BLANK.pages[0]), ("failed", failed):
        if name == "read" or suffix != "page.xml":
            write(Document((page,), str(source)), path := tmp_path / f"out/{name}.{suffix}")
            assert b"lawsuit" not in path.read_bytes()


@pytest.mark.parametrize(("text", "cell"), [("-5", "-5"), ("+3.5%", "+3.5%"), ("-1+A1", "'-1+A1")])
def test_a_signed_number_is_no_formula(text, cell):
    corners = Box(0, 0, 9, 9).corners
    page = Page((Block((Line((Word(text, corners, 1),), corners),)),), 9, 9)
    write(Document((page,)), stream := io.BytesIO(), "tsv")
    assert stream.getvalue().decode().split()[-1] == cell


def test_the_image_of_a_later_frame_is_that_frame(tmp_path):
    later = PIXELS.rotate(90)
    PIXELS.save(source := tmp_path / "a.png", save_all=True, append_images=[later])
    write(Document((Page((), 420, 420, number=2),), str(source)), tmp_path / "a.page.xml")
    [image] = tmp_path.glob("*.files/*.png")
    assert Image.open(image).tobytes() == later.tobytes()
