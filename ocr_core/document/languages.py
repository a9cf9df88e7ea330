"""Gives each word of a page a language, and tells that of many words."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace

from ocr_core.document.page import Line, Page, Word


def letters_by_language(words: Iterable[Word]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for word in words:
        if word.language:
            counts[word.language] += sum(map(str.isalpha, word.text))
    return counts


def main_language(words: Iterable[Word]) -> str:
    """Empty if none of them has one."""
    counts = letters_by_language(words)
    return max(counts, key=counts.__getitem__, default="")


def with_languages(page: Page, language_of: Callable[[Word], str], default: str = "") -> Page:
    """A word that tells none, as 12 or a dash, follows its line's words, or else the page's."""

    def each_line(page: Page, change: Callable[[Line], Iterable[Word]]) -> Page:
        blocks = (
            replace(block, lines=tuple(replace(x, words=tuple(change(x))) for x in block.lines))
            for block in page.blocks
        )
        return replace(page, blocks=tuple(blocks))

    def following(line: Line) -> Iterable[Word]:
        language = next((word.language for word in line.words if word.language), main)
        for word in line.words:
            language = word.language or language
            yield _spoken_in(word, language)

    page = each_line(page, lambda line: (_spoken_in(w, language_of(w)) for w in line.words))
    main = main_language(page.words) or default
    return each_line(page, following)


def _spoken_in(word: Word, language: str) -> Word:
    return word if word.language == language else replace(word, language=language)
