"""The languages of a document's words. Those that have none get one from their letters."""

from collections import Counter
from collections.abc import Iterator
from functools import cache

import regex

from horof_scripts.installed import guessed_language
from ocr_core import Document, Page, Word
from ocr_core.kit.results import letters_by_language, with_languages
from ocr_core.scripts import LANGUAGE_TAG, UNDETERMINED, Direction, iso15924_of

__all__ = ["Tally", "attribute", "tagged", "tagged_pages"]

_RIGHT_TO_LEFT = regex.compile(r"(?=\p{L})[\p{bc=R}\p{bc=AL}]")
_BRAHMIC = regex.compile(r"[\p{InSC=Consonant}\p{InSC=Vowel_Independent}]")


def tagged_pages(document: Document) -> Iterator[Page]:
    return (tagged(page, document.recognizer) for page in document.pages)


def tagged(page: Page, recognizer: str) -> Page:
    """`recognizer` stands in for that of a word which names none."""
    if all(LANGUAGE_TAG.fullmatch(word.language) for word in page.words):
        return page
    context = page.text

    @cache
    def guessed(sample: str, reader: str) -> str:
        return guessed_language(sample, reader, context)

    def language_of(word: Word) -> str:
        if LANGUAGE_TAG.fullmatch(word.language):
            return word.language
        code = iso15924_of(word.text)
        letter = next((c for c in word.text if c.isalpha() and iso15924_of(c) == code), word.text)
        return guessed(letter, word.recognizer or recognizer)

    return with_languages(page, language_of)


def attribute(name: str, language: str) -> dict[str, str]:
    return {name: language} if language else {}


class Tally:
    def __init__(self) -> None:
        self._letters: Counter[str] = Counter()
        self.complex: set[str] = set()  # those whose letters must be shaped
        self.right_to_left: set[str] = set()

    def add(self, page: Page) -> None:
        self._letters.update(letters_by_language(page.words))
        self.right_to_left.update(w.language for w in page.words if _RIGHT_TO_LEFT.match(w.text))
        self.complex.update(word.language for word in page.words if _BRAHMIC.search(word.text))
        self.complex |= self.right_to_left

    @property
    def all(self) -> list[str]:
        """The commonest first."""
        return [language for language, _ in self._letters.most_common()]

    @property
    def direction(self) -> Direction:
        return "rtl" if self.main in self.right_to_left else "ltr"

    @property
    def main(self) -> str:
        return next(iter(self.all), UNDETERMINED)
