"""The structure of a whole document: what its text is made of, and how that is set.

It is decided once, and a writer only spells it out. Every word that was read is in the parts once,
and a running head or foot is in their `Section`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from horof_structure.document import Structure
    from horof_structure.parts import (
        UNREAD,
        Align,
        Break,
        Figure,
        Fraction,
        Gap,
        Grid,
        Inline,
        Item,
        Note,
        PageStart,
        Paper,
        Part,
        Passage,
        Placing,
        Run,
        RunningLine,
        Section,
        Slot,
        Style,
        Tab,
        plain,
    )

__all__ = [
    "UNREAD", "Align", "Break", "Figure", "Fraction", "Gap", "Grid", "Inline", "Item", "Note",
    "PageStart", "Paper", "Part", "Passage", "Placing", "Run", "RunningLine", "Section", "Slot",
    "Structure", "Style", "Tab", "plain",
]  # fmt: skip

if not TYPE_CHECKING:  # `horof --help` imports this package, and must stay quick

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'horof_structure' has no attribute '{name}'")
        home = "document" if name == "Structure" else "parts"
        return getattr(import_module(f"horof_structure.{home}"), name)
