"""Prints a sheet: flat, evenly lit, and with the truth about each pixel."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from horof_page.kinds import Map
from horof_page.training.synthesis import figures
from horof_page.training.synthesis.faces import WORD_BASELINE, WORD_EM
from horof_page.training.synthesis.figures import noise
from horof_page.training.synthesis.sheet import DARK, Figure, Rect, Rule, Run, Sheet, measures
from ocr_core import Array

SHORT = 1.6  # ems
MID_GREYS = (85, 175)  # a ground on which a title may be light as well as dark
PEN_WEIGHT = 0.24  # ems of ink for each em of a line; a pen leaves no more


@dataclass(frozen=True)
class Print:
    """Lengths are in px."""

    pixels: Array  # (height, width) uint8
    areas: Array  # (height, width) uint8: Map.PICTURE, Map.SIDEWAYS or 0
    dark: Array  # (height, width) uint8: 1 where text would be light
    lines: Array  # (lines, 6): left, right, centre, spread, baseline, weight
    rules: Array  # (rules, 4): left, top, right, bottom
    em: float
    lures: Array  # (boxes, 4): what is easily mistaken: leaders, figures, lone digits


class Painter:
    def __init__(self, sheet: Sheet, em: float, photos: Sequence[Array]) -> None:
        self.sheet, self.em, self.random, self._photos = sheet, em, sheet.random, photos
        self.shape = round(sheet.height * em) + 1, round(sheet.width * em) + 1
        self.ground = np.full(self.shape, 255, np.uint8)
        self.ink, self.areas, self.dark = (np.zeros(self.shape, np.uint8) for _ in range(3))

    def paint(self) -> Print:
        sheet = self.sheet
        rules = [rule.box for rule in sheet.rules if not rule.leads]
        for panel in sheet.panels:
            self._panel(*panel)
        if sheet.chance(0.12):
            self._watermark()
        for run in sheet.runs:
            self._run(run)
        for rule in sheet.rules:
            self._rule(rule)
        drawn = sheet.figures + self._stray_marks()
        for figure in drawn:
            self._figure(figure)
        pixels = self._inked()
        if sheet.gutter is not None:
            pixels = self._folded(pixels, sheet.gutter * self.em)
        lines = measures(sheet.runs) * ([self.em] * 5 + [1])
        lures = [f.box for f in drawn] + [
            rule.box.grown(0.4) for rule in sheet.rules if rule.dashes
        ]
        lures += [panel.box for panel in sheet.panels if panel.box.height < 2] * 4
        lures += [run.box for run in sheet.runs if run.right - run.left < SHORT * run.type.size]
        boxes = np.reshape(rules, (-1, 4)) * self.em
        return Print(
            pixels,
            self.areas,
            self.dark,
            lines,
            boxes,
            self.em,
            np.reshape(lures, (-1, 4)) * self.em,
        )

    def _window(self, box: Rect) -> tuple[slice, slice]:
        left, top, right, bottom = (max(0, round(edge * self.em)) for edge in box)
        return slice(top, bottom), slice(left, right)

    def _paste(self, ink: Array, left: float, top: float, onto: Array) -> None:
        x, y = round(left), round(top)
        ink = ink[max(0, -y) :, max(0, -x) :]
        target = onto[max(0, y) :, max(0, x) :][: len(ink), : ink.shape[1]]
        np.maximum(target, ink[: len(target), : target.shape[1]], out=target)

    def _panel(self, box: Rect, grey: int, rounded: bool) -> None:
        window = self._window(box.grown(0.6 * rounded))
        if not (ground := self.ground[window]).size:
            return
        fill = np.full_like(ground, grey)
        if self.sheet.chance(0.25):  # text over a photograph
            photo = figures.photo(ground.shape, self._photos, self.random)
            share = self.random.uniform(0.2, 0.4)
            fill = cv2.addWeighted(fill, 1 - share, photo, share, 0)
        y, x = (np.linspace(-1, 1, side, dtype=np.float32) ** 4 for side in ground.shape)
        inside = y[:, None] + x < (1 if rounded else 3)
        np.copyto(ground, fill, where=inside)
        self.dark[window][inside] = grey < DARK

    def _lettering(self, count: int) -> Array:
        words = self.sheet.display.phrase(self.random, count)
        line = np.hstack([np.pad(word.ink, ((0, 0), (5, 5))) for word in words])
        return line[round(WORD_BASELINE - 0.95 * WORD_EM) : round(WORD_BASELINE + 0.3 * WORD_EM)]

    def _watermark(self) -> None:
        ink = self._lettering(self.random.randint(1, 3))
        scale = self.shape[1] * self.random.uniform(0.3, 1) / max(ink.shape)
        degrees = self.random.choice([1, 1, -1]) * self.random.uniform(25, 60)
        turn = cv2.getRotationMatrix2D((ink.shape[1] / 2, len(ink) / 2), degrees, scale)
        turn[:, 2] += [self.random.uniform(0.3, 0.7) * side for side in self.shape[::-1]]
        turn[0, 2] -= ink.shape[1] / 2
        mark = cv2.warpAffine(ink, turn, self.shape[::-1])
        self.ground = cv2.addWeighted(self.ground, 1, mark, -self.sheet.between(0.08, 0.7), 0)

    def _run(self, run: Run) -> None:
        across = run.type.em * run.type.stretch / WORD_EM  # ems for each px of a word
        length = round((run.right - run.left) / across) + 2
        line = np.zeros((len(run.words[0][0].ink), length), np.uint8)
        for word, left in run.words:
            ink = self._by_hand(word.ink) if self.sheet.handwritten else word.ink
            self._paste(ink, (left - run.left) / across, 0, line)
        down = run.type.em * self.em / WORD_EM
        top = run.baseline * self.em - WORD_BASELINE * down
        left = run.left * self.em
        if down < 0.7:
            line = cv2.blur(line, (3, 3) if down < 0.45 else (2, 2), anchor=(1, 1))
            left, top = (edge - 0.5 * down * (down >= 0.45) for edge in (left, top))
        scale = np.array([across * self.em, down])
        shift = np.array([left % 1, top % 1]) + scale / 2 - 0.5
        size = (scale * line.shape[::-1]).astype(int) + 2
        ink = cv2.warpAffine(line, np.column_stack([np.diag(scale), shift]), size.tolist())
        self._paste(ink, left // 1, top // 1, self.ink)

    def _by_hand(self, ink: Array) -> Array:
        random = self.random
        y, x = np.indices(ink.shape, np.float32)
        middle = x - ink.shape[1] / 2
        across = x + random.gauss(0.15, 0.15) * (y - 0.8 * WORD_BASELINE)
        down = y + random.gauss(0, 0.05) * middle + random.gauss(0, 2)
        across, down = (axis + 2 * noise(ink.shape, 11, random) for axis in (across, down))
        if self.sheet.body.face.usual[1] > PEN_WEIGHT:
            ink = cv2.erode(ink, np.ones((2, 2), np.uint8))
        return cv2.remap(ink, across, down, cv2.INTER_LINEAR)

    def _rule(self, rule: Rule) -> None:
        width = rule.thickness * self.em
        pen = max(1, round(width))
        left, top, right, bottom = (edge * self.em - pen / 2 for edge in rule.box)
        ink = np.full(
            (round(bottom - top) + pen, round(right - left) + pen), min(255, 255 * width), np.uint8
        )
        if rule.dashes:
            pitch = max(rule.dashes * self.em, pen + 1.5)
            along = ink.T if len(ink) > ink.shape[1] else ink
            phase = np.arange(along.shape[1]) % pitch + 0.5 - pitch / 2
            if rule.leads and self.sheet.chance(0.8):
                off = np.hypot(phase, np.arange(len(along))[:, None] + 0.5 - len(along) / 2)
                along[:] = 255 * (0.55 * width + 0.5 - off).clip(0, 1)
            else:
                along[:, abs(phase) > 0.33 * pitch] = 0
        self._paste(ink, left, top, self.ink)

    def _stray_marks(self) -> list[Figure]:
        sheet, marks = self.sheet, []
        for _ in range(self.random.choice([0, 0, 0, 1, 3])):
            x, y = self.random.random() * sheet.width, self.random.random() * sheet.height
            size, kind = sheet.between(2, 8), self.random.random()
            if kind < 0.6:
                marks.append(Figure(Rect(x, y, x + 1.5 * size, y + 0.7 * size), "signature"))
            elif kind < 0.85:
                marks.append(Figure(Rect(x, y, x + size + 3, y + size + 3), "stamp"))
            elif (margin := min(run.left for run in sheet.runs)) > 2.5:
                marks.append(Figure(Rect(margin - 2.3, y, margin - 1, y + 2 * size), "sideways"))
        return marks

    def _figure(self, figure: Figure) -> None:
        window, random = self._window(figure.box), self.random
        ground = self.ground[window]
        if min(shape := ground.shape) < 8:
            return
        inside = np.ones(shape, bool)
        if figure.kind == "sideways":
            line = self._lettering(8)[:, : round(1.25 * WORD_EM * shape[0] / shape[1])]
            line = np.ascontiguousarray(np.rot90(line, random.choice([1, 1, 3])))
            self.ink[window] |= cv2.resize(line, shape[::-1], interpolation=cv2.INTER_AREA)
            self.areas[window] = Map.SIDEWAYS
        elif figure.kind in ("photo", "cut-out"):
            inside = figures.silhouette(shape, random) if figure.kind == "cut-out" else inside
            np.copyto(ground, figures.photo(shape, self._photos, random), where=inside)
        elif figure.kind == "signature":
            np.minimum(ground, figures.scrawl(shape, random), out=ground)
        else:
            is_drawing, faint = figure.kind == "drawing", figure.kind == "stamp"
            pixels = (
                figures.drawing(shape, random)
                if is_drawing
                else figures.seal(shape, self._lettering(6), random)
            )
            np.minimum(ground, np.maximum(pixels, faint * random.randint(70, 190)), out=ground)
            inside = figures.silhouette(shape, random) | (pixels < 255)
        if figure.place:
            self.areas[window][inside] = Map.PICTURE

    def _inked(self) -> Array:
        """Ink that spreads or starves, dirt, and what shows through from the other side."""
        sheet, random, ink = self.sheet, self.random, self.ink
        if sheet.chance(0.45):
            soft = cv2.GaussianBlur(ink, (0, 0), self.em * random.uniform(0.025, 0.05))
            rough = noise(self.shape, random.uniform(1.5, 3), random)
            rough += noise(self.shape, self.em * random.uniform(1, 9), random)
            level, gain = random.uniform(40, 95), random.uniform(1.5, 4)
            soft = cv2.multiply(soft, 1 + random.uniform(0, 0.22) * rough, dtype=cv2.CV_8U)
            ink = cv2.addWeighted(soft, gain, soft, 0, min(0, 128 - gain * level))
        for run in random.choices(sheet.runs, k=random.choice([0, 0, 1, 1 + len(sheet.runs) // 5])):
            self._smudge(ink, run)
        for _ in range(random.choice([0, 0, 20, 300])):
            place = random.randrange(self.shape[1]), random.randrange(self.shape[0])
            cv2.circle(ink, place, int(self.em * sheet.between(0.02, 0.14)), 255, -1)
        if sheet.chance(0.4):
            behind = cv2.GaussianBlur(cv2.flip(ink, 1), (0, 0), self.em * sheet.between(0.02, 0.1))
            behind = np.roll(behind, [random.randrange(side) for side in self.shape], (0, 1))
            self.ground = cv2.addWeighted(self.ground, 1, behind, -random.uniform(0.05, 0.33), 0)
        for run in sheet.runs:
            if sheet.chance(0.25 if run.type.size > 1.3 else 0.01):  # in colour
                window = self._window(run.box.grown(0.1 * run.type.size))
                ink[window] = ink[window] * random.uniform(0.5, 0.85)
        for run in sheet.runs:
            if run.type.size > 1.3 and sheet.chance(0.5 if len(sheet.runs) < 25 else 0.12):
                self._embellish(ink, run)
        darker = cv2.multiply(self.ground, ~ink, scale=1 / 255)
        lighter = ~cv2.multiply(~self.ground, ~ink, scale=1 / 255)
        return cv2.copyTo(lighter, self.dark, darker)

    def _embellish(self, ink: Array, run: Run) -> None:
        """A title with a shadow or an outline, which are of the other polarity than its face."""
        random, em = self.random, self.em * run.type.size
        window = self._window(run.box.grown(0.12 * run.type.size))
        face, ground, dark = ink[window], self.ground[window], self.dark[window]
        if not face.size:
            return
        grey = ground.mean()
        if MID_GREYS[0] < grey < MID_GREYS[1]:
            dark[:] = self.sheet.chance(0.65)
        if self.sheet.chance(0.6):
            across, down = (em * random.uniform(0.02, 0.08) for _ in range(2))
            shift = np.array([[1, 0, random.choice([1, 1, -1]) * across], [0, 1, down]])
            behind = cv2.warpAffine(face, shift, face.shape[::-1])
        else:
            pen = 1 + 2 * max(1, round(em * random.uniform(0.015, 0.06)))
            behind = cv2.dilate(face, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (pen, pen)))
        if self.sheet.chance(0.3):
            behind = cv2.GaussianBlur(behind, (0, 0), em * random.uniform(0.01, 0.05))
        # On white paper, a shadow is grey.
        tone = 0 if dark.mean() > 0.5 else 255 if grey < 220 else random.randint(120, 200)
        share = behind / 255 * random.uniform(0.6, 1)
        ground[:] = (1 - share) * ground + share * tone

    def _smudge(self, ink: Array, run: Run) -> None:
        """A blurred or faded word is still a part of its line."""
        word, left = self.random.choice(run.words)
        right = left + word.width * run.type.em * run.type.stretch
        patch = ink[self._window(run.box._replace(left=left, right=right))]
        if patch.size and len(run.words) > 2:
            blur = self.em * run.type.size * self.random.uniform(0.03, 0.14)
            patch[:] = cv2.GaussianBlur(patch, (0, 0), blur) * self.random.uniform(0.6, 1)

    def _folded(self, pixels: Array, gutter: float) -> Array:
        apart = abs(np.arange(self.shape[1]) - gutter) / self.em
        shade = 1 - self.random.uniform(0.1, 0.85) * np.exp(-apart / self.sheet.between(0.15, 4))
        return (pixels * shade.astype(np.float32)).astype(np.uint8)
