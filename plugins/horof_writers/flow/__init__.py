"""A document as running text, for the formats that people edit.

It works out what needs several pages, and a writer only spells out the parts of a `Flow`. Every
word that was read is in those parts once, and a running head or foot is in their `Section`.
"""

from horof_writers.flow.parts import (
    Figure,
    Gap,
    Grid,
    Inline,
    Note,
    PageStart,
    Part,
    Passage,
    Run,
    RunningLine,
    Section,
)
from horof_writers.flow.stream import Flow

__all__ = [
    "Figure", "Flow", "Gap", "Grid", "Inline", "Note", "PageStart", "Part", "Passage", "Run",
    "RunningLine", "Section",
]  # fmt: skip
