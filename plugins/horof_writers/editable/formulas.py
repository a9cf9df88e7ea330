"""Stacked fractions as MathML and as TeX."""

import re
from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from horof_structure import Fraction, Run
from horof_writers.markup import element

_TOKEN = re.compile(
    r"\d+(?:\.\d+)?|cosec|sin|cos|tan|cot|sec|log|ln|[^\x00-\u03ff\u2000-\u2bff]+|."
)
_TEX = {
    "\\": r"\backslash ",
    "~": r"\sim ",
    "|": r"\vert ",
    "<": r"\lt ",
    ">": r"\gt ",
    "^": r"\wedge ",
}


class Scripted(NamedTuple):
    base: "Scripted | str"
    script: str
    shift: int


def scripted(runs: Sequence[Run]) -> list[Scripted | str]:
    """A term's tokens. What is raised or lowered belongs to the token before it."""
    parts: list[Scripted | str] = []
    for run in runs:
        if run.shift:
            parts.append(Scripted(parts.pop() if parts else "", run.text, run.shift))
        else:
            parts += _TOKEN.findall(run.text)
    return parts


def mathml(fraction: Fraction) -> Element:
    terms = (
        element("mrow", *map(_ml, scripted(t))) for t in (fraction.numerator, fraction.denominator)
    )
    made = element("mfrac", *terms)
    made = element("msqrt", made) if fraction.under_root else made
    return element(
        "math", made, xmlns="http://www.w3.org/1998/Math/MathML", alttext=fraction.linear
    )


def _ml(part: Scripted | str) -> Element:
    if isinstance(part, Scripted):
        script = element("mrow", *map(_ml, _TOKEN.findall(part.script)))
        return element("msup" if part.shift > 0 else "msub", _ml(part.base), script)
    return element("mn" if part[:1].isdecimal() else "mi" if part[:1].isalpha() else "mo", part)


def tex(fraction: Fraction) -> str:
    over, under = (
        "".join(map(_tex, scripted(t))) for t in (fraction.numerator, fraction.denominator)
    )
    made = rf"\frac{{{over}}}{{{under}}}"
    return rf"$\sqrt{{{made}}}$" if fraction.under_root else f"${made}$"


def _tex(part: Scripted | str) -> str:
    if isinstance(part, Scripted):
        return f"{{{_tex(part.base)}}}{'^' if part.shift > 0 else '_'}{{{_tex(part.script)}}}"
    return "".join(_TEX.get(each, "\\" * (each in "#$%&_{}") + each) for each in part)
