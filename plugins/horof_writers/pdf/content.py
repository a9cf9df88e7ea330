"""The instructions that draw a page, and which of them show text."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import pikepdf
from pikepdf import ContentStreamInstruction, Dictionary, Name, Operator

INVISIBLE = 3
SHOWING = ("Tj", "TJ")
MAX_DEPTH = 20  # of forms within forms
MAX_FORMS = 5000  # drawn on one page


def instruction(operator: str, *operands: Any) -> Any:
    return ContentStreamInstruction(list(operands), Operator(operator))


@dataclass(frozen=True)
class TextState:
    font: Any = None
    font_name: Any = None  # None if the font was not set by a name of these resources
    size: Any = 0
    mode: int = 0

    @property
    def is_embedded(self) -> bool:
        """Whether its font brings its own glyphs."""
        kind = self.font.get("/Subtype")
        glyphs = self.font.DescendantFonts[0] if kind == Name.Type0 else self.font
        files = {"/FontFile", "/FontFile2", "/FontFile3"}
        return kind == Name.Type3 or not files.isdisjoint(glyphs.get("/FontDescriptor", {}).keys())


@dataclass(eq=False)
class Run:
    """One instruction that shows text."""

    state: TextState
    spans: tuple[int, ...]  # the places of the marks round it that say what it means


@dataclass(eq=False)
class Content:
    """A page's, or that of a form in one place where it is drawn."""

    holder: Any
    resources: Any
    instructions: list[Any]
    runs: dict[int, Run] = field(default_factory=dict)  # by their place
    forms: dict[int, "Content"] = field(default_factory=dict)

    @classmethod
    def of(cls, sheet: pikepdf.Page) -> "Content":
        """Raises ValueError, TypeError or PdfError if it makes no sense."""
        return _Walk().parsed(sheet.obj, Dictionary(), TextState(), 0)

    def resource(self, kind: str, name: Any) -> Any:
        named = self.resources.get(kind)
        return named.get(name) if isinstance(named, Dictionary) and isinstance(name, Name) else None

    def meaning(self, operands: list[Any]) -> Any:
        """The properties of a mark, if they give its content another text."""
        given = operands[-1] if len(operands) == 2 else None
        given = self.resource("/Properties", given) if isinstance(given, Name) else given
        return given if isinstance(given, Dictionary) and "/ActualText" in given else None

    def all_runs(self) -> Iterator[Run]:
        yield from self.runs.values()
        for form in self.forms.values():
            yield from form.all_runs()


class _Walk:
    def __init__(self) -> None:
        self._forms = 0

    def parsed(self, holder: Any, inherited: Any, state: TextState, depth: int) -> Content:
        own = holder.get("/Resources")
        plain = [step for each in pikepdf.parse_content_stream(holder) for step in _plain(each)]
        content = Content(holder, own if isinstance(own, Dictionary) else inherited, plain)
        saved: list[TextState] = []
        marks: list[int | None] = []
        for place, each in enumerate(plain):
            operator, operands = str(each.operator), list(each.operands)
            if operator == "q":
                saved.append(state)
            elif operator == "Q" and saved:
                state = saved.pop()
            elif operator in ("BMC", "BDC"):
                marks.append(None if content.meaning(operands) is None else place)
            elif operator == "EMC":
                del marks[-1:]
            elif operator in SHOWING and len(operands) == 1:
                content.runs[place] = Run(state, tuple(m for m in marks if m is not None))
            elif operator == "Do" and operands:
                form = content.resource("/XObject", operands[-1])
                if isinstance(form, pikepdf.Stream) and form.get("/Subtype") == Name.Form:
                    content.forms[place] = self._form(form, content, state, depth + 1)
            else:
                state = _after(state, operator, operands, content)
        return content

    def _form(self, form: Any, outer: Content, state: TextState, depth: int) -> Content:
        self._forms += 1
        if depth > MAX_DEPTH or self._forms > MAX_FORMS:
            raise ValueError("too many forms within forms")
        return self.parsed(form, outer.resources, replace(state, font_name=None), depth)


def _plain(given: Any) -> list[Any]:
    """Two operators move the pen as well as show text."""
    operator, operands = str(given.operator), given.operands
    if (operator, len(operands)) not in (("'", 1), ('"', 3)):
        return [given]
    spacing = map(instruction, ("Tw", "Tc"), list(operands)[:-1])
    return [*spacing, instruction("T*"), instruction("Tj", operands[-1])]


def _after(state: TextState, operator: str, operands: list[Any], content: Content) -> TextState:
    if operator == "Tr" and operands:
        return replace(state, mode=int(operands[-1]))
    if operator == "Tf" and len(operands) == 2:
        name, size = operands
        return replace(state, font=content.resource("/Font", name), font_name=name, size=size)
    if operator == "gs" and operands:
        settings = content.resource("/ExtGState", operands[-1])
        if isinstance(settings, Dictionary) and "/Font" in settings:
            return replace(state, font=None, font_name=None)
    return state
