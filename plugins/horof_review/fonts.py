"""Serves the fonts of the installed scripts, as one family."""

from functools import cache
from pathlib import Path

from flask import Blueprint, Response, abort, send_file
from fontTools.ttLib import TTFont
from fontTools.unicodedata import script_extension

from horof_scripts.installed import installed_scripts

api = Blueprint("fonts", __name__)

_SHAPING = 0x200C, 0x200D, 0x25CC  # the joiners, and the dotted circle


@cache
def _fonts() -> list[tuple[Path, str]]:
    """Each with the code of its script."""
    scripts = installed_scripts().values()
    return list({s.font: s.iso15924 for s in scripts if s.font and s.font.is_file()}.items())


@api.get("/static/fonts.css")
def style() -> Response:
    rules = []
    for number, (file, code) in enumerate(_fonts()):
        with TTFont(file, lazy=True) as font:
            own = [point for point in font.getBestCmap() if code in script_extension(chr(point))]
        points = ", ".join(f"U+{point:04X}" for point in (*own, *_SHAPING))
        about = f"font-family: Indic; src: url(fonts/{number}); unicode-range: {points}"
        rules.append(f"@font-face {{ {about} }}\n")
    return Response("".join(reversed(rules)), mimetype="text/css")  # the last rule counts first


@api.get("/static/fonts/<int:number>")
def font(number: int) -> Response:
    if number >= len(_fonts()):
        abort(404)
    return send_file(_fonts()[number][0])
