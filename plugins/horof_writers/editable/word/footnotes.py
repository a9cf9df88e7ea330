"""Footnotes, which python-docx lacks."""

from typing import Any

from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import XmlPart
from docx.text.paragraph import Paragraph

from horof_writers.editable.word.elements import node


class Footnotes:
    def __init__(self, file: Any) -> None:
        self._root = node("footnotes")
        self._text, self._mark = (
            file.styles[f"footnote {n}"].style_id for n in ("text", "reference")
        )
        for key, kind in (-1, "separator"), (0, "continuationSeparator"):
            self._root.append(node("footnote", node("p", node("r", node(kind))), type=kind, id=key))
        name, kind = PackURI("/word/footnotes.xml"), CONTENT_TYPE.WML_FOOTNOTES
        self._part: Any = XmlPart(name, kind, self._root, file.part.package)
        file.part.relate_to(self._part, RELATIONSHIP_TYPE.FOOTNOTES)
        self._count = 0

    def add(self, paragraph: Any, mark: str) -> Any:
        """Refer to a new footnote by its printed mark, and give the paragraph for its text."""
        self._count += 1
        reference = self._marked(paragraph, mark)
        reference.insert(1, node("footnoteReference", customMarkFollows=1, id=self._count))
        self._root.append(note := node("footnote", node("p"), id=self._count))
        text = Paragraph(note[0], self._part)
        note[0].style = self._text
        self._marked(text, mark)
        text.add_run(" ")
        return text

    def _marked(self, paragraph: Any, mark: str) -> Any:
        run = paragraph.add_run(mark)._r
        run.style = self._mark
        return run
