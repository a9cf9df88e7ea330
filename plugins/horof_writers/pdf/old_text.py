"""Takes runs of a page's old text out, without changing how the page looks."""

import zlib
from collections.abc import Collection, Iterator
from itertools import count
from typing import Any

import pikepdf
from pikepdf import Dictionary, Name

from horof_writers.pdf.content import INVISIBLE, Content, Run, instruction

_RESETS_THE_PEN = {"BT", "ET", "Td", "TD", "Tm", "T*"}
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
    """Invisible text is removed. Visible text is the page's picture too, so it stays, muted: it
    then means spaces. All changes are to copies, since other pages may share forms and fonts.
    """

    def __init__(self, pdf: pikepdf.Pdf) -> None:
        self._pdf = pdf
        self._muted: dict[tuple[int, int], Any] = {}
        self._maps: dict[int, Any] = {}

    def remove(self, content: Content, runs: Collection[Run]) -> None:
        if changed := self._without(content, runs):
            drawing, content.holder.Resources = changed
            content.holder.Contents = self._pdf.make_stream(drawing, Filter=Name.FlateDecode)

    def _without(self, content: Content, runs: Collection[Run]) -> tuple[bytes, Any] | None:
        """New instructions, deflated, and their resources; None if nothing changes."""
        resources, changes = _Resources(content.resources), dict[int, list[Any]]()
        kept_spans = {s for run in content.runs.values() if run not in runs for s in run.spans}
        going = {p for p, r in content.runs.items() if r in runs and kept_spans.isdisjoint(r.spans)}
        for place, moves_other_text in _pen_matters(content, going):
            run = content.runs[place]
            if run.state.mode == INVISIBLE and not moves_other_text:
                changes[place] = []
            else:
                changes[place] = self._muting(run, content.instructions[place], resources)
            changes |= {span: [_meaningless(content, span)] for span in run.spans}
        for place, form in content.forms.items():
            if changed := self._without(form, runs):
                name = resources.add("/XObject", self._form_like(form.holder, *changed))
                changes[place] = [instruction("Do", name)]
        if not changes:
            return None
        steps = (s for at, each in enumerate(content.instructions) for s in changes.get(at, [each]))
        return zlib.compress(pikepdf.unparse_content_stream(list(steps))), resources.dictionary

    def _form_like(self, form: Any, drawing: bytes, resources: Any) -> Any:
        copy = self._pdf.make_stream(drawing, Filter=Name.FlateDecode)
        for key, value in form.items():
            if key not in ("/Length", "/Filter", "/DecodeParms"):
                copy[key] = value
        copy.Resources = resources
        return copy

    def _muting(self, run: Run, showing: Any, resources: "_Resources") -> list[Any]:
        """Every reader heeds a font's map to Unicode, and only most heed a mark."""
        font, name, size = run.state.font, run.state.font_name, run.state.size
        if name is None or not (run.state.mode == INVISIBLE or _draws_by_code(font)):
            mark = instruction("BDC", Name.Span, Dictionary(ActualText=" "))
            return [mark, showing, instruction("EMC")]
        muted = resources.add("/Font", self._muted_font(font))
        return [instruction("Tf", muted, size), showing, instruction("Tf", name, size)]

    def _muted_font(self, font: Any) -> Any:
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


class _Resources:
    """A copy that can be added to."""

    def __init__(self, original: Any) -> None:
        self.dictionary = Dictionary(dict(original.items()))
        self._names: dict[tuple[int, int], Name] = {}
        for kind in {"/Font", "/XObject"} & set(original.keys()):
            self.dictionary[kind] = Dictionary(dict(original[kind].items()))

    def add(self, kind: str, resource: Any) -> Name:
        if resource.objgen not in self._names:
            if kind not in self.dictionary:
                self.dictionary[kind] = Dictionary()
            names = (Name(f"/Horof{number}") for number in count(len(self._names)))
            name = next(name for name in names if name not in self.dictionary[kind])
            self.dictionary[kind][name], self._names[resource.objgen] = resource, name
        return self._names[resource.objgen]


def _pen_matters(content: Content, going: set[int]) -> Iterator[tuple[int, bool]]:
    """For each run that goes, whether text that is still drawn starts where it ends."""
    matters = False
    for place in reversed(range(len(content.instructions))):
        if place in going:
            yield place, matters
        if run := content.runs.get(place):
            matters |= place not in going or run.state.mode != INVISIBLE
        elif str(content.instructions[place].operator) in _RESETS_THE_PEN:
            matters = False


def _meaningless(content: Content, place: int) -> Any:
    """The mark without its text. It keeps its place among the tags."""
    operands = list(content.instructions[place].operands)
    if (number := content.meaning(operands).get("/MCID")) is None:
        return instruction("BMC", operands[0])
    return instruction("BDC", operands[0], Dictionary(MCID=number))


def _draws_by_code(font: Any) -> bool:
    """Viewers may find the glyphs of other embedded fonts by way of the map to Unicode."""
    kind, encoding = font.get("/Subtype"), font.get("/Encoding")
    if kind == Name.Type0:
        return bool(encoding == Name("/Identity-H"))
    return kind != Name.TrueType or encoding in (None, Name.WinAnsiEncoding)
