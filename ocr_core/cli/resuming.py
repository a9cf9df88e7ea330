"""Keeps a training from going on with the checkpoint of another."""

import glob
import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from ocr_core.errors import UsageError
from ocr_core.io.files import check_writable, read_bytes, replacing

FREE_FLAGS = ("output", "minutes", "grouping_minutes", "test", "terms")  # may change between runs


@contextmanager
def same_training(output: Path) -> Iterator[None]:
    """A checkpoint's weights replace those of --from, and were learnt from the earlier data."""
    check_writable(output)
    given = click.get_current_context().params
    flags = sorted((name, str(value)) for name, value in given.items() if name not in FREE_FLAGS)
    digest = hashlib.sha256(ascii(flags).encode()).hexdigest().encode()
    record = output.with_name(f"{output.name}.flags")
    if (left := _checkpoints(output)) and record.exists() and read_bytes(record) != digest:
        raise UsageError(
            f"{left[0]}: it is from a training with other data or flags; "
            "repeat those to go on with it, or else remove it or give another -o"
        )
    with replacing(record) as stream:
        stream.write(digest)
    try:
        yield
    finally:
        if not _checkpoints(output):
            record.unlink(missing_ok=True)


def _checkpoints(output: Path) -> list[Path]:
    """A model of several networks has one for each, as FILE.PART.checkpoint."""
    return sorted(output.parent.glob(f"{glob.escape(output.name)}.*checkpoint"))
