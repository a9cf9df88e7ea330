"""A document as running text, for the formats that people edit.

It works out what needs several pages. A writer only spells out the parts of a `Flow`.
"""

from horof_writers.flow.parts import Figure, Grid, Inline, Note, PageStart, Part, Passage, Run
from horof_writers.flow.stream import Flow

__all__ = ["Figure", "Flow", "Grid", "Inline", "Note", "PageStart", "Part", "Passage", "Run"]
