"""What the Windows installer's Start menu entry and its Convert to Word do."""

import ctypes
import io
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout
from itertools import count
from pathlib import Path

from ocr_core.kit.commands import horof, run

TITLE = "Horof"
IN_FRONT_WITH_A_WARNING = 0x10030  # a message box's flags


def own_folder() -> Path:
    """Not under Documents, which Windows may copy to the cloud unasked."""
    return Path.home() / TITLE


def open_page() -> int:
    """There is no console, so what stops it is shown in a box."""
    with redirect_stderr(said := io.StringIO()), redirect_stdout(said):
        code = _exit_code(["review", "--folder", str(own_folder()), "--browser"])
    if code and sys.platform == "win32":
        ctypes.windll.user32.MessageBoxW(None, said.getvalue(), TITLE, IN_FRONT_WITH_A_WARNING)
    return code


def convert(source: Path) -> int:
    """To a new Word file beside it, which is then shown. The console has the progress."""
    target = free_name(source)
    code = _exit_code(["read", str(source), "--to", str(target)])
    if sys.platform == "win32":
        if target.exists():
            ctypes.windll.shell32.ShellExecuteW(None, None, str(target), None, None, 1)
        if code:
            os.system("pause")
    return code


def free_name(source: Path) -> Path:
    stem = source.name if source.is_dir() else source.stem
    names = (f"{stem} ({number}).docx" if number > 1 else f"{stem}.docx" for number in count(1))
    return next(path for name in names if not (path := source.parent / name).exists())


def _exit_code(arguments: Sequence[str]) -> int:
    try:
        run(horof, "horof", arguments)
    except SystemExit as done:
        return int(done.code or 0)


def main() -> None:
    sources = [Path(argument).absolute() for argument in sys.argv[1:]]
    sys.exit(max(map(convert, sources)) if sources else open_page())
