"""Lines and pages with the text that a person gave them."""

import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from itertools import accumulate, chain, count, pairwise

import numpy as np

from horof_scripts.installed import guessed_language
from ocr_core import Line, Page, Word
from ocr_core.kit.results import direction_of, fraction_in, from_left, from_linear
from ocr_core.scripts import iso15924_of

DOUBTFUL = 0.95  # confidence


@dataclass(frozen=True)
class CorrectedLine(Line):
    """Its words are those that were read. It carries its correction wherever it is moved."""

    correction: str = ""
    marks: tuple[int, ...] = ()  # the doubtful words that are neither changed nor confirmed
    confirmed: bool = True  # if not, a person has seen to single words, and not to the line


def as_read(line: Line) -> Line:
    return Line(line.words, line.polygon, line.baseline)


def text_of(line: Line) -> str:
    return line.correction if isinstance(line, CorrectedLine) else line.text


def marks_of(line: Line) -> tuple[int, ...]:
    if isinstance(line, CorrectedLine):
        return line.marks
    return tuple(index for index, word in enumerate(line.words) if word.confidence < DOUBTFUL)


def is_confirmed(line: Line) -> bool:
    return isinstance(line, CorrectedLine) and line.confirmed


def is_checked(line: Line) -> bool:
    """Whether a person has corrected or confirmed all of it, and left no doubt."""
    return is_confirmed(line) and not marks_of(line)


def tidied(text: str) -> str:
    """As it is stored."""
    return " ".join(unicodedata.normalize("NFC", text).split())


def with_text(
    line: Line, text: str | None, marks: Collection[int] = (), *, confirmed: bool = True
) -> Line:
    """None takes a correction back. Of the `marks`, those stay whose word does."""
    if text is None:
        return as_read(line)
    shared = _matcher(line, (text := tidied(text)).split()).get_matching_blocks()
    kept = (start + offset for start, _, size in shared for offset in range(size))
    left = tuple(index for index in kept if index in marks)
    return CorrectedLine(line.words, line.polygon, line.baseline, text, left, confirmed)


def with_each_line(page: Page, change: Callable[[int, Line], Iterable[Line]]) -> Page:
    """`change` gives the lines that take the place of each one. Lines count from 0."""
    numbers = count()
    return page.with_blocks(
        replace(block, lines=tuple(chain(*(change(next(numbers), line) for line in block.lines))))
        for block in page.all_blocks
    )


def corrected(page: Page, corrections: Mapping[int, str] | None = None) -> Page:
    """With the words of its lines' corrections, or of those given. An emptied line is gone."""

    def change(index: int, line: Line) -> list[Line]:
        line = corrected_line(settled(line), (corrections or {}).get(index))
        return [line] if line.words else []

    return with_each_line(page, change)


def settled(line: Line) -> Line:
    """With the words of its correction in place of those that were read."""
    if not isinstance(line, CorrectedLine):
        return line
    unseen = set(line.marks)
    if not line.confirmed:
        unseen |= {i for i, word in enumerate(line.words) if word.confidence >= DOUBTFUL}
    return corrected_line(as_read(line), line.correction, unseen)


def corrected_line(line: Line, text: str | None, unseen: Collection[int] = ()) -> Line:
    """Words that stay keep their places; new ones share those of the words that they replace.

    All become certain, except the `unseen` ones that stay.
    """
    if text is None:
        return line
    old, new = line.words, tidied(text).split()
    words: list[Word] = []
    for kind, start, end, new_start, new_end in _matcher(line, new).get_opcodes():
        texts = new[new_start:new_end]
        if kind == "equal":
            words += [old[i] if i in unseen else _confirmed(old[i]) for i in range(start, end)]
        elif end - start == len(texts):
            pairs = zip(texts, old[start:end], strict=True)
            words += [_like(word, Word(t, word.polygon, 1.0), text) for t, word in pairs]
        elif start < end:
            printed = from_left(old[start:end])
            spread = _spread(texts, printed[0].polygon, printed[-1].polygon)
            words += [_like(old[start], word, text) for word in spread]
        elif words:  # an added word shares its neighbour's place
            last = words.pop()
            spread = _spread([last.linear, *texts], last.polygon, last.polygon)
            words += [_like(last, word, text) for word in spread]
        elif old:
            first = old[0].polygon
            spread = _spread(texts, first, (first[0], first[0], first[3], first[3]))
            words += [_like(old[0], word, text) for word in spread]
        else:
            words += _spread(texts, line.polygon, line.polygon)
    return replace(line, words=tuple(words))


def _like(model: Word, word: Word, context: str) -> Word:
    """With the model's recognizer and look, and its language unless the word has other letters."""
    language = model.language
    if language and iso15924_of(word.text) != iso15924_of(model.text):
        language = guessed_language(word.text, model.recognizer, context) or language
    look = {"size": model.size, **model.look._asdict()}
    word = replace(word, recognizer=model.recognizer, language=language, **look)
    return as_formula(word, stacked=bool(model.fraction)) if is_formula(model) else word


def is_formula(word: Word) -> bool:
    return bool(word.raised or word.lowered or word.fraction)


def as_formula(word: Word, *, stacked: bool) -> Word:
    """With what its text spells in line. If it is `stacked`, a / is a fraction's bar."""
    text, raised, lowered = from_linear(word.text)
    fraction = fraction_in(text, {*raised, *lowered}) if stacked else None
    return replace(word, text=text, raised=raised, lowered=lowered, fraction=fraction)


def _matcher(line: Line, new: Sequence[str]) -> SequenceMatcher[str]:
    """A word with raised characters is the same with or without their notation."""
    plain = {word.linear: word.text for word in line.words}
    old, new = [word.text for word in line.words], [plain.get(text, text) for text in new]
    return SequenceMatcher(None, old, new, autojunk=False)


def _confirmed(word: Word) -> Word:
    return replace(word, confidence=1.0, alternatives=(), parts=())


def changed_words(line: Line) -> Iterator[tuple[str, str]]:
    """Each stretch that was misread, with what it was corrected to."""
    old, new = line.text.split(), text_of(line).split()
    for kind, start, end, new_start, new_end in _matcher(line, new).get_opcodes():
        wrong, right = old[start:end], new[new_start:new_end]
        if kind == "replace" and len(wrong) == len(right):
            yield from zip(wrong, right, strict=True)
        elif kind == "replace":
            yield " ".join(wrong), " ".join(right)


def _spread(
    texts: Sequence[str], first: Sequence[tuple[int, int]], last: Sequence[tuple[int, int]]
) -> Iterator[Word]:
    start, end = np.array([first[0], first[3]]), np.array([last[1], last[2]])
    ends = np.array([0, *accumulate(map(len, texts))]) / max(1, sum(map(len, texts)))
    ends = 1 - ends if direction_of("".join(texts)) == "rtl" else ends
    for text, shares in zip(texts, pairwise(ends), strict=True):
        left, right = (
            np.rint(start + s * (end - start)).astype(int).tolist() for s in sorted(shares)
        )
        yield Word(text, tuple((x, y) for x, y in (left[0], right[0], right[1], left[1])), 1.0)


def marked_rows(*sides: Sequence[Sequence[str]]) -> list[list[list[tuple[str, bool]]]]:
    """Two lists of rows of words, each word with whether the other list lacks it."""
    first, second = (list(chain(*rows)) for rows in sides)
    shared = SequenceMatcher(None, first, second, autojunk=False).get_matching_blocks()
    marked = []
    for side, rows in enumerate(sides):
        same = {block[side] + offset for block in shared for offset in range(block.size)}
        numbers = count()
        marked.append([[(word, next(numbers) not in same) for word in row] for row in rows])
    return marked
