"""Which of a page's two texts is the better in each place: its own, or what was read."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from horof_writers.pdf.content import INVISIBLE, Run
from horof_writers.pdf.old_letters import Letter
from ocr_core import Array, Line, Word

BESIDE, ABOVE = 0.5, 0.15  # of a word's height: how far from it a letter may lie
READ_SHARE = 0.7  # of an old word's letters, that must lie in words which were read
SURE = 0.5  # the mean confidence, below which a place counts as unread
AGREEMENT = 0.7  # with the reading, from which a font's text is taken to be true
# From Hebrew to Khmer. What a PDF says of such glyphs is seldom right, even where it looks so.
SHAPED = range(0x0590, 0x1800)


class Verdict(NamedTuple):
    lines: list[Line]  # to add
    outdone: set[Run]  # to take out


def judged(lines: Sequence[Line], letters: Sequence[Letter], to_page: Array) -> Verdict:
    """Old text goes only where it was read. Visible text that is true stays, or lends its spelling.

    `to_page` is (3, 2): from the sheet's (x, y, 1) to the result's.
    """
    words = [word for line in lines for word in line.words]
    points = np.reshape([letter.centre for letter in letters], (-1, 2)) @ to_page[:2] + to_page[2]
    under: dict[int, list[Letter]] = defaultdict(list)
    over: dict[Run, list[tuple[str, Word | None]]] = defaultdict(list)
    for letter, index in zip(letters, _nearest(words, points), strict=True):
        under[index].append(letter)
        over[letter.run].append((letter.text, words[index] if index >= 0 else None))
    true = dict(_true_spellings(words, under, over))
    outdone = {run for run, own in over.items() if _was_read(own) and not _is_as_shown(run)}
    true_fonts = {_font(under[index][0]) for index in true}
    for index in under.keys() - true.keys():
        spelt_out = (e for e in under[index] if e.text.isalnum() and not _is_shaped(e.text))
        outdone -= {letter.run for letter in spelt_out if _font(letter) in true_fonts}
    added, first = [], 0
    for line in lines:
        own = range(first, first := first + len(line.words))
        if all(index in true for index in own):
            outdone -= {letter.run for index in own for letter in under[index]}
        else:
            spelt = (replace(words[i], text=true.get(i, words[i].text)) for i in own)
            added.append(replace(line, words=tuple(spelt)))
    return Verdict(added, outdone)


def _font(letter: Letter) -> tuple[int, int]:
    return letter.run.state.font.objgen


def _is_as_shown(run: Run) -> bool:
    """A viewer draws a font that it must supply by what the text says."""
    return run.state.mode != INVISIBLE and not run.state.is_embedded


def _nearest(words: Sequence[Word], points: Array) -> list[int]:
    """For each point, the word that it lies in or beside, or -1."""
    nearest, least = np.full(len(points), -1), np.ones(len(points))
    places = points @ [1, 1j]
    for index, word in enumerate(words):
        a, b, c, d = (complex(*corner) for corner in word.polygon)
        along, height = (b + c - a - d) / 2, max(abs(c + d - a - b) / 2, 1)
        own = (places - (a + b + c + d) / 4) * (along.conjugate() / abs(along) if along else 1)
        beside = (abs(own.real) - abs(along) / 2).clip(0) / (BESIDE * height)
        off = abs(own.imag) / ((0.5 + ABOVE) * height)
        distance = np.where((beside < 1) & (off < 1), (beside + off) / 2, 1)
        nearest[distance < least], least = index, np.minimum(distance, least)
    return nearest.tolist()


def _was_read(letters: list[tuple[str, Word | None]]) -> bool:
    """Each comes with the word over it. Dots and bullets between words don't count."""
    parts = groupby(letters, lambda letter: letter[0].isspace())
    words = [list(part) for is_space, part in parts if not is_space]
    words = [w for w in words if any(text.isalnum() for text, _ in w)] or words or [letters]
    if any(np.mean([over is not None for _, over in word]) < READ_SHARE for word in words):
        return False
    return bool(np.mean([over.confidence for word in words for _, over in word if over]) >= SURE)


def _true_spellings(
    words: Sequence[Word],
    under: dict[int, list[Letter]],
    over: dict[Run, list[tuple[str, Word | None]]],
) -> Iterator[tuple[int, str]]:
    """Words are judged by their font: a legacy one's text is unlike all that is read of it."""
    plain = {
        run
        for run, own in over.items()
        if run.state.mode != INVISIBLE and not any(_is_shaped(text) for text, _ in own)
    }
    by_font: dict[tuple[int, int], dict[int, str]] = defaultdict(dict)
    for index, own in under.items():
        text = "".join(letter.text for letter in own if letter.text != "\ufffd").strip()
        if index >= 0 and text and text.isprintable() and all(each.run in plain for each in own):
            by_font[_font(own[0])][index] = unicodedata.normalize("NFC", text)
    for texts in by_font.values():
        wrong = sum(Levenshtein.distance(text, words[i].text) for i, text in texts.items())
        if wrong <= (1 - AGREEMENT) * sum(map(len, texts.values())):
            yield from ((i, t) for i, t in texts.items() if not _is_shaped(words[i].text))


def _is_shaped(text: str) -> bool:
    return any(ord(letter) in SHAPED for letter in text)
