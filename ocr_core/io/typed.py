"""Lists and tables as people type them, or as spreadsheets save them."""

import csv
import io
import logging
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from ocr_core.errors import InputError
from ocr_core.io.files import read_text

log = logging.getLogger(__name__)

TITLE_ROWS = 10  # at most, above the names of the columns

_QUOTED = re.compile(r'"(?:[^"]|"")*"')
_TAB_CELL = r'"(?:[^"\t]|"")*"(?=[\t\n])|[^\t\n]*'
_SEPARATORS = re.compile(r"[\s;،、]+|,(?!\d)|(?<!\d),")  # a number keeps its commas
_ROUND_A_WORD = "\"'“”‘’«»[]"
_LOST_WORD = re.compile(r"(?<![A-Za-z?])\?{2,}")

Row = tuple[int, list[str]]  # its line's number, and its cells


def text_files(places: Sequence[Path]) -> Iterator[Path]:
    """Those that are named, and those in the folders that are."""
    for place in places:
        if place.is_dir():
            yield from sorted(p for p in place.rglob("*") if p.name.endswith((".txt", ".txt.xz")))
        else:
            yield place


def listed_words(path: Path) -> list[str]:
    """With white space, commas or semicolons between them, and perhaps in quotes."""
    parts = _SEPARATORS.split(checked_typing(read_text(path), str(path)))
    if not (words := list(filter(None, (part.strip(_ROUND_A_WORD) for part in parts)))):
        log.warning("%s: it lists no words", path)
    return words


def table_rows(table: Path, key: str) -> Iterator[dict[str, str]]:
    """Those below the row that names the columns `key` and "text"."""
    text = read_text(table)
    # csv.Sniffer gives up on a title above the names, and takes commas in cells for separators.
    for rows in _tabbed(text), _separated(text, ","), _separated(text, ";"):
        filled = (row for row in rows if any(row[1]))
        for _, (_, cells) in zip(range(TITLE_ROWS + 1), filled, strict=False):
            if {key, "text"} <= set(header := [name.lower() for name in cells]):
                if twice := next((name for name in (key, "text") if header.count(name) > 1), ""):
                    raise InputError(f"{table}: two columns are named {twice}; rename one")
                return (_named(table, header, key, *row) for row in filled)
    raise InputError(
        f"{table}: no row names the columns {key} and text, with tabs, commas or semicolons"
    )


def _named(table: Path, header: list[str], key: str, line: int, cells: list[str]) -> dict[str, str]:
    row = dict(zip(header, cells, strict=False))
    unnamed = [cell for index, cell in enumerate(cells) if not any(header[index : index + 1])]
    if not row.get(key) or "text" not in row or any(unnamed[not header[0] :]):
        raise InputError(
            f"{table}: line {line} doesn't have the columns that are named above; "
            "put a text that holds the separator in quotes"
        )
    checked_typing(row["text"], f"{table}, line {line}")
    return row


def _separated(text: str, separator: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            yield reader.line_num, [cell.strip() for cell in cells]
    except csv.Error:  # a quote that isn't closed would swallow the rows after it
        yield reader.line_num, ["?"]


def _tabbed(text: str) -> Iterator[Row]:
    """Spreadsheets quote a cell that holds a quote, a comma or a line break, or else every cell.

    Any other quote is part of the text.
    """
    quotes_names, number = bool(re.search(r'(?im)(^|\t)"text"(\t|$)', text[:2000])), 1
    for row in re.findall(rf"(?:(?:{_TAB_CELL})\t)*(?:{_TAB_CELL})\n", text + "\n"):
        cells = [cell.strip() for cell in row.split("\t")]
        every = quotes_names or all(_QUOTED.fullmatch(cell) for cell in cells if cell)
        yield number, [_unquoted(cell, every) for cell in cells]
        number += row.count("\n")


def _unquoted(cell: str, every: bool) -> str:
    if _QUOTED.fullmatch(cell) and (every or re.search('[",;\n]', cell[1:-1])):
        return cell[1:-1].replace('""', '"').strip()
    return cell


def checked_text(text: str, name: str) -> str:
    """Refuse text typed for a legacy font, which keeps its letters in the places of Latin ones."""
    sample = text[:20_000]
    signs = re.findall(
        r"[†‡ˆ‰¨©¯¶„‚Š¤§¦ª¬®][A-Za-z`]|[A-Za-z`][†‡ˆ‰¨¯¶„Š¤¦ª¬]|\b(?:Av|Kv|Zv|Gi|evs)\w*v", sample
    )
    if len(signs) > len(sample.split()) / 10 and not is_beyond_latin(sample):
        raise InputError(
            f"{name}: this looks like text in a legacy font encoding such as Bijoy; "
            "convert it to Unicode first"
        )
    if len(_LOST_WORD.findall(sample)) > len(sample.split()) / 10 and not is_beyond_latin(sample):
        raise lost_letters(name)
    return text


def checked_typing(text: str, name: str) -> str:
    """For text in which every word counts, so that one lost word is too many."""
    if "\ufffd" in text or (_LOST_WORD.search(text) and not is_beyond_latin(text)):
        raise lost_letters(name)
    return checked_text(text, name)


def lost_letters(name: str) -> InputError:
    return InputError(
        f"{name}: it has question marks in place of its letters, as text gets when it is saved "
        "as ANSI or plain CSV; save the original again as UTF-8"
    )


def is_beyond_latin(text: str) -> bool:
    return any(character.isalpha() and character > "\u036f" for character in text)
