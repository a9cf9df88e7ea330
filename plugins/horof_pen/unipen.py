"""UNIPEN: the standard, with many segments in a file, and HP Labs' dialect with one character."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from horof_pen.ink_files import check_points, head_text, ink_of, text_of
from ocr_core import Ink, InputError, Source
from ocr_core.lazy import LazyPages

MAX_INCLUDES = 32
_SPAN = re.compile(r"(\d+)(?::(\d+))?(?:-(\d+)(?::(\d+))?)?")
_HP_FILE_NAME = re.compile(r"0*(\d+)t\d+", re.I)  # its class number, then its trial


class _Component(NamedTuple):
    pen_down: bool
    rows: list[str]
    x_and_y: tuple[int, int]  # their columns


class _Segment(NamedTuple):
    level: str
    delineation: str
    label: str
    components: list[_Component]  # those of its set


class UnipenReader:
    def accepts(self, head: bytes) -> bool:
        keywords = "VERSION|COORD|HIERARCHY|INCLUDE|PEN_DOWN|DATA_SOURCE|WRITER_ID|COMMENT|SEGMENT"
        return bool(re.match(rf"\.({keywords})\b", head_text(head)))

    def open(self, source: Source) -> Sequence[Ink]:
        segments, components = _parsed(source)
        delineated = [segment for segment in segments if segment.delineation]
        if not delineated:
            # HP's tablets count y downwards, against the standard.
            hp_dialect = bool(segments)
            number = _HP_FILE_NAME.fullmatch(Path(source.name).stem)
            label = (segments and segments[0].label) or (number[1] if number else "")
            whole = _Segment("", f"0-{max(len(components) - 1, 0)}", label, components)
            return LazyPages(1, lambda _: _ink(whole, flip=not hp_dialect))
        finest = Counter(segment.level for segment in delineated).most_common(1)[0][0]
        chosen = [segment for segment in delineated if segment.level == finest]
        return LazyPages(len(chosen), lambda index: _ink(chosen[index], flip=True))


def _parsed(source: Source) -> tuple[list[_Segment], list[_Component]]:
    segments, components, columns = [], [], (0, 1)
    for keyword, argument in _statements(source, []):
        if keyword == "COORD":
            names = argument.upper().split()
            if not {"X", "Y"} <= set(names):
                raise InputError("its .COORD has no X and Y")
            columns = names.index("X"), names.index("Y")
        elif keyword in ("PEN_DOWN", "PEN_UP") and argument.strip():  # empty ones have no number
            rows = [row for row in argument.splitlines() if row.strip()]
            components.append(_Component(keyword == "PEN_DOWN", rows, columns))
        elif keyword == "START_SET":
            components = []
        elif keyword == "SEGMENT":
            fields, _, quoted = argument.partition('"')
            level, delineation, *_ = [*fields.split(), "", ""]
            label = re.sub(r"\\(.)", r"\1", quoted.rpartition('"')[0])
            segments.append(
                _Segment(level, delineation * delineation[:1].isdigit(), label, components)
            )
    return segments, components


def _statements(source: Source, included: list[Path]) -> Iterator[tuple[str, str]]:
    pieces = re.split(r"(?m)^[ \t]*\.([A-Z_]+)", text_of(source))
    for keyword, argument in zip(pieces[1::2], pieces[2::2], strict=True):
        if keyword != "INCLUDE":
            yield keyword, argument
            continue
        path = _included_file(source, argument.strip())
        if path in included or len(included) >= MAX_INCLUDES:
            raise InputError(f"it includes {argument.strip()} twice, or too many files")
        included.append(path)
        yield from _statements(Source.file(path), included)


def _included_file(source: Source, name: str) -> Path:
    """Beside the file, or in an `include` folder above it; never anywhere else."""
    if source.path and not Path(name).is_absolute() and ".." not in Path(name).parts:
        parents = source.path.resolve().parents
        for folder in parents[0], *(parent / "include" for parent in parents):
            if (folder / name).is_file():
                return folder / name
    raise InputError(f"it includes {name}, which is not beside it or in an include folder above")


def _ink(segment: _Segment, *, flip: bool) -> Ink:
    strokes, count = [], 0
    for text in segment.delineation.split(",") if segment.components else ():
        span = _SPAN.fullmatch(text)
        if not span or int(span[3] or span[1]) >= len(segment.components):
            raise InputError(f"the segment {segment.delineation} is not among the file's strokes")
        first, last = int(span[1]), int(span[3] or span[1])
        for number in range(first, last + 1):
            pen_down, rows, (x, y) = segment.components[number]
            start = int(span[2] or 0) if number == first else 0
            end = int(span[4]) + 1 if number == last and span[4] else None
            if pen_down:
                check_points(count := count + len(rows[start:end]))
                points = (row.split() + [""] * max(x, y) for row in rows[start:end])
                strokes.append([(point[x], point[y]) for point in points])
    ink = ink_of(strokes, segment.label)
    if not flip:
        return ink
    top = max(stroke[:, 1].max() for stroke in ink.strokes)
    return Ink(tuple(stroke * [1, -1] + [0, top] for stroke in ink.strokes), ink.label)
