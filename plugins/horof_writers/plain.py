"""Text and JSON."""

import re
from dataclasses import dataclass
from typing import BinaryIO, ClassVar

from horof_writers.lone_marks import with_lone_marks_based
from ocr_core import Block, Document, Input, Page, Table, Word


@dataclass(frozen=True)
class Text:
    """UTF-8, with an empty line between paragraphs and a form feed between pages."""

    suffix: ClassVar[str] = ".txt"
    separator: ClassVar[bytes] = b"\f"  # between inputs that share standard output

    reflow: bool = False
    n_best: int = 0  # if set, each word becomes a list of answers with their probabilities
    clean: bool = False  # running text: no running heads, and whole paragraphs across pages

    def write(self, document: Document, stream: BinaryIO, original: Input) -> None:
        if self.clean:
            from horof_writers.editable.text import running_text  # plain text must start quickly

            for index, text in enumerate(running_text(document)):
                stream.write(
                    b"\n" * bool(index)
                    + f"{with_lone_marks_based(text)}\n".encode(errors="replace")
                )
            return
        for index, page in enumerate(document.pages):
            text = with_lone_marks_based(self._text(page))
            stream.write(self.separator * bool(index) + (text and f"{text}\n").encode())
            stream.flush()

    def _text(self, page: Page) -> str:
        if self.n_best:
            return "\n\n".join(map(self._answers, page.words))
        return (
            "\n\n".join(filter(None, map(_reflowed, page.contents))) if self.reflow else page.text
        )

    def _answers(self, word: Word) -> str:
        answers = [(word.linear, word.confidence), *word.alternatives][: self.n_best]
        return "\n".join(f"{text}\t{confidence:.4f}" for text, confidence in answers)


def _reflowed(block: Block | Table) -> str:
    """A hyphen at a line's end stays: only a dictionary could tell whether it belongs."""
    if isinstance(block, Table):
        return block.text
    return re.sub(r"(?<=\S-)\n", "", block.text).replace("\n", " ")


class Json:
    suffix = ".json"

    def write(self, document: Document, stream: BinaryIO, original: Input) -> None:
        document.write_json(stream)
