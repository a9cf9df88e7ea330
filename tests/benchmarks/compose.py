"""Whole pages composed from text and fonts, with the truth about them."""

from dataclasses import dataclass, field
from random import Random

import cv2
import numpy as np

from horof_print.synthesis.fonts import EM, CannotDraw, Font
from horof_print.synthesis.typesetting import BASELINE, Style, typeset


@dataclass
class Sheet:
    """A white page. Set its parts in reading order; sizes are px to the em."""

    width: int
    height: int
    font: Font
    latin: Font
    lines: list = field(default_factory=list)
    words: list = field(default_factory=list)  # each (text, (left, top, right, bottom))

    def __post_init__(self):
        self.pixels = np.full((self.height, self.width), 255, np.uint8)

    @property
    def text(self):
        return "\n".join(self.lines).strip() + "\n"

    def _ink(self, word, size):
        ink = typeset(word, Style(self.font, self.latin, latin_scale=0.9), Random(0))
        shape = max(1, round(ink.shape[1] * size / EM)), round(len(ink) * size / EM)
        return cv2.resize(
            ink, shape, interpolation=cv2.INTER_AREA if size < EM else cv2.INTER_CUBIC
        )

    def can_set(self, text):
        try:
            return all(self._ink(word, EM).size for word in text.split())
        except CannotDraw:
            return False

    def _place(self, words, inks, x, baseline, size, space):
        for word, ink in zip(words, inks, strict=True):
            left, top = round(x), round(baseline - BASELINE * size / EM)
            ink, top = ink[max(0, -top) :], max(0, top)
            target = self.pixels[top : top + len(ink), left : left + ink.shape[1]]
            np.minimum(target, 255 - ink[: len(target), : target.shape[1]], out=target)
            _, y, width, height = cv2.boundingRect(ink)
            self.words.append((word, (left, top + y, left + width, top + y + height)))
            x += ink.shape[1] + space

    def row(self, cells, baseline, size):
        """One line of (text, x, alignment) cells; 0 aligns left, 0.5 centres, 1 aligns right."""
        for text, x, alignment in cells:
            inks = [self._ink(word, size) for word in text.split()]
            width = sum(ink.shape[1] for ink in inks) + 0.3 * size * (len(inks) - 1)
            self._place(text.split(), inks, x - alignment * width, baseline, size, 0.3 * size)
        self.lines.append(" ".join(cell[0] for cell in cells))

    def heading(self, text, baseline, size, x=None):
        self.row([(text, self.width / 2 if x is None else x, 0.5)], baseline, size)
        self.lines.append("")

    def prose(self, paragraphs, box, size, leading=1.5, indent=1.5):
        """Justify as many paragraphs as fit in (left, top, right, bottom); give the next top."""
        left, top, right, bottom = box
        baseline = top + size
        for paragraph in paragraphs:
            words, inset = paragraph.split(), indent * size
            inks = [self._ink(word, size) for word in words]
            while words and baseline + 0.4 * size < bottom:
                ends = np.cumsum([ink.shape[1] + 0.26 * size for ink in inks]) - 0.26 * size
                count = max(1, int((ends <= right - left - inset).sum()))
                slack = (right - left - inset - ends[count - 1]) / max(1, count - 1)
                space = 0.26 * size + (min(slack, 0.8 * size) if count < len(words) else 0)
                self._place(words[:count], inks[:count], left + inset, baseline, size, space)
                self.lines.append(" ".join(words[:count]))
                words, inks, inset = words[count:], inks[count:], 0
                baseline += leading * size
            self.lines.append("")
            if baseline + 0.4 * size >= bottom:
                break
        return baseline - size


def noise(shape, grain, seed):
    small = np.random.default_rng(seed).standard_normal([int(s / grain) + 2 for s in shape])
    return cv2.resize(small.astype(np.float32), shape[::-1], interpolation=cv2.INTER_CUBIC)


def scanned(pixels, seed=0):
    """Tinted paper with a little blur, noise and show-through."""
    page = cv2.GaussianBlur(pixels.astype(np.float32), (0, 0), 0.8)
    behind = cv2.GaussianBlur(np.roll(page[:, ::-1], 17, axis=0), (0, 0), 2.5)
    page = 35 + page * 0.78 * (0.88 + 0.12 * behind / 255) + 3 * noise(page.shape, 1.5, seed)
    return page.clip(0, 255).astype(np.uint8)


def broken(pixels, seed=0):
    """Worn type in one bit."""
    page = cv2.GaussianBlur(pixels.astype(np.float32), (0, 0), 1.0)
    page += 24 * noise(page.shape, 1.8, seed) + 14 * noise(page.shape, 40, seed + 1)
    return np.where(page < 130, 0, 255).astype(np.uint8)


def photographed(pixels, seed=0, curl=0.025, degrees=3.0):
    """A curled page on a table, turned a little, with a shadow across it."""
    height, width = pixels.shape
    margin = width // 14
    y, x = np.mgrid[-margin : height + margin, -margin : width + margin].astype(np.float32)
    turn = np.radians(degrees).item()
    across, down = x + turn * (y - height / 2), y - turn * (x - width / 2)
    down += curl * height * np.exp(-4 * across.clip(0) / width) * (0.7 - down / height)
    page = cv2.remap(scanned(pixels, seed), across, down, cv2.INTER_LINEAR, borderValue=60)
    shadow = 1 / (1 + np.exp((0.9 * height - y - 0.5 * x) / (0.02 * height)))
    light = (1 - 0.25 * x / width) * (1 - 0.4 * shadow)
    return (page * light + 2 * noise(page.shape, 1, seed)).clip(0, 255).astype(np.uint8)
