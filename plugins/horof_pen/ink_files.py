"""What the readers of ink share."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ocr_core import Ink, InputError, Source
from ocr_core.kit.files import LazyPages, decode_text

__all__ = ["MAX_INK_BYTES", "checked"]

MAX_INK_POINTS = 100_000  # in one sample
MAX_INK_BYTES = 64 << 20
MAX_COORDINATE = 1e12
MARKS_A_POINT = 12  # at most: its separators, with time, pressure, tilt and such


def head_text(head: bytes) -> str:
    """Enough of a file's start to tell its format by, in any Unicode encoding."""
    return head.replace(b"\0", b"").decode("ascii", "ignore").lstrip()


def content_of(source: Source) -> bytes:
    with source.open() as stream:
        content = stream.read(MAX_INK_BYTES + 1)
    if len(content) > MAX_INK_BYTES:
        raise InputError(f"larger than the limit of {MAX_INK_BYTES >> 20} MiB for a file of ink")
    return content


def text_of(source: Source) -> str:
    """Old ink files have Latin-1 in their comments."""
    content = content_of(source)
    try:
        return decode_text(content, source.name)
    except InputError:
        return decode_text(content.decode("latin-1").encode(), source.name)


def check_points(count: int) -> None:
    if count > MAX_INK_POINTS:
        raise InputError(f"more points than the limit of {MAX_INK_POINTS:,} in one sample")


def check_marks(count: int) -> None:
    """Counting separators is quick, and parsing takes many times a file's size in memory."""
    check_points(count // MARKS_A_POINT)


def ink_of(strokes: Iterable[Any], label: str = "") -> Ink:
    """Checked ink from lists of points, each x and y and perhaps more."""
    try:
        strokes = [stroke for stroke in strokes if len(stroke)]
        check_points(sum(map(len, strokes)))
        arrays = tuple(np.array([(p[0], p[1]) for p in stroke], float) for stroke in strokes)
    except (ValueError, TypeError, LookupError, OverflowError) as error:
        raise InputError("a point of the ink is not a pair of numbers") from error
    if not all(a.ndim == 2 and (abs(a) < MAX_COORDINATE).all() for a in arrays):
        raise InputError("a point of the ink is not a pair of ordinary numbers")
    return checked(Ink(arrays, label))


def checked(ink: Ink) -> Ink:
    strokes = tuple(np.asarray(stroke, float) for stroke in ink.strokes if len(stroke))
    if not strokes:
        raise InputError("the ink is empty")
    check_points(sum(map(len, strokes)))
    if not np.ptp(np.concatenate(strokes), axis=0).any():
        raise InputError("the ink is a single point")
    return Ink(strokes, ink.label, ink.place)


def pages_of(samples: Sequence[tuple[Any, str]]) -> Sequence[Ink]:
    """From strokes and labels. A bad sample fails alone, when it is asked for."""
    return LazyPages(len(samples), lambda index: ink_of(*samples[index]))
