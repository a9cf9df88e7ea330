"""Adds the `horof` command's folder to the user's PATH, or with "remove" takes it out.

The installer's own strings would cut a long PATH short.
"""

import sys
import winreg
from pathlib import Path

folder = str(Path(__file__).with_name("bin"))
with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
    try:
        path, kind = winreg.QueryValueEx(key, "Path")
    except FileNotFoundError:
        path, kind = "", winreg.REG_EXPAND_SZ
    others = [each for each in path.split(";") if each and each.lower() != folder.lower()]
    winreg.SetValueEx(
        key, "Path", 0, kind, ";".join(others + [folder] * ("remove" not in sys.argv))
    )
