"""Training text as words that a script can write."""

import logging
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from itertools import chain
from pathlib import Path
from random import Random

from ocr_core import InputError, Script, UnwritableText
from ocr_core.kit.files import checked_text, read_text, text_files

__all__ = ["Corpus", "shuffled_lines"]

log = logging.getLogger(__name__)

# Old literature is plentiful and modern prose is scarce; a cap on each file evens them out.
CHARACTERS_PER_FILE = 3_000_000
SAMPLE_CHARACTERS = 30_000
STRETCH = 40  # words


class Corpus:
    """Each file's words in order: `own` for the script's language, `latin` for English."""

    def __init__(self, script: Script, places: Sequence[Path]) -> None:
        self.script = script
        self._units: dict[str, list[str] | None] = {}
        self._unwritable: Counter[str] = Counter()
        self.own: list[list[str]] = []
        self.latin: list[list[str]] = []
        for path in text_files(places):
            words = self._writable_words(path)
            if words:
                english = sum(map(str.isascii, words)) > len(words) / 2
                (self.latin if english else self.own).append(words)
        if not any(unit.isalpha() and unit > "\u02ff" for unit in script.units):
            self.own += self.latin  # the script is Latin itself
        for reason, count in self._unwritable.most_common(5):
            log.warning("left out %d distinct words: %s", count, reason)
        if not self.own:
            names = ", ".join(map(str, places))
            raise InputError(f"{names}: no text in the script {script.name}")

    @property
    def words(self) -> list[str]:
        """The distinct words."""
        return [word for word, units in self._units.items() if units]

    def with_some_of(self, places: Sequence[Path]) -> "Corpus":
        """A copy that also has a little of each of these texts."""
        wider = copy(self)
        wider._units = dict(self._units)
        samples = (wider._writable_words(path, SAMPLE_CHARACTERS) for path in text_files(places))
        wider.own = [*self.own, *filter(None, samples)]
        return wider

    def add_respelt(self, respell: Callable[[str, Random], str]) -> None:
        """A copy of each of its own texts, a stretch at a time."""
        random = Random(0)
        for words in list(self.own):
            stretches = (words[at : at + STRETCH] for at in range(0, len(words), STRETCH))
            text = " ".join(respell(" ".join(each), random) for each in stretches)
            self.own.append([word for word in text.split() if self.units_of(word)])

    def uses(self, character: str) -> bool:
        return any(character in word for word in self.words)

    def units_of(self, word: str) -> list[str]:
        """A word's units; none if the script can't write it."""
        if word not in self._units:
            try:
                self._units[word] = self.script.encode(word)
            except UnwritableText as error:
                self._units[word] = None
                self._unwritable[str(error)] += 1
        return self._units[word] or []

    def running_words(self) -> Iterator[str]:
        return chain.from_iterable(self.own + self.latin)

    def _writable_words(self, path: Path, characters: int = CHARACTERS_PER_FILE) -> list[str]:
        text = " ".join(shuffled_lines(path))[:characters]
        return [word for word in text.split() if self.units_of(word)]


def shuffled_lines(path: Path) -> list[str]:
    lines = checked_text(read_text(path), str(path)).splitlines()
    Random(0).shuffle(lines)
    return lines
