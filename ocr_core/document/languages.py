"""Gives each word of a page a language, and tells that of many words."""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import cache
from itertools import accumulate, islice

from ocr_core.document.page import Line, Page, Word, revised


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

    @cache
    def main() -> str:
        return main_language(_spoken_in(w, language_of(w)) for w in page.words) or default

    def following(line: Line) -> Line:
        told = list(map(language_of, line.words))
        first = next(filter(None, told), "") or main()
        languages = accumulate(told, lambda last, own: own or last, initial=first)
        return revised(line, words=tuple(map(_spoken_in, line.words, islice(languages, 1, None))))

    blocks = (revised(block, lines=tuple(map(following, block.lines))) for block in page.blocks)
    return revised(page, blocks=tuple(blocks))


def _spoken_in(word: Word, language: str) -> Word:
    return word if word.language == language else revised(word, language=language)
