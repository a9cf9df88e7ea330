"""A Word document."""

from dataclasses import dataclass
from typing import BinaryIO, ClassVar

from horof_structure import Structure
from horof_writers.editable.spelling import title
from horof_writers.editable.word.body import Body
from horof_writers.editable.word.setup import blank_document
from horof_writers.markup import xml_text
from horof_writers.pictures import Clipper
from ocr_core import Document, Input, UsageError


@dataclass(frozen=True)
class Word:
    suffix: ClassVar[str] = ".docx"

    font: str = "Nirmala UI"  # it comes with Windows, and has all the Indic scripts
    size: float = 0.0  # of the body, in points; 0 is as it was printed
    doubt: float = 0.0  # words with less confidence are highlighted

    def __post_init__(self) -> None:
        if self.size and not 4 <= self.size <= 72:
            raise UsageError("the size of 'docx' is in points, from 4 to 72")

    def write(self, document: Document, stream: BinaryIO, original: Input) -> None:
        structure = Structure(document)
        size = self.size or structure.paper.size
        file = blank_document(xml_text(title(document)), structure, self.font, size)
        file.settings.odd_and_even_pages_header_footer = any(
            section.odd != section.even for section in structure.sections.values()
        )
        body = Body(file, structure, Clipper(original), self.doubt)
        for part in structure:
            body.add(part)
        body.finish()
        file.save(stream)
