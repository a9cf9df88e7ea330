"""Cells that are surely quantities, as numbers whose formats show them as printed."""

import re
import unicodedata
from typing import NamedTuple

LONGEST_BARE = 8  # digits; more without a comma are a telephone's, an account's or a card's
MOST_DIGITS = 15  # that a spreadsheet keeps
# Excel's codes for a script's digits and for a locale that has them
_DIGITS = {
    "DIGIT": "",
    **{
        name: f"[$-{system:X}00{locale:04X}]"
        for name, system, locale in [
            ("ARABIC-INDIC", 0x2, 0x401),
            ("DEVANAGARI", 0x4, 0x439),
            ("BENGALI", 0x5, 0x445),
            ("GURMUKHI", 0x6, 0x446),
            ("GUJARATI", 0x7, 0x447),
            ("ORIYA", 0x8, 0x448),
            ("TAMIL", 0x9, 0x449),
            ("TELUGU", 0xA, 0x44A),
            ("KANNADA", 0xB, 0x44B),
            ("MALAYALAM", 0xC, 0x44C),
        ]
    },
}
_QUANTITY = re.compile(
    r"(?P<sign>-?)(?P<currency>[৳₹$£€] ?)?"
    r"(?P<whole>\d+|\d{1,3}(?:,\d{3})+|(?P<lakhs>\d{1,2}(?:,\d\d)+,\d{3}))"
    r"(?:\.(?P<decimals>\d+))?(?P<unit> ?%|/[-=])?"
)


class Quantity(NamedTuple):
    value: float
    format: str
    is_bare: bool  # nothing but digits, as a code is too


def is_code(text: str) -> bool:
    return text.isdecimal() and (len(text) > LONGEST_BARE or (len(text) > 1 and not int(text[0])))


def quantity_of(text: str) -> Quantity | None:
    if not (found := _QUANTITY.fullmatch(text)):
        return None
    digits = [each for each in text if each.isdecimal()]
    scripts = {unicodedata.name(each).split()[0] for each in digits}
    whole, decimals, unit = found["whole"], found["decimals"] or "", found["unit"] or ""
    has_zero_first = len(whole) > 1 and not int(whole[0])
    if is_code(whole) or has_zero_first or len(digits) > MOST_DIGITS or len(scripts) > 1:
        return None
    if (locale := _DIGITS.get(scripts.pop())) is None or (found["sign"] and found["lakhs"]):
        return None
    value = float(f"{found['sign']}{whole.replace(',', '')}.{decimals}")
    is_share = unit.endswith("%")
    before = locale + f'"{found["currency"]}"' * bool(found["currency"])
    after = f".{'0' * len(decimals)}" * bool(decimals) + (
        unit if is_share or not unit else f'"{unit}"'
    )
    groups = ["#,##0" if "," in whole else "0"]
    if found["lakhs"]:
        groups[:0] = r"[>=10000000]##\,##\,##\,##0", r"[>=100000]##\,##\,##0"
    shapes = (re.sub(r"^(\[>.*?\])?", lambda at: at[0] + before, group) + after for group in groups)
    return Quantity(value / 100**is_share, ";".join(shapes), text.isdecimal())
