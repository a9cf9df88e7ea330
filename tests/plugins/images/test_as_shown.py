"""A file is read as a viewer shows it, or as its specification has it."""

import io
import json
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pikepdf
import pytest
from PIL import Image, ImageOps

import ocr_core
from ocr_core import Document, Input, InputError, Source, read
from pdfs import saved
from support import ROOT, SAMPLES, horof, needs_program

FILES, INK = ROOT / "tests/faults/files", ROOT / "tests/faults/ink"


def pages(content):
    opened = Input(
        Source("given", content=content.encode() if isinstance(content, str) else content)
    )
    return [opened.page(number + 1) for number in range(len(opened))]


@pytest.mark.parametrize(
    "name",
    [
        "pdf-form.pdf",
        "pdf-mrc-mask.pdf",
        "pdf-userunit-digital.pdf",
        pytest.param("book.djvu", marks=needs_program("ddjvu")),
    ],
)
def test_all_its_text_at_its_resolution(name):
    expected = (FILES / name).with_suffix(".gt.txt").read_text("utf-8").split()
    for given in FILES / name, (FILES / name).read_bytes():
        [page] = read(given).pages
        assert (page.text.split(), round(page.dpi)) == (expected, 300)


def test_djvu_without_its_programs():
    done = horof("read", FILES / "book.djvu", env={"PATH": ""}, code=3)
    assert "book.djvu: reading DjVu needs DjVuLibre" in done.err


@needs_program("ddjvu")
def test_a_damaged_djvu():
    with pytest.raises(InputError, match="damaged"):
        read((FILES / "book.djvu").read_bytes()[:30])


@pytest.mark.parametrize(
    ("over", "dpi"), [(b"", 50), (b"0 0 m" + b" 1 2 3 4 5 6 c" * 9 + b" f", 300)]
)
def test_outlines_on_a_coarse_background(over, dpi):
    Image.new("L", (200, 200), 230).save(stream := io.BytesIO(), "PDF", resolution=50)
    (pdf := pikepdf.open(stream)).pages[0].contents_add(b" " + over)
    assert pages(saved(pdf))[0].dpi == dpi


def test_a_result_of_another_resolution_is_drawn_where_it_belongs():
    document = read(FILES / "pdf-mrc-mask.pdf")
    coarse = replace(document.pages[0], width=194, height=112, blocks=())
    ocr_core.write(replace(document, pages=(coarse,)), stream := io.BytesIO(), "overlay")
    assert Image.open(stream).size == (194, 112)


def test_each_tiff_frame_has_its_own_properties():
    opened = Input(Source.file(FILES / "frames-with-own-dpi.tif"))
    in_turn = [opened.page(number + 1) for number in range(len(opened))]
    alone = [Input(opened.source).page(number + 1) for number in range(len(opened))]
    assert [(p.dpi, p.size) for p in in_turn] == [(p.dpi, p.size) for p in alone]
    assert len({page.dpi for page in in_turn}) > 2 and in_turn[1].dpi is None
    first, second = read(FILES / "rgb-then-palette.tif").pages
    assert "নদীর ঘাট" in first.text and "নদীর ঘাট" in second.text


@pytest.mark.parametrize("big", [False, True])
def test_thumbnails_and_masks_are_no_pages(big):
    frames = [Image.new("L", (9 + kind, 9)) for kind in (0, 1, 4, 2)]
    for frame in frames:
        frame.encoderinfo = {"tiffinfo": {254: frame.width - 9}, "big_tiff": big}
    frames[0].save(
        stream := io.BytesIO(), "TIFF", append_images=frames[1:], save_all=True, big_tiff=big
    )
    assert [page.size[0] for page in pages(stream.getvalue())] == [9, 11]


@pytest.mark.parametrize("compression", ["raw", "tiff_lzw"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_tiff_has_the_coordinates_that_it_is_shown_with(tmp_path, orientation, compression):
    image = Image.fromarray(np.random.default_rng(0).integers(0, 255, (20, 30), np.uint8))
    image.save(tmp_path / "t.tif", tiffinfo={274: orientation}, compression=compression)
    image.getexif()[274] = orientation
    picture = Input(Source.file(tmp_path / "t.tif")).page(1)
    np.testing.assert_array_equal(picture.pixels, ImageOps.exif_transpose(image))
    np.testing.assert_array_equal(picture.to_input, np.eye(3))


def test_a_turned_tiff_is_the_same_by_path_and_as_bytes(tmp_path):
    path = FILES / "raw-orientation-6.tif"
    horof("read", path, "-o", tmp_path, "-f", "json", "-f", "page")
    [page] = Document.load(tmp_path / "raw-orientation-6.json").pages
    assert "নদীর ঘাট" in page.text and page.text == read(path.read_bytes()).text
    [image] = tmp_path.glob("*.files/*")
    assert Image.open(image).size == (page.width, page.height)


def test_heic_without_a_decoder(monkeypatch):
    for package in "pi_heif", "pillow_heif":
        monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(InputError, match="pip install pillow-heif"):
        read(b"\0\0\0\x18ftypheic" + bytes(99))


def test_reading_from_several_threads(heading, tmp_path):
    paths = [tmp_path / name for name in ("a.pdf", "b.tif", "c.png")]
    for path in paths:
        heading[0].save(path, compression="tiff_lzw")
    standard_error = os.fstat(2)
    with ThreadPoolExecutor(6) as pool:
        assert {each.text for each in pool.map(read, paths * 8)} == {heading[1]}
        assert len({each.size for each in pool.map(_first_page, paths * 150)}) == 1
    assert os.path.samestat(os.fstat(2), standard_error)


def _first_page(path):
    return Input(Source.file(path)).page(1)


@pytest.mark.parametrize("name", sorted(path.name for path in INK.iterdir()))
def test_ink_of_every_dialect(name):
    assert read(INK / name, "tamil-hmm").text == "ம"


def formatted(*names):
    return f"<traceFormat>{''.join(f'<channel name={name!r}/>' for name in names)}</traceFormat>"


@pytest.mark.parametrize(
    "body",
    [
        f"<trace>1 2, 3 5</trace><context>{formatted('Y', 'X')}</context>"
        f"<definitions>{formatted('T', 'X', 'Y')}</definitions><trace>7 6, 9 8</trace>",
        f"<definitions><context xml:id='a'>{formatted('Y', 'X')}</context>"
        "<context xml:id='b' contextRef='#a'/></definitions><traceGroup contextRef='#b'>"
        "<trace contextRef='#DefaultContext'>1 2, 3 5</trace><trace>7 6, 9 8</trace></traceGroup>",
        "<definitions><trace xml:id='a'>6 7, 8 9</trace><trace>0 0, 9 9</trace></definitions>"
        "<trace id='b'>1 2, 3 5</trace><traceView traceDataRef='#a'/><traceView traceDataRef='b'/>",
        "<trace xml:id='a' continuation='begin'>1 2</trace><trace type='penUp'>4 4, 5 5</trace>"
        "<trace continuation='end' priorRef='#a'>3 5</trace><trace>#6#7,'2'2</trace>",
        f"<context><inkSource>{formatted('X', 'Y')}<channelProperties>"
        "<channelProperty channel='X' name='resolution' value='10'/>"
        "<channelProperty channel='Y' name='resolution' value='20'/></channelProperties>"
        "</inkSource></context><trace>1 4, 3 10</trace><trace>6 14, 8 18</trace>",
    ],
    ids=["streaming", "inherited", "views", "continued", "resolutions"],
)
def test_inkml(body):
    [ink] = pages(f"<ink xmlns='http://www.w3.org/2003/InkML'>{body}</ink>")
    assert [stroke.tolist() for stroke in ink.strokes] == [[[1, 2], [3, 5]], [[6, 7], [8, 9]]]


def test_inkml_that_refers_to_nothing_or_to_itself():
    for body in "<trace contextRef='#a'>1 2, 3 4</trace>", "<context xml:id='a' contextRef='#a'/>":
        with pytest.raises(InputError, match="refer"):
            pages(f"<ink>{body}</ink>")


def test_unipen_with_unequal_resolutions():
    head = ".COORD T X Y\n.X_POINTS_PER_INCH 254\n.Y_POINTS_PER_MM 20\n.PEN_DOWN\n"
    assert pages(f"{head}0 0 20 1 10\n0")[0].strokes[0].tolist() == [[0, 0], [10, 10]]


@pytest.mark.parametrize(
    "spelt",
    [
        lambda xs, ys: [[xs, ys]],
        lambda xs, ys: [xs, ys],
        lambda xs, ys: {"drawing": [[xs, ys, xs]]},
        lambda xs, ys: {"strokes": [{"x": xs, "y": ys}]},
        lambda xs, ys: list(zip(xs, ys, strict=True)),
    ],
)
def test_json_ink_by_coordinate(spelt):
    xs, ys = [1, 2, 3, 4, 5], [9, 7, 8, 6, 0]
    [[stroke]] = (ink.strokes for ink in pages(json.dumps(spelt(xs, ys))))
    assert stroke.T.tolist() == [xs, ys]


def test_ink_for_a_page_recognizer_gets_advice():
    assert "tamil-hmm" in horof("read", SAMPLES / "tamil-symbol.inkml").err
    assert not horof("read", SAMPLES / "tamil-symbol.inkml", "-r", "tamil-hmm").err
