"""The lines that a person has checked, as NAME.png and NAME.gt.txt to train on."""

import hashlib
import logging
from collections.abc import Iterator
from pathlib import Path

from horof_review.corrections import is_checked
from horof_review.desk import Desk
from horof_review.folder import Folder
from horof_review.pictures import line_png
from horof_review.privacy import PRIVATE, TRAINING
from horof_review.records import record, store
from horof_writers.originals import at_size_of
from ocr_core.kit.files import replacing

log = logging.getLogger(__name__)

PICTURE, TEXT = ".png", ".gt.txt"


def write_lines(desk: Desk, folder: Folder, target: Path) -> int:
    """Into a new folder. Gives their count."""
    count = 0
    for name, files in _checked_lines(desk, folder):
        _write(target, name, files)
        count += 1
    return count


def export_lines(desk: Desk, folder: Folder) -> tuple[Path, int]:
    """In place of the last export's lines, except those that a person has changed since."""
    target, ledger = desk.path / TRAINING, folder.path / "exported.json"
    target.mkdir(PRIVATE, exist_ok=True)
    digests: dict[str, str] = {}
    if ledger.exists():
        with record(ledger) as table:
            digests = dict(table["files"])
    there = {path.name: _digest(path.read_bytes()) for path in target.glob(f"{folder.key}-*")}
    changed = {_stem(file) for file, digest in there.items() if digest != digests.get(file)}
    written = set()
    try:
        for name, files in _checked_lines(desk, folder):
            new = {suffix: _digest(content) for suffix, content in files.items()}
            while name in changed and there.get(name + PICTURE) != new[PICTURE]:
                name += "a"  # another line has its number
            if there.get(name + TEXT) == new[TEXT]:
                changed.discard(name)
            if name not in changed:
                _write(target, name, files)
                digests |= {name + suffix: digest for suffix, digest in new.items()}
            written.add(name)
        for file in there:
            if _stem(file) not in written | changed:
                (target / file).unlink()
                del digests[file]
    finally:
        store(ledger, files=digests)
    if changed:
        log.warning("these lines may have your changes, and stay: %s", ", ".join(sorted(changed)))
    return target.resolve(), len(written)


def _stem(file: str) -> str:
    return file.partition(".")[0]


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _write(target: Path, name: str, files: dict[str, bytes]) -> None:
    for suffix, content in files.items():
        with replacing(target / (name + suffix)) as stream:
            stream.write(content)


def _checked_lines(desk: Desk, folder: Folder) -> Iterator[tuple[str, dict[str, bytes]]]:
    """Each one's name, and its files by their suffix."""
    for number in sorted(folder.readings().touched.keys() & folder.order):
        draft = folder.draft(number)
        for index, line in draft.corrections.items():
            if is_checked(line) and line.correction:
                pixels = at_size_of(draft.page, desk.pixels(folder, number))
                files = {PICTURE: line_png(pixels, line), TEXT: f"{line.correction}\n".encode()}
                yield f"{folder.key}-{number:04}-{index:03}", files
