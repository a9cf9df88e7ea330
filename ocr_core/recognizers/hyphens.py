"""Mends words that are broken at a line's end, by the language model that read them.

An installed recognizer's is found by its name. Any other is recorded on the page as it is read,
with the words that it joins there, in case its file is not at hand when the page is written.
"""

import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, lru_cache
from itertools import pairwise
from pathlib import Path

from ocr_core.document.languages import main_language
from ocr_core.document.page import Hyphenation, Page, Role
from ocr_core.errors import HorofError
from ocr_core.models.language import Language, as_printed
from ocr_core.models.model import Model
from ocr_core.recognizer import Recognizer
from ocr_core.registry import Registry

_RUNNING_TEXT = (Role.PARAGRAPH, Role.LIST_ITEM)


class Glue:
    """For the words of one page. `recognizer` stands in for that of a word which names none."""

    def __init__(self, page: Page, recognizer: str) -> None:
        self._page, self._recognizer = page, recognizer
        self._recorded = {each.recognizer: each for each in page.hyphenation}
        self._language_of = cache(self._found)

    def __call__(self, before: str, after: str, recognizer: str) -> tuple[str, str]:
        """For the words on either side of a line's end: the first, and what comes between them."""
        recognizer = recognizer or self._recognizer
        record = self._recorded.get(recognizer)
        if record and (before, after) in record.joined:
            return before.removesuffix("-"), ""
        language = self._language_of(recognizer)
        return language.glue(before, after) if language else as_printed(before, after)

    def _found(self, name: str) -> Language | None:
        if record := self._recorded.get(name):
            files = Path(record.model), *_installed_files()
            same = (file for file in files if _checksum(file) == record.checksum)
            return _language(next(same, None), record.script)
        recognizer = _installed().get(name) or _stand_in(main_language(self._page.words))
        return _language(_file_of(recognizer), recognizer.script) if recognizer else None


def hyphenation(page: Page, recognizers: Iterable[Recognizer]) -> Iterator[Hyphenation]:
    """For those of the page's recognizers whose names don't lead to their language models."""
    for own in recognizers:
        namesake = _installed().get(own.name)
        if (namesake and _sources(namesake) == _sources(own)) or not own.model:
            continue
        file = _file_of(own)
        checksum = _checksum(file)
        if namesake and namesake.script == own.script and _checksum(_file_of(namesake)) == checksum:
            continue
        language = _language(file, own.script)
        breaks = _line_breaks(page, own.name)
        joined = tuple(p for p in breaks if language and language.glue(*p) != as_printed(*p))
        is_installed = checksum in map(_checksum, _installed_files())
        path = "" if is_installed or not file else str(file)
        yield Hyphenation(own.name, own.script, checksum, path, joined)


def _line_breaks(page: Page, recognizer: str) -> list[tuple[str, str]]:
    """The words round each line's end. A paragraph may go on past a caption or a footnote."""
    running = (line for block in page.blocks if block.role in _RUNNING_TEXT for line in block.lines)
    pairs = ((a.words[-1], b.words[0]) for a, b in (*pairwise(page.lines), *pairwise(running)))
    return list(dict.fromkeys((a.text, b.text) for a, b in pairs if b.recognizer == recognizer))


def _sources(recognizer: Recognizer) -> tuple[object, ...]:
    return recognizer.script, recognizer.model, recognizer.language


@cache
def _installed() -> dict[str, Recognizer]:
    registry, found = Registry.installed(), {}
    for name in registry.names("recognizers"):
        with suppress(HorofError):
            found[name] = registry.get("recognizers", name)
    return found


def _installed_files() -> list[Path]:
    return [file for each in _installed().values() if (file := _file_of(each))]


def _stand_in(language: str) -> Recognizer | None:
    """For a recognizer of which nothing is known: the one for print in the same language."""
    for each in _installed().values():
        with suppress(HorofError):
            is_print = each.name == f"{each.script}-print"
            if is_print and Registry.installed().get("scripts", each.script).language == language:
                return each
    return None


def _file_of(recognizer: Recognizer) -> Path | None:
    """The one that holds its language model."""
    return next(filter(_checksum, (recognizer.model, recognizer.language)), None)


def _checksum(file: Path | None) -> int:
    """Of the language model in a model file; 0 if there is none."""
    with suppress(OSError, ValueError, zipfile.BadZipFile):
        if file and file.is_file():
            with zipfile.ZipFile(file) as archive:
                own = [m.CRC for m in archive.infolist() if "language" in m.filename.split("/")]
            return zlib.crc32(b"".join(crc.to_bytes(4) for crc in sorted(own)))
    return 0


def _language(file: Path | None, script: str) -> Language | None:
    checksum = _checksum(file)
    return _loaded(file, script, checksum) if file and checksum else None


@lru_cache(maxsize=4)
def _loaded(file: Path, script: str, checksum: int) -> Language | None:
    """The `checksum` tells a file from an earlier one of its name."""
    with suppress(HorofError):
        model = Model.load(file).for_script(script)
        return Language(model, Registry.installed().get("scripts", script))
    return None
