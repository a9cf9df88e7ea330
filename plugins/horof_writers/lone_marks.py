"""A mark that stands alone, as ঃ does for a colon, needs a base, or gets a dotted circle."""

import re
import unicodedata

_BEFORE_A_SIGN = re.compile(r"(?m)(?: |^|(?<=[\t\f]))(?=([^\w\x00-\u02ff]))")


def with_lone_marks_based(text: str) -> str:
    """Unicode's base for them is the no-break space."""
    return _BEFORE_A_SIGN.sub(_based, text)


def _based(found: re.Match[str]) -> str:
    return "\u00a0" if unicodedata.category(found[1])[0] == "M" else found[0]


def with_colons(text: str) -> str:
    """For office programs, which shape a no-break space apart from the mark after it."""
    from horof_scripts.installed import one_of, punctuation

    return re.sub(f"\u00a0{one_of(punctuation().colons)}", _colon, with_lone_marks_based(text))


def _colon(found: re.Match[str]) -> str:
    return ":" if found.string[: found.start()][-1:] in "\t\n" else "\u00a0:"
