"""Labelled data: NAME.ext + NAME.gt.txt pairs, a TSV of `path` and `text`, or labelled ink."""

import csv
import io
import logging
import os
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from ocr_core.errors import InputError
from ocr_core.files import read_text
from ocr_core.inputs import Input, Source, UnknownFormat
from ocr_core.registry import Registry
from ocr_core.samples import Ink, Sample

log = logging.getLogger(__name__)

TRUTH_SUFFIX = ".gt.txt"


@dataclass(frozen=True)
class Example:
    path: Path
    text: str
    columns: Mapping[str, str] = field(default_factory=dict)  # a TSV's others, such as "writer"
    page: int | None = None  # the one that the text belongs to, if not to all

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
    if not examples:
        expected = f"NAME{TRUTH_SUFFIX} beside each input" if data.is_dir() else "a row for each"
        raise InputError(f"{data}: no examples; expected {expected}")
    return examples


def _labelled_ink(folder: Path, paths: Sequence[Path], registry: Registry) -> list[Example]:
    """Ink files say what they hold. Where that is a class number, classes.tsv gives its text."""
    texts = {}
    if (table := folder / "classes.tsv").exists():
        texts = {row["class"].lstrip("0") or "0": row["text"] for row in _table(table, "class")}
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
    inputs: dict[tuple[Path, str], list[Path]] = {}
    truths = []
    for path in sorted(folder.rglob("*")):
        if path.name.lower().endswith(TRUTH_SUFFIX):
            truths += [path] * (not path.name.startswith("."))
        elif path.is_file():
            inputs.setdefault((path.parent, _nfc(path.stem)), []).append(path)
    examples = []
    for truth in truths:
        found = inputs.get((truth.parent, _nfc(truth.name[: -len(TRUTH_SUFFIX)])))
        if not found:
            raise InputError(f"{truth}: no input of the same name beside it")
        # Results of an earlier reading may lie beside the input.
        found.sort(
            key=lambda path: path.suffix.lower() in (".txt", ".json", ".tsv", ".hocr", ".pdf")
        )
        examples.append(Example(found[0], checked_text(read_text(truth), str(truth))))
    return examples


def _table(table: Path, key: str) -> Iterator[dict[str, str]]:
    """The rows, which have the columns `key` and "text"."""
    lines = [(n, line) for n, line in enumerate(read_text(table).split("\n"), 1) if line.strip()]
    rows = [(number, _cells(line)) for number, line in lines]
    header = [name.lower() for name in rows[0][1]] if rows else []
    if not {key, "text"} <= set(header):
        raise InputError(f"{table}: the first row must name the columns {key} and text, with tabs")
    for number, cells in rows[1:]:
        row = dict(zip(header, cells, strict=False))
        if not row.get(key) or "text" not in row or any(cells[len(header) :]):
            raise InputError(f"{table}: line {number} doesn't have the columns of the first row")
        checked_text(row["text"], f"{table}, line {number}")
        yield row


def _rows(table: Path) -> list[Example]:
    rows = _table(table, "path")
    return [Example(_existing(table.parent, row.pop("path")), row.pop("text"), row) for row in rows]


def _cells(line: str) -> list[str]:
    """Spreadsheets quote a cell that holds a quote; any other quote is part of the text."""
    cells = [cell.strip() for cell in line.split("\t")]
    quoted = re.compile(r'"(?:[^"]|"")*"')
    every = all(quoted.fullmatch(cell) for cell in cells if cell)
    return [
        next(csv.reader(io.StringIO(cell)))[0]
        if quoted.fullmatch(cell) and (every or '""' in cell)
        else cell
        for cell in cells
    ]


def _existing(folder: Path, name: str) -> Path:
    """The file, though the list was written on a system that spells its name otherwise."""
    spellings = name, name.replace("\\", "/"), _nfc(name), unicodedata.normalize("NFD", name)
    paths = [folder / os.fsdecode(spelling.encode()) for spelling in spellings]  # in any locale
    return next(filter(Path.exists, paths), paths[0])


def _nfc(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def checked_text(text: str, name: str) -> str:
    """Refuse text typed for a legacy font, which keeps its letters in the places of Latin ones."""
    sample = text[:20_000]
    signs = re.findall(
        r"[†‡ˆ‰¨©¯¶„‚Š¤§¦ª¬®][A-Za-z`]|[A-Za-z`][†‡ˆ‰¨¯¶„Š¤¦ª¬]|\b(?:Av|Kv|Zv|Gi|evs)\w*v", sample
    )
    beyond_latin = any(character.isalpha() and character > "\u036f" for character in sample)
    if len(signs) > len(sample.split()) / 10 and not beyond_latin:
        raise InputError(
            f"{name}: this looks like text in a legacy font encoding such as Bijoy; "
            "convert it to Unicode first"
        )
    return text
