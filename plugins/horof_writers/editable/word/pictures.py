"""Pictures in constant time: python-docx searches the whole file for each one's names."""

from itertools import count
from typing import Any

from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.oxml.shape import CT_Inline
from docx.parts.image import ImagePart
from docx.shared import Emu

from horof_writers.pictures import ImageFile


class Pictures:
    def __init__(self) -> None:
        self._numbers = count(1)

    def add(self, paragraph: Any, image: ImageFile, width: float, labels: str = "") -> None:
        """`width` is in EMU."""
        number = next(self._numbers)
        key, name = f"picture{number}", f"picture{number}.{image.kind}"
        part = ImagePart(PackURI(f"/word/media/{name}"), f"image/{image.kind}", image.content)
        paragraph.part.rels.add_relationship(RELATIONSHIP_TYPE.IMAGE, part, key)
        size = Emu(round(width)), Emu(round(width * image.size[1] / image.size[0]))
        inline = CT_Inline.new_pic_inline(number, key, name, *size)
        inline.docPr.set("descr", labels)
        paragraph.add_run()._r.add_drawing(inline)
