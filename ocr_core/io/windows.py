"""What Windows does otherwise."""

import ctypes
import os
import re
import sys

MAX_WAITED = 60  # processes that one call can wait for
UTF_8 = 65001  # as a code page

_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\..*)?", re.I)


def is_windows() -> bool:
    return sys.platform == "win32"


def refuses_name(name: str) -> bool:
    """A device's name takes what is written, and a colon hides it within another file."""
    return is_windows() and bool(_DEVICE.fullmatch(name) or re.search(r'[<>:"|?*]|[. ]$', name))


def allowed_stem(stem: str) -> str:
    return f"_{stem}" if is_windows() and _DEVICE.fullmatch(stem) else stem


def unquoted(name: str) -> str:
    """Explorer's "Copy as path" puts quotes round it, and not every shell takes them off."""
    found = re.fullmatch(r'\s*"(.+)"\s*', name)
    return found[1] if found and not os.path.lexists(name) else name


def garbles_pipes() -> bool:
    """PowerShell decodes what it redirects by the console's code page."""
    if not is_windows() or sys.stdout.isatty() or sys.stdout.seekable():
        return False
    return ctypes.windll.kernel32.GetConsoleOutputCP() not in (0, UTF_8)  # type: ignore[attr-defined]
