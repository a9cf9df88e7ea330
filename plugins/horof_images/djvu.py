"""DjVu books, rendered by DjVuLibre's programs."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import weakref
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from horof_images.raster import RasterReader
from ocr_core import InputError, Picture, Source
from ocr_core.kit.files import LazyPages
from ocr_core.limits import check_pixels

SECONDS = 120  # for one page
# DjVuLibre takes a file's name to be in the locale's encoding.
LOCALE = "en_US.UTF-8" if sys.platform == "darwin" else "C.UTF-8"


class DjvuReader:
    def accepts(self, head: bytes) -> bool:
        return bool(re.match(rb"AT&TFORM....DJV[UM]", head, re.S))

    def open(self, source: Source) -> Sequence[Picture]:
        book = _Book(source)
        return LazyPages(int(book.run("djvused", "-e", "n")), book.picture)


class _Book:
    def __init__(self, source: Source) -> None:
        if source.path and _is_nameable(source.path.absolute()):
            self._path = source.path.absolute()
            return
        with (
            source.open() as stream,
            tempfile.NamedTemporaryFile(prefix="horof-", suffix=".djvu", delete=False) as copy,
        ):
            shutil.copyfileobj(stream, copy)
        self._path = Path(copy.name)
        weakref.finalize(self, self._path.unlink, missing_ok=True)

    def picture(self, index: int) -> Picture:
        chunks = self.run("djvused", "-e", f"select {index + 1}; dump")
        if not (found := re.search(rb"DjVu (\d+)x(\d+),.* (\d+) dpi", chunks)):
            raise InputError("the page is truncated or damaged")
        width, height, dpi = map(int, found.groups())
        check_pixels(width, height)
        pixels = self.run("ddjvu", "-format=pgm", f"-page={index + 1}")
        return replace(RasterReader().open(Source("page", content=pixels))[0], dpi=float(dpi))

    def run(self, name: str, *arguments: str) -> bytes:
        command = [_program(name), *arguments, str(self._path)]
        try:
            return subprocess.run(
                command,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                check=True,
                timeout=SECONDS,
                env=os.environ | {"LC_ALL": LOCALE},
            ).stdout
        except subprocess.SubprocessError as error:
            raise InputError("the DjVu file is truncated or damaged") from error


def _is_nameable(path: Path) -> bool:
    """Whether DjVuLibre can be given this path: its bytes are UTF-8."""
    return "\ufffd" not in os.fsencode(path).decode(errors="replace")


def _program(name: str) -> str:
    """Its installer for Windows doesn't add it to the path."""
    homes = (os.environ.get(home) for home in ("PROGRAMFILES", "PROGRAMFILES(X86)"))
    installed = os.pathsep.join(str(Path(home, "DjVuLibre")) for home in homes if home)
    if not (found := shutil.which(name) or shutil.which(name, path=installed)):
        raise InputError(f"reading DjVu needs DjVuLibre, whose {name} is not on the path")
    return found
