"""Takes a page's old text layer out, without changing how the page looks."""

import zlib
from typing import Any

import pikepdf
from pikepdf import Dictionary, Name

from horof_writers.pdf.text_layer import INVISIBLE

_SHOWING = {"Tj", "TJ", "'", '"'}
_ALL_SPACES = "\n".join(
    [
        "/CIDInit /ProcSet findresource begin 12 dict begin begincmap",
        "/CMapName /Spaces def /CMapType 2 def",
        "1 begincodespacerange <{first}> <{last}> endcodespacerange",
        "{entries}",
        "endcmap CMapName currentdict /CMap defineresource pop end end",
    ]
)


class OldText:
    """Invisible text is removed. Visible text is the page's picture too, so it stays; but its
    fonts are told that every glyph means a space, and it then yields nothing to a search.
    """

    def __init__(self, pdf: pikepdf.Pdf) -> None:
        self._pdf = pdf
        self._muted: dict[tuple[int, int], Any] = {}
        self._maps: dict[int, Any] = {}
        self._owners: set[tuple[int, int]] = set()  # whose fonts are muted

    def remove(self, sheet: pikepdf.Page) -> None:
        if (content := self._cleaned(sheet.obj, sheet.obj, 0, set())) is not None:
            sheet.Contents = self._pdf.make_stream(zlib.compress(content), Filter=Name.FlateDecode)

    def _cleaned(self, holder: Any, owner: Any, mode: int, seen: set[Any]) -> bytes | None:
        """The new content of a page or form, if it changes. `owner` has its resources."""
        kept, modes, changed = [], [mode], False
        resources = owner.get("/Resources", Dictionary())
        for instruction in pikepdf.parse_content_stream(holder):
            operator, operands = str(instruction.operator), list(instruction.operands)
            if operator == "q":
                modes.append(modes[-1])
            elif operator == "Q" and len(modes) > 1:
                modes.pop()
            elif operator == "Tr" and operands:
                modes[-1] = int(operands[0])
            elif operator == "Do" and operands:
                self._clean_form(
                    resources.get("/XObject", {}).get(str(operands[0])), owner, modes[-1], seen
                )
            elif (
                operator == "BDC"
                and isinstance(operands[-1], Dictionary)
                and "/ActualText" in operands[-1]
            ):
                instruction, changed = (
                    pikepdf.ContentStreamInstruction(operands[:1], pikepdf.Operator("BMC")),
                    True,
                )
            elif operator in _SHOWING and modes[-1] == INVISIBLE:
                changed = True
                continue
            elif operator in _SHOWING and owner.objgen not in self._owners:
                self._mute_fonts(owner)
            kept.append(instruction)
        return pikepdf.unparse_content_stream(kept) if changed else None

    def _clean_form(self, form: Any, owner: Any, mode: int, seen: set[Any]) -> None:
        if (
            isinstance(form, pikepdf.Stream)
            and form.get("/Subtype") == Name.Form
            and form.objgen not in seen
        ):
            seen.add(form.objgen)
            content = self._cleaned(form, form if "/Resources" in form else owner, mode, seen)
            if content is not None:
                form.write(zlib.compress(content), filter=Name.FlateDecode)

    def _mute_fonts(self, owner: Any) -> None:
        """On copies, since pages that weren't read may share the fonts and keep their text."""
        self._owners.add(owner.objgen)
        owner.Resources = resources = Dictionary(dict(owner.get("/Resources", {}).items()))
        fonts: Any = resources.get("/Font", {})
        resources.Font = Dictionary({name: self._muted_font(font) for name, font in fonts.items()})

    def _muted_font(self, font: Any) -> Any:
        if not isinstance(font, Dictionary):
            return font
        if not font.is_indirect or font.objgen not in self._muted:
            copy = Dictionary(dict(font.items()))
            copy.ToUnicode = self._spaces(2 if font.get("/Subtype") == Name.Type0 else 1)
            self._muted[font.objgen] = self._pdf.make_indirect(copy)
        return self._muted[font.objgen]

    def _spaces(self, code_bytes: int) -> Any:
        if code_bytes not in self._maps:
            digits, spaces = 2 * code_bytes, "<0020>" * 256
            ranges = [
                f"1 beginbfrange <{low:0{digits}X}> <{low + 255:0{digits}X}> [{spaces}] endbfrange"
                for low in range(0, 256**code_bytes, 256)
            ]
            cmap = _ALL_SPACES.format(
                first="0" * digits, last="F" * digits, entries="\n".join(ranges)
            )
            self._maps[code_bytes] = self._pdf.make_stream(cmap.encode())
        return self._maps[code_bytes]
