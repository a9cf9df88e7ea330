"""Every kind of file gives the text that the plain image gives."""

import io
import struct
import zlib

import numpy as np
import pikepdf
import pytest
from PIL import Image

from ocr_core import Input, InputError, Source, read
from support import SAMPLES, SHARED, horof, needs_shared


def saved(image, kind, **options):
    image.save(stream := io.BytesIO(), kind, **options)
    return stream.getvalue()


def bilevel(image):
    return image.point(lambda level: 255 * (level > 140)).convert("1")


def transparent(image, level=0):
    alpha = image.point(lambda value: max(0, min(255, (200 - value) * 2)))
    return Image.merge("RGBA", [Image.new("L", image.size, level)] * 3 + [alpha])


def heic(image):
    import pillow_heif

    pillow_heif.from_pillow(image.convert("RGB")).save(stream := io.BytesIO(), quality=80)
    return stream.getvalue()


def with_exif(image, orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    return saved(image, "JPEG", exif=exif)


def deep(image):
    return Image.fromarray(np.asarray(image).astype(np.uint16) * 257)


KINDS = {
    **{
        kind: lambda image, kind=kind: saved(image, kind)
        for kind in ("PNG", "JPEG", "TIFF", "BMP", "WEBP", "JPEG2000", "PDF")
    },
    "HEIC": heic,
    "CCITT": lambda image: saved(bilevel(image), "TIFF", compression="group4"),
    "fax": lambda image: saved(
        bilevel(image.resize((image.width, image.height // 2))),
        "TIFF",
        compression="group3",
        dpi=(204, 98),
    ),
    "1-bit": lambda image: saved(bilevel(image), "PNG"),
    "16-bit PNG": lambda image: saved(deep(image), "PNG"),
    "16-bit TIFF": lambda image: saved(deep(image), "TIFF"),
    "palette": lambda image: saved(image.convert("RGB").quantize(16), "PNG"),
    "CMYK": lambda image: saved(image.convert("CMYK"), "JPEG"),
    "black on transparent": lambda image: saved(transparent(image), "PNG"),
    "white on transparent": lambda image: saved(transparent(image, 255), "PNG"),
    "right EXIF": lambda image: with_exif(image.rotate(90, expand=True), 6),
    "wrong EXIF": lambda image: with_exif(image, 6),
    "mirroring EXIF": lambda image: with_exif(image.transpose(Image.Transpose.FLIP_LEFT_RIGHT), 2),
}


@pytest.mark.parametrize("kind", KINDS)
def test_formats_by_content(heading, tmp_path, kind):
    (path := tmp_path / "page.dat").write_bytes(KINDS[kind](heading[0]))
    [page] = read(path).pages
    assert page.text == heading[1]
    assert (page.width, page.height) == {"fax": (640, 75), "right EXIF": (150, 640)}.get(
        kind, (640, 150)
    )


@pytest.mark.parametrize("kind", KINDS)
def test_a_searchable_pdf_looks_like_its_input(heading, tmp_path, kind, bangla):
    original = Input(Source("page", content=KINDS[kind](heading[0])))
    bangla.registry.build("writers", "pdf").write(
        read(original.source.content), stream := io.BytesIO(), original
    )
    shown = Image.fromarray(Input(Source("pdf", content=stream.getvalue())).page(1).pixels)
    likeness = np.corrcoef(*(np.ravel(each.resize((160, 37))) for each in (shown, heading[0])))[
        0, 1
    ]
    assert (-likeness if kind == "white on transparent" else likeness) > 0.9
    assert shown.width > shown.height


@pytest.mark.parametrize(
    "convert",
    [
        lambda image: image.convert("RGB"),
        np.asarray,
        lambda image: np.asarray(image.convert("RGBA")),
        lambda image: np.asarray(image) / 255,
        lambda image: np.asarray(image) > 140,
        lambda image: np.asarray(deep(image))[..., None],
    ],
)
def test_arrays_and_pil_images(heading, convert):
    assert read(convert(heading[0])).text == heading[1]


@pytest.mark.parametrize("thing", [np.zeros(5), np.zeros((0, 9)), np.zeros((9, 9, 9)), None])
def test_what_is_no_image(thing):
    with pytest.raises(InputError, match="image"):
        read(thing)


@pytest.mark.parametrize("rotation", [90, 180, 270])
def test_a_pdf_is_rendered_at_its_scans_resolution_and_rotation(heading, rotation):
    turned = heading[0].rotate(rotation, expand=True)
    pdf = pikepdf.open(io.BytesIO(saved(turned, "PDF", resolution=217, quality=95)))
    pdf.pages[0].Rotate = rotation
    pdf.save(stream := io.BytesIO())
    picture = Input(Source("pdf", content=stream.getvalue())).page(1)
    assert (picture.size, round(picture.dpi)) == (heading[0].size, 217)
    assert abs(picture.pixels.astype(int) - np.asarray(heading[0])).mean() < 2


def test_a_password(heading, tmp_path):
    pdf = pikepdf.open(io.BytesIO(saved(heading[0], "PDF")))
    pdf.save(tmp_path / "locked.pdf", encryption=pikepdf.Encryption(user="a", owner="b"))
    assert (
        "locked.pdf: the PDF is protected by a password"
        in horof("read", tmp_path / "locked.pdf", code=3).err
    )


def test_too_many_pixels_are_refused_from_the_header(heading):
    content = bytearray(saved(heading[0], "PNG"))
    content[16:24] = struct.pack(">II", 30_000, 30_000)
    content[29:33] = struct.pack(">I", zlib.crc32(content[12:29]))
    with pytest.raises(InputError, match="30000 × 30000 pixels is past the limit"):
        read(bytes(content))


def test_a3_at_600_dpi_is_within_the_limits():
    content = saved(Image.new("1", (7016, 9921), 1), "TIFF", compression="group4")
    assert Input(Source("a3", content=content)).page(1).size == (7016, 9921)


def test_too_many_pages(heading, monkeypatch):
    monkeypatch.setattr("ocr_core.limits.MAX_PAGES", 2)
    for kind in "TIFF", "PDF":
        with pytest.raises(InputError, match="more pages than the limit"):
            read(saved(heading[0], kind, save_all=True, append_images=[heading[0]] * 2))


@pytest.mark.parametrize("name", ["kannada.jpg", "tamil.jpg"])
def test_another_script_gets_a_warning(name):
    assert "another script" in horof("read", SAMPLES / name, "-r", "bangla-print").err


@needs_shared
def test_the_awkward_pages(tmp_path):
    horof("read", SHARED / "data/pages/awkward", "--pages", "1", "-o", tmp_path)
    texts = {path.stem: path.read_text("utf-8") for path in tmp_path.glob("*.txt")}
    assert len(texts) == 10
    assert "উপেন্দ্রকিশোর রায়চৌধুরী" in texts["paromitachel-colour-cover"]
    assert "BOSTON COOKING" in texts["sadrultoaha-phone-sideways-3"]


@needs_shared
def test_a_cover_with_a_shadowed_title():
    cover = SHARED / "data/pages/awkward/paromitachel-colour-cover.jpg"
    assert "টুনটুনির গল্প" in horof("read", cover).out
