"""UNIPEN: the standard, with many segments in a file, and HP Labs' dialect with one character."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from horof_pen.ink_files import (
    MARKS_A_POINT,
    MAX_INK_POINTS,
    check_marks,
    check_points,
    head_text,
    ink_of,
    text_of,
)
from ocr_core import Ink, InputError, Source
from ocr_core.kit.files import LazyPages

MAX_INCLUDES = 32
_TELLING_STATEMENT = re.compile(
    r"(?:^|[\r\n])[ \t]*\.(VERSION|COORD|HIERARCHY|INCLUDE|COMMENT|SEGMENT|KEYWORD|SETUP|PAD"
    r"|(DATA|WRITER|PEN|START|LEXICON|POINTS|[XYZ]_POINTS)_[A-Z_]+)\b"
)
_SPAN = re.compile(r"(\d+)(?::(\d+))?(?:-(\d+)(?::(\d+))?)?")
_RESOLUTION = re.compile(r"([XY])_POINTS_PER_(INCH|MM)")
_NUMBER = re.compile(r"\s*(\d+\.?\d*)\s*")
_HP_FILE_NAME = re.compile(r"0*(\d+)t\d+", re.I)  # its class number, then its trial


class _Component(NamedTuple):
    pen_down: bool
    values: str
    channels: list[str]
    pitch: float  # the length of a step in Y, in steps in X

    def points(self) -> list[tuple[str, str]]:
        """Any white space parts values. Some files have more in a row than they declare."""
        check_marks(len(self.values.split(maxsplit=2 * MARKS_A_POINT * MAX_INK_POINTS)))
        rows = [cells for row in self.values.splitlines() if (cells := row.split())]
        values, step = self.values.split(), len(self.channels)
        if len(rows) > 1 and len(set(map(len, rows))) == 1 and step < len(rows[0]) < 2 * step:
            step = len(rows[0])
        if len(values) % step:
            raise InputError("a point of the ink lacks a value that .COORD declares")
        x, y = (values[self.channels.index(axis) :: step] for axis in "XY")
        return list(zip(x, y, strict=True))


class _Segment(NamedTuple):
    level: str
    delineation: str
    label: str
    components: list[_Component]  # those of its set


class UnipenReader:
    def accepts(self, head: bytes) -> bool:
        """Any statement may come first, and a file may define keywords of its own."""
        text = head_text(head)
        return bool(re.match(r"\.[A-Z_]{2}", text) and _TELLING_STATEMENT.search(text))

    def open(self, source: Source) -> Sequence[Ink]:
        segments, components = _parsed(source)
        delineated = [segment for segment in segments if segment.delineation[:1].isdigit()]
        if not delineated:
            # HP's tablets count y downwards, against the standard.
            hp_dialect = bool(segments) and segments[0].delineation != "?"
            number = _HP_FILE_NAME.fullmatch(Path(source.name).stem)
            label = (segments and segments[0].label) or (number[1] if number else "")
            whole = _Segment("", f"0-{max(len(components) - 1, 0)}", label, components)
            return LazyPages(1, lambda _: _ink(whole, flip=not hp_dialect))
        finest = Counter(segment.level for segment in delineated).most_common(1)[0][0]
        chosen = [segment for segment in delineated if segment.level == finest]
        return LazyPages(len(chosen), lambda index: _ink(chosen[index], flip=True))


def _parsed(source: Source) -> tuple[list[_Segment], list[_Component]]:
    segments, components, channels = [], [], ["X", "Y"]
    resolutions: dict[str, float] = {}
    for keyword, argument in _statements(source, []):
        if keyword == "COORD":
            channels = argument.upper().split()
            if not {"X", "Y"} <= set(channels):
                raise InputError("its .COORD has no X and Y")
        elif (unit := _RESOLUTION.fullmatch(keyword)) and (n := _NUMBER.fullmatch(argument)):
            resolutions[unit[1]] = float(n[1]) * (25.4 if unit[2] == "MM" else 1)
        elif keyword in ("PEN_DOWN", "PEN_UP") and argument.strip():  # empty ones have no number
            across, down = (resolutions.get(axis, 0) for axis in "XY")
            pitch = across / down if across and down else 1
            components.append(_Component(keyword == "PEN_DOWN", argument, channels, pitch))
        elif keyword == "START_SET":
            components = []
        elif keyword == "SEGMENT":
            fields, _, quoted = argument.partition('"')
            level, delineation, *_ = [*fields.split(), "", ""]
            label = re.sub(r"\\(.)", r"\1", quoted.rpartition('"')[0])
            segments.append(_Segment(level, delineation, label, components))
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
            component = segment.components[number]
            start = int(span[2] or 0) if number == first else 0
            end = int(span[4]) + 1 if number == last and span[4] else None
            if component.pen_down:
                strokes.append(component.points()[start:end])
                check_points(count := count + len(strokes[-1]))
    ink = ink_of(strokes, segment.label)
    top = max(stroke[:, 1].max() for stroke in ink.strokes)
    upright = (stroke * [1, -1] + [0, top] if flip else stroke for stroke in ink.strokes)
    return Ink(tuple(stroke * [1, component.pitch] for stroke in upright), ink.label)
