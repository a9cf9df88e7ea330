"""WordprocessingML by hand, where python-docx lacks it or is slow."""

from functools import cache
from typing import Any

from docx.oxml.ns import nsmap, qn
from docx.oxml.parser import oxml_parser

_name = cache(lambda name: qn(f"w:{name}"))
_SPACES = {"w": nsmap["w"]}


def node(tag: str, /, *children: Any, **attributes: object) -> Any:
    values = {_name(name): str(value) for name, value in attributes.items()}
    made = oxml_parser.makeelement(_name(tag), values, _SPACES)
    made.extend(children)
    return made
