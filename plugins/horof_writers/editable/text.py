"""Plain running text."""

from collections.abc import Iterator

from horof_writers.editable.spelling import missing
from horof_writers.flow import Flow, Grid, Inline, Note, PageStart, Part, Passage
from horof_writers.flow.parts import plain
from ocr_core import Document
from ocr_core.kit.results import tabbed


def running_text(document: Document) -> Iterator[str]:
    """A footnote follows the paragraph that has its mark."""
    for part in Flow(document):
        if isinstance(part, Grid):
            rows = (
                {cell.column: " ".join(plain(own).split()) for cell, own in row}
                for row in part.rows
            )
            yield "\n".join(filter(None, map(tabbed, rows)))
        yield from beside_tables(part)


def beside_tables(part: Part) -> Iterator[str]:
    """Its paragraphs: of a table, only the footnotes."""
    inlines: list[Inline] = []
    if isinstance(part, Passage):
        yield plain(inlines := part.inlines)
    elif isinstance(part, Grid):
        inlines = [each for row in part.rows for _, own in row for each in own]
    elif isinstance(part, PageStart) and part.error:
        yield missing(part)
    yield from (f"{n.mark} {plain(n.inlines)}" for n in inlines if isinstance(n, Note))
