"""Small pages that are rich in dirt, and in the text that is most easily taken for it."""

from collections.abc import Sequence
from dataclasses import replace
from random import Random

import cv2
import numpy as np

from horof_page.kinds import Kind
from horof_page.training.synthesis import figures
from horof_page.training.synthesis.camera import exposed
from horof_page.training.synthesis.column import Column
from horof_page.training.synthesis.faces import Foundry
from horof_page.training.synthesis.figures import noise
from horof_page.training.synthesis.pages import compose
from horof_page.training.synthesis.painter import Painter, Print
from horof_page.training.synthesis.sheet import Figure, Rect, Sheet
from horof_page.training.synthesis.tables import table
from ocr_core import Array

AREA = 900  # ems²; plain lines teach little, and take the longest to read
DITHERED = 0.12
LONE_MARKS = ("***", "[***]", "* * *", "*")
NO_VALUES = ("-", "-", "--", "--", "---", "—", "/", "*", "#", "×", ":", ":", "ঃ")


def soiled_page(
    foundry: Foundry, photos: Sequence[Array], random: Random
) -> tuple[Sheet, float, Array]:
    """The sheet with the runs that are printed, its em in px, and its pixels."""
    sheet = _small_sheet(foundry, random)
    em = sheet.between(13, 36)
    pixels = Painter(sheet, em, photos).paint().pixels
    if sheet.chance(0.17):
        pixels = _with_its_back(sheet, em, pixels)
    elif sheet.chance(0.06):
        sheet.runs = []
        pixels = figures.photo(pixels.shape, photos, random)
    else:
        _fade(sheet, em, pixels)
    for soil in _specks, _scanner_edge, _patches, _ruling:
        if sheet.chance(0.2):
            pixels = np.minimum(pixels, soil(pixels.shape, em, sheet))
    pixels = exposed(pixels, em, random)
    if sheet.chance(DITHERED):
        _dither_shadows(sheet, em, pixels)
    return sheet, em, pixels


def _small_sheet(foundry: Foundry, random: Random) -> Sheet:
    sheet = compose(foundry, random)
    if sheet.chance(0.15):
        sheet = Sheet(40, 24, random, sheet.body, sheet.bold, sheet.display)
        table(Column(sheet, 2, 2, 38, 22, sheet.number()))
        _without_values(sheet)
    elif sheet.chance(0.25):
        sheet.handwritten = True
    sheet.height = min(sheet.height, AREA / sheet.width)
    sheet.runs = [run for run in sheet.runs if run.baseline < sheet.height]
    for _ in range(random.choice([0, 0, 2, 5])):
        box = _somewhere(sheet, size := sheet.between(1.5, 9), size * sheet.between(0.5, 1.2))
        if _is_free(sheet, box):
            kind = random.choice(["photo", "drawing", "logo", "stamp", "signature"])
            sheet.figures.append(Figure(box, kind))  # type: ignore[arg-type]
    for _ in range(random.choice([0, 3, 12])):
        _scrap(sheet)
    return sheet if sheet.runs else _small_sheet(foundry, random)


def _without_values(sheet: Sheet) -> None:
    """Dashes, or other lone signs, take the place of some cells' text."""
    dash = sheet.body.face.words([sheet.random.choice(NO_VALUES)])
    for run in sheet.runs if dash else ():
        if len(run.words) == 1 and sheet.chance(0.3):
            run.words = [(dash[0], run.left)]
            run.right = run.left + dash[0].width * run.type.em * run.type.stretch


def _somewhere(sheet: Sheet, width: float, height: float) -> Rect:
    left = sheet.random.uniform(0, max(0, sheet.width - width))
    top = sheet.random.uniform(0, max(0, sheet.height - height))
    return Rect(left, top, left + width, top + height)


def _is_free(sheet: Sheet, box: Rect) -> bool:
    return not any(
        box.left < right and left < box.right and box.top < bottom and top < box.bottom
        for left, top, right, bottom in (run.box.grown(0.3) for run in sheet.runs)
    )


def _scrap(sheet: Sheet) -> None:
    """A lone number, word or row of asterisks, in any size, on paper or on a picture."""
    random, type_ = sheet.random, replace(sheet.body, size=sheet.between(0.55, 1.5))
    if sheet.chance(0.15):  # as a drop cap is
        type_ = replace(type_, size=sheet.between(2, 5))
    words = random.choice(
        [
            type_.face.number(random.randrange(12)),
            type_.face.phrase(random, random.randint(1, 3)),
            type_.face.words([random.choice(type_.face.language.letters)]),
            type_.face.words(random.choice(LONE_MARKS).split()),
        ]
    )
    if words and _is_free(sheet, box := _somewhere(sheet, type_.length(words), 1.2 * type_.size)):
        sheet.set(words, box.left, box.top + 0.9 * type_.size, type_, sheet.place(Kind.PARAGRAPH))


def _fade(sheet: Sheet, em: float, pixels: Array) -> None:
    """Some lines are in a pale ink, or in pencil."""
    share, strength = sheet.random.choice([0, 0, 0, 0.1, 0.4]), sheet.between(0.3, 0.7)
    for run in sheet.runs:
        left, top, right, bottom = (max(0, round(edge * em)) for edge in run.box)
        if (patch := pixels[top:bottom, left:right]).size and sheet.chance(share):
            paper = np.median(patch)
            patch[:] = paper + strength * (patch - paper)


def _from_behind(sheet: Sheet, em: float, pixels: Array) -> Array:
    back = cv2.flip(pixels, sheet.random.choice([1, 1, 0]))  # the page may be tried either way up
    back = cv2.GaussianBlur(back, (0, 0), em * sheet.between(0.02, 0.07))
    return 255 - (np.median(back) - back).clip(0) * sheet.random.uniform(0.12, 0.45)


def nearly_blank(sheet: Sheet, full: Print, photos: Sequence[Array]) -> Print:
    """The sheet's first lines, with all of it showing through."""
    back = _from_behind(sheet, full.em, full.pixels)
    sheet.runs = sheet.runs[: sheet.random.randint(1, 2 + len(sheet.runs) // 4)]
    sheet.rules, sheet.figures, sheet.panels = [], [], []
    page = Painter(sheet, full.em, photos).paint()
    whole = np.array([[0, 0, *page.pixels.shape[::-1]]] * (1 + len(page.lures)))
    pixels = np.minimum(page.pixels, back).astype(np.uint8)
    return replace(page, pixels=pixels, lures=np.concatenate([page.lures, whole]))


def _with_its_back(sheet: Sheet, em: float, pixels: Array) -> Array:
    """A full page shows through one that has a few lines, or none."""
    random, back = sheet.random, _from_behind(sheet, em, pixels)
    end = random.choice([0, random.uniform(0.1, 0.5) * sheet.height])
    sheet.runs = [run for run in sheet.runs if run.baseline < end]
    front = np.full_like(pixels, 255)
    for left, top, right, bottom in np.array([r.box for r in sheet.runs]).clip(0) * em:
        window = slice(int(top), int(bottom) + 1), slice(int(left), int(right) + 1)
        front[window] = pixels[window]
    return np.minimum(front, back).astype(np.uint8)


def _specks(shape: tuple[int, ...], em: float, sheet: Sheet) -> Array:
    """Dust, hairs and blots, some of them in clusters."""
    random, pixels = sheet.random, np.full(shape, 255, np.uint8)
    for _ in range(random.choice([4, 8, 20])):
        middle = random.randrange(shape[1]), random.randrange(shape[0])
        reach, grey = em * sheet.between(0.1, 0.9), random.choice([0, random.randrange(170)])
        for _ in range(random.choice([1, 1, 3, 8])):
            start = np.add(middle, [random.gauss(0, reach), random.gauss(0, reach / 2)])
            end = np.add(start, [random.gauss(0, reach / 2), random.gauss(0, reach / 3)])
            pen = max(1, round(em * sheet.between(0.03, 0.22)))
            cv2.line(pixels, start.astype(int), end.astype(int), grey, pen, cv2.LINE_AA)
    return pixels


def _scanner_edge(shape: tuple[int, ...], em: float, sheet: Sheet) -> Array:
    """The ragged shadow of the leaf's edge, or of the leaves under it."""
    random, axis = sheet.random, sheet.random.choice([0, 0, 1])
    inwards = np.indices(shape, np.float32)[axis] / em
    inwards = np.flip(inwards, axis) if sheet.chance(0.5) else inwards
    shade = np.exp(-(((inwards - random.uniform(0, 1.5)) / sheet.between(0.15, 1)) ** 2))
    if sheet.chance(0.4):  # an even band
        band = abs(inwards - random.uniform(0, 1.5)) < sheet.between(0.15, 0.6)
        shade = random.uniform(0.5, 0.8) * band
    shade *= random.uniform(0.4, 1) + 0.3 * noise(shape, em * sheet.between(0.3, 3), random)
    return _toned(shade, em, sheet)


def _dither_shadows(sheet: Sheet, em: float, pixels: Array) -> None:
    """A 1-bit scanner makes crisp dots of the shadow of a fold or an edge."""
    dots = np.random.default_rng(sheet.random.getrandbits(32))
    for _ in range(8):
        box = _somewhere(sheet, sheet.width * sheet.between(0.2, 1), sheet.between(0.25, 0.9))
        if _is_free(sheet, box):
            left, top, right, bottom = (round(edge * em) for edge in box)
            band = pixels[top:bottom, left:right]
            band[dots.random(band.shape) < sheet.random.uniform(0.2, 0.65)] = 0


def _patches(shape: tuple[int, ...], em: float, sheet: Sheet) -> Array:
    """Stains, and smudges along the lines."""
    squat = (round(shape[0] * sheet.between(1, 5)), shape[1])
    field = cv2.resize(noise(squat, em * sheet.between(1, 5), sheet.random), shape[::-1])
    return _toned((field - sheet.random.uniform(1.3, 2.2)).clip(0, 0.5), em, sheet)


def _toned(shade: Array, em: float, sheet: Sheet) -> Array:
    """In greys, or dithered as a copier does it."""
    if sheet.chance(0.25):
        shade = shade > np.random.default_rng(sheet.random.getrandbits(32)).random(shade.shape)
    elif sheet.chance(0.6):
        grain = noise(shade.shape, max(1, em * sheet.between(0.04, 0.2)), sheet.random)
        shade = shade * (1 + 0.7 * grain) > 0.5
    return (255 * (1 - shade.clip(0, 1))).astype(np.uint8)


def _ruling(shape: tuple[int, ...], em: float, sheet: Sheet) -> Array:
    """Worn rules, which fall into dashes, where the paper is blank."""
    random, shade = sheet.random, np.zeros(shape, np.float32)
    pen = max(1, round(em * sheet.between(0.03, 0.12)))
    for y in np.arange(random.random(), sheet.height, sheet.between(1.4, 9)).tolist():
        if _is_free(sheet, Rect(0, y, sheet.width, y)):
            shade[round(y * em) :][:pen] = 1
    shade *= noise(shape, em * sheet.between(0.2, 2), random) > random.uniform(-2, 0.8)
    return (255 - random.uniform(70, 255) * shade).astype(np.uint8)
