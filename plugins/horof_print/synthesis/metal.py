"""How old metal type prints: its virama, its hairlines and its worn dots."""

import math
from random import Random

import cv2
import numpy as np

from horof_print.synthesis.fonts import EM, Glyph
from horof_print.synthesis.wear import noise
from ocr_core import Array

TAIL = 0.1  # ems below the baseline
MOST_LOST = 0.08  # of a line's dots; with more, a network learns to put dots where none belong


def tick_under(letter: Glyph, random: Random) -> Glyph:
    """Old faces show a virama as a short, steep stroke, well under the end of its letter."""
    length, angle = EM * random.uniform(0.1, 0.22), random.uniform(0.2, 0.9)
    across, down = round(length * math.sin(angle)), round(length * math.cos(angle))
    coverage = np.zeros((down + 5, across + 5), np.uint8)
    cv2.line(coverage, (2, 2), (across + 2, down + 2), 255, random.randint(2, 3), cv2.LINE_AA)
    bottom = letter.top + len(letter.coverage)
    top = max(bottom - 0.05 * EM, EM * random.uniform(-0.05, 0.16))
    return Glyph(coverage, -EM * random.uniform(0.08, 0.32), top, 0)


def with_worn_dots(canvas: Array, baseline: int, random: Random) -> Array:
    """Small marks above the letters sit high, break off, or are taken for specks."""
    _, labels, stats, centres = cv2.connectedComponentsWithStats(canvas)
    dots = (stats[:, 2:4].max(axis=1) < 0.24 * EM) & (centres[:, 1] < baseline - 0.5 * EM)
    chance = random.uniform(0, MOST_LOST**0.5) ** 2
    lost = [dot and len(dots) > 4 and random.random() < chance for dot in dots]
    kept = canvas * ~np.array(lost)[labels]
    raised = np.roll(kept * dots[labels], -round(random.uniform(0, 0.14) * EM), axis=0)
    return np.maximum(kept * ~dots[labels], raised)


def with_hairlines(canvas: Array, baseline: int, random: Random) -> Array:
    """As if redrawn with a broad nib. No stroke is lost outright, but thin ones print faintly."""
    nib = random.choice([np.eye(3), np.eye(3)[::-1], np.ones((1, 3)), np.ones((3, 1))])
    nib = nib.astype(np.uint8)
    thick = cv2.dilate(cv2.erode(canvas, np.rot90(nib).copy()), nib)
    ink = np.maximum(thick, canvas * random.uniform(0.45, 0.9))
    tails = ink[baseline + round(TAIL * EM / 2) :]
    tails *= (random.uniform(0.6, 1.3) + 0.35 * noise(tails.shape, EM / 4, random)).clip(0, 1)
    return ink.astype(np.uint8)
