"""Labelled data: NAME.ext + NAME.gt.txt pairs, a table of `path` and `text`, or labelled ink."""

import logging
import os
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import compress
from operator import not_
from pathlib import Path

from ocr_core.batch.ledger import possible_results
from ocr_core.errors import InputError
from ocr_core.inputs import Input, UnknownFormat
from ocr_core.io.files import read_text
from ocr_core.io.sources import Source
from ocr_core.io.typed import checked_typing, is_beyond_latin, lost_letters, table_rows
from ocr_core.registry import Registry
from ocr_core.samples import Ink, Sample

log = logging.getLogger(__name__)

TRUTH_SUFFIX = ".gt.txt"

_MARKED = re.compile(r"\.gt(\.txt)+$", re.I)  # an editor that hides suffixes adds a second
_PATH_QUOTES = ('""', "''", "“”", "‘’")  # as file managers copy a path, or editors curl it
_RESULTS = (".json", ".tsv", ".hocr", ".pdf", ".html", ".md", ".docx", ".epub", ".xlsx")


@dataclass(frozen=True)
class Example:
    path: Path
    text: str
    columns: Mapping[str, str] = field(default_factory=dict)  # a TSV's others, such as "writer"
    page: int | None = None  # the one that the text belongs to, if not to all

    @property
    def name(self) -> str:
        return f"{self.path}#{self.page}" if self.page else str(self.path)

    def opened(self, registry: Registry) -> Input:
        return _opened(self.path, self.path.exists() and self.path.stat().st_mtime_ns, registry)

    def samples(self, registry: Registry) -> Iterator[Sample]:
        opened = self.opened(registry)
        return map(opened.page, self.numbers(opened))

    def numbers(self, opened: Input) -> range:
        return range(self.page or 1, (self.page or len(opened)) + 1)


@lru_cache(maxsize=1)
def _opened(path: Path, modified: int, registry: Registry) -> Input:
    """One file of ink may hold thousands of examples."""
    return Input(Source.file(path), registry)


def load_examples(data: Path, registry: Registry | None = None) -> list[Example]:
    registry = registry or Registry.installed()
    if data.is_dir():
        examples = _pairs(data) or _labelled_ink(data, sorted(data.rglob("*")), registry)
    else:
        examples = _labelled_ink(data.parent, [data], registry) or _rows(data)
    if not (examples := _with_text(examples)):
        expected = f"NAME{TRUTH_SUFFIX} beside each input" if data.is_dir() else "a row for each"
        raise InputError(f"{data}: no examples; expected {expected}, with its text")
    # One letter leaves one question mark, which may also be a label among a script's letters.
    lost = [example for example in examples if set(example.text.split()) == {"?"}]
    if lost and not any(is_beyond_latin(example.text) for example in examples):
        raise lost_letters(f"{data}, the text of {lost[0].path.name}")
    return examples


def _labelled_ink(folder: Path, paths: Sequence[Path], registry: Registry) -> list[Example]:
    """Ink files say what they hold. Where that is a class number, classes.tsv gives its text."""
    texts = {}
    if (table := folder / "classes.tsv").exists():
        texts = {row["class"].lstrip("0") or "0": row["text"] for row in table_rows(table, "class")}
    examples = []
    for path in filter(Path.is_file, paths):
        opened = Input(Source.file(path), registry)
        with suppress(UnknownFormat):
            for number in range(1, len(opened) + 1):
                try:
                    sample = opened.page(number)
                except InputError as error:
                    log.warning("%s; left out", error)
                    continue
                if not isinstance(sample, Ink):
                    break
                if sample.label:
                    examples.append(
                        Example(path, texts.get(sample.label, sample.label), page=number)
                    )
    return examples


def _pairs(folder: Path) -> list[Example]:
    """A plain NAME.txt counts only where there is no NAME.gt.txt: it may be a result."""
    files = [p for p in sorted(folder.rglob("*")) if p.is_file() and not p.name.startswith(".")]
    texts = [path for path in files if path.suffix.lower() == ".txt"]
    inputs: dict[tuple[Path, str], list[Path]] = {}
    for path in sorted(set(files) - set(texts), key=lambda p: (p.suffix.lower() in _RESULTS, p)):
        for name in path.stem, path.name:
            inputs.setdefault((path.parent, _nfc(name).casefold()), []).append(path)
    marked = {path for path in texts if _MARKED.search(path.name)}
    results = possible_results(folder, set(texts) - marked)
    examples, unused = [], []
    for truth in texts:
        name = _nfc(_MARKED.sub("", truth.name) if truth in marked else truth.stem).casefold()
        found = inputs.get((truth.parent, name))
        if not found and truth in marked:
            raise InputError(f"{truth}: no input of the same name beside it")
        if found and truth in results:
            unused.append((found[0], truth))
        elif found:
            examples.append((found[0], truth))
    chosen = dict(sorted(examples, key=lambda pair: pair[1] in marked))
    for truth in (truth for path, truth in unused if path not in chosen):
        log.warning("%s: left out, as Horof may have written it; name it NAME.gt.txt", truth)
    return [Example(path, _transcription(chosen[path])) for path in sorted(chosen)]


def _transcription(path: Path) -> str:
    return checked_typing(read_text(path), str(path))


def _with_text(examples: list[Example]) -> list[Example]:
    """An empty transcription is one that is still to be typed."""
    typed = [any(unicodedata.category(c)[0] not in "CZ" for c in e.text) for e in examples]
    for example in compress(examples, map(not_, typed)):
        log.warning("%s: left out, as its transcription is empty", example.path)
    return list(compress(examples, typed))


def _rows(table: Path) -> list[Example]:
    rows = table_rows(table, "path")
    return [Example(_existing(table.parent, row.pop("path")), row.pop("text"), row) for row in rows]


def _existing(folder: Path, name: str) -> Path:
    """The file, though the list was written on a system that spells its name otherwise."""
    bare = name[1:-1] if name[0] + name[-1] in _PATH_QUOTES else name
    slashed = bare.replace("\\", "/")
    spellings = bare, name, slashed, _nfc(slashed), unicodedata.normalize("NFD", slashed)
    paths = [folder / os.fsdecode(spelling.encode()) for spelling in spellings]  # in any locale
    return next(filter(Path.exists, paths), paths[0])


def _nfc(text: str) -> str:
    return unicodedata.normalize("NFC", text)
