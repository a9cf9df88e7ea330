"""Writes results, and never over a file that is the user's."""

import os
from contextlib import suppress
from pathlib import Path

from ocr_core.batch.ledger import Ledger, Work, digest_of
from ocr_core.document import Document
from ocr_core.errors import HorofError, OutputError, PluginError
from ocr_core.inputs import Input
from ocr_core.io.files import COMPANIONS, Stamp, is_read_only, replacing, stamp_of
from ocr_core.recognizers.faults import described, plugin_fault
from ocr_core.registry import Registry
from ocr_core.stages import Writer


class Guard:
    """A file may be replaced if it is empty, or if Horof wrote it and nobody has changed it.

    `force` gives up any file as it was when it was first checked, but no change made after that.
    """

    def __init__(self, force: bool = False) -> None:
        self.ledger, self._force = Ledger(), force
        self._given_up: dict[Path, Stamp | None] = {}

    def close(self) -> None:
        self.ledger.close()

    def objection(self, writer: Writer, path: Path, only: Work | None = None) -> str | None:
        """Why `path` can't be written. With `only`, the results of other work stay too."""
        reasons = (self._objection(each, only) for each in [path, *_companions(path)])
        return next(filter(None, reasons), None)

    def _objection(self, path: Path, only: Work | None) -> str | None:
        stamp = stamp_of(path)
        is_given_up = self._force and self._given_up.setdefault(path, stamp) == stamp
        if stamp is None:
            return None
        if not path.is_file():
            return f"{path}: can't write a file there"
        if is_read_only(path):
            return f"{path}: it is read-only; give another name"
        if is_given_up or not stamp.size:
            return None
        works = self.ledger.works_of(path)
        if any(only is None or work.id == only.id for work in works):
            return None
        return (
            f"{path}: it may hold your own work, so it stays as it is; "
            "give another name, or --force to replace it"
        )

    def check(self, writer: Writer, path: Path) -> None:
        if reason := self.objection(writer, path):
            raise OutputError(reason)

    def write(
        self, writer: Writer, path: Path, document: Document, original: Input, work: Work
    ) -> None:
        self.check(writer, path)
        before = {each: stamp_of(each) for each in _companions(path)}
        try:
            with replacing(path) as stream:
                writer.write_at(document, stream, original, path)
                if reason := self._objection(path, None):  # writing a book takes a while
                    raise OutputError(reason)
                stream.seek(0)
                self.ledger.note(path, digest_of(stream), work)
        except Exception as error:
            if isinstance(error, HorofError) or os.environ.get("HOROF_DEBUG"):
                raise
            fault = plugin_fault(error, Registry.installed())
            kind = PluginError if fault else OutputError
            raise kind(f"{path}: not written: {fault or described(error)}") from error
        finally:
            for each in _companions(path):
                if not _is_same_file(each, before.get(each)):
                    with suppress(OSError), each.open("rb") as written:
                        self.ledger.note(each, digest_of(written), work)
        for each, stamp in before.items():  # pictures of pages that the file no longer has
            if _is_same_file(each, stamp) and self.ledger.works_of(each):
                with suppress(OSError):
                    each.unlink()


def _is_same_file(path: Path, earlier: Stamp | None) -> bool:
    """A writer puts a new file in the place of the old."""
    now = stamp_of(path)
    return bool(now and earlier and now.inode == earlier.inode)


def _companions(path: Path) -> list[Path]:
    """Without those that file managers leave."""
    folder = path.with_name(path.name + COMPANIONS)
    found = sorted(folder.glob("[!.]*"))
    return [each for each in found if each.name not in ("Thumbs.db", "desktop.ini")]
