"""Training lines made from fonts and text."""

from horof_print.synthesis.fonts import EM, CannotDraw, Font, find_fonts
from horof_print.synthesis.press import Habits, Press
from horof_print.synthesis.right_to_left import stretched
from horof_print.synthesis.typesetting import BASELINE, Sort, Style, typeset
from horof_print.synthesis.wear import lightly_worn

__all__ = [
    "BASELINE",
    "EM",
    "CannotDraw",
    "Font",
    "Habits",
    "Press",
    "Sort",
    "Style",
    "find_fonts",
    "lightly_worn",
    "stretched", "typeset",
]  # fmt: skip
