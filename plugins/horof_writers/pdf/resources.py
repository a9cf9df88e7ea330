"""Pages often share one list of resources, which holds the pictures and text of them all."""

from collections.abc import Iterator
from typing import Any

import pikepdf
from pikepdf import Dictionary, Name

# The kind of resource that each operator names
_KINDS = {
    "Tf": "/Font",
    "Do": "/XObject",
    "gs": "/ExtGState",
    "sh": "/Shading",
    "scn": "/Pattern",
    "SCN": "/Pattern",
    "BDC": "/Properties",
    "DP": "/Properties",
}


def keep_used_resources(holder: Any) -> None:
    """Give a page, a form, a pattern or a Type 3 font a list of only what it draws with."""
    shared = holder.Resources
    own = Dictionary({key: shared[key] for key in ("/ColorSpace", "/ProcSet") if key in shared})
    drawings = list(_drawings(holder))
    while drawings:
        for kind, name in _named(drawings.pop()):
            listed = shared.get(kind)
            if isinstance(listed, Dictionary) and name in listed and name not in own.get(kind, {}):
                if kind not in own:
                    own[kind] = Dictionary()
                own[kind][name] = used = listed[name]
                drawings += _drawings_that_inherit(used)
    holder.Resources = own


def _named(drawing: Any) -> Iterator[tuple[str, Name]]:
    for each in pikepdf.parse_content_stream(drawing, " ".join(_KINDS)):
        names = [operand for operand in each.operands if isinstance(operand, Name)]
        if names and (kind := _KINDS.get(str(each.operator))):
            yield kind, names[-1]


def _drawings(holder: Any) -> Iterator[Any]:
    if isinstance(glyphs := holder.get("/CharProcs"), Dictionary):
        yield from (glyph for _, glyph in glyphs.items() if isinstance(glyph, pikepdf.Stream))
    elif isinstance(holder, pikepdf.Stream) or holder.get("/Type") == Name.Page:
        yield holder


def _drawings_that_inherit(resource: Any) -> Iterator[Any]:
    """A form or a font without resources of its own uses those of what draws it."""
    if isinstance(resource, Dictionary) and isinstance(resource.get("/SMask"), Dictionary):
        resource = resource.SMask.get("/G")
    is_object = isinstance(resource, Dictionary | pikepdf.Stream)
    if is_object and resource.get("/Subtype") in (Name.Form, Name.Type3):
        yield from () if "/Resources" in resource else _drawings(resource)
