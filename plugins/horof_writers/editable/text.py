"""Plain running text."""

from collections.abc import Iterator

from horof_structure import Figure, Grid, Inline, Note, PageStart, Part, Passage, Structure, plain
from horof_writers.editable.spelling import missing, spaced_mark
from ocr_core import Document
from ocr_core.kit.results import tabbed


def running_text(document: Document) -> Iterator[str]:
    """A footnote follows the paragraph that has its mark."""
    for part in Structure(document):
        if isinstance(part, Grid):
            rows = (
                {slot.cell.column: " ".join(plain(slot.inlines).split()) for slot in row}
                for row in part.rows
            )
            yield "\n".join(filter(None, map(tabbed, rows)))
        yield from beside_tables(part)


def beside_tables(part: Part) -> Iterator[str]:
    """Its paragraphs: of a table, only the footnotes."""
    inlines: list[Inline] = []
    if isinstance(part, Passage):
        yield from filter(str.strip, [plain(spaced_mark(part, part.inlines))])
        inlines = part.inlines
    elif isinstance(part, Grid):
        inlines = [each for row in part.rows for slot in row for each in slot.inlines]
    elif isinstance(part, Figure) and part.labels:
        yield part.labels
    elif isinstance(part, PageStart) and part.error:
        yield missing(part)
    yield from (f"{n.mark} {plain(n.inlines)}" for n in inlines if isinstance(n, Note))
