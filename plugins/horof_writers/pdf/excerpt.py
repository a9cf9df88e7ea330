"""Cuts a PDF down to some of its pages, and leaves nothing of the others in it."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Name

from horof_writers.pdf import claims
from horof_writers.pdf.navigation import Destinations, bookmarks, labels_of, set_labels
from horof_writers.pdf.resources import keep_used_resources

# What may stay. Anything else could tell of any page.
_CATALOGUE = (
    "/Type /Version /Extensions /Pages /PageLayout /PageMode /ViewerPreferences /Lang /URI "
    "/OutputIntents /OCProperties /AcroForm /Metadata"
)
_FORM = "/Fields /NeedAppearances /CO /DR /DA /Q"
# Ways from a page to the whole file: its articles, its tags and an editor's own copy of it
_WAYS_OUT = {"/B", "/StructParent", "/StructParents", "/SD", "/PieceInfo", "/DPart"}
_OF_THE_FILE = "/Catalog", "/Pages", "/Page", "/StructTreeRoot", "/StructElem"

_Id = tuple[int, int]


def keep_pages(pdf: pikepdf.Pdf, numbers: Sequence[int]) -> list[str]:
    """In this order, and in place, so that its encryption stays. Give the names of what is lost."""
    sheets, labels = list(pdf.pages), labels_of(pdf)
    kept = [sheets[number - 1] for number in numbers]
    lost, sweep = claims.drop_for_excerpt(pdf), _Sweep(pdf, kept)
    marks = list(bookmarks(pdf.open_outline().root, sweep.destination))
    del pdf.pages[:]  # qpdf first gives each page what it inherits
    pdf.pages.extend(kept)
    _keep_keys(pdf.Root, _CATALOGUE)
    _keep_keys(pdf.Root.Pages, "/Type /Kids /Count")
    _keep_keys(form := pdf.Root.get("/AcroForm"), _FORM)
    if isinstance(form, Dictionary) and isinstance(form.get("/DR"), Dictionary):
        form.DR = Dictionary(dict(form.DR.items()))  # a copy, since pages may use it too
        _keep_keys(form.DR, "/Font /Encoding")
    sweep.clean([sheet.obj for sheet in pdf.pages])
    sweep.clean([form])
    sweep.drop_unused_layers(pdf.Root.get("/OCProperties"))
    set_labels(pdf, [labels[number - 1] for number in numbers])
    if marks:
        with pdf.open_outline() as outline:
            outline.root.extend(marks)
    return lost + ["links to pages that are left out"] * sweep.broke_links


def _keep_keys(holder: Any, keys: str) -> None:
    for key in set(holder.keys()) - set(keys.split()) if isinstance(holder, Dictionary) else ():
        del holder[key]


class _Sweep:
    """Follows every reference from the kept pages, and cuts those that lead to the others."""

    def __init__(self, pdf: pikepdf.Pdf, kept: Sequence[pikepdf.Page]) -> None:
        self._destinations, self._pages = Destinations(pdf), {sheet.objgen for sheet in kept}
        self._is_whole = len(self._pages) == len(pdf.pages)
        others = [] if self._is_whole else [*claims.fields_of(pdf), *_annotations(pdf.pages)]
        own = {each.objgen for each in _annotations(kept)}
        self._foreign = {each.objgen for each in others if each.is_indirect} - own
        self._seen: set[_Id] = set()
        self.broke_links = False
        for field in (each for each in _annotations(kept) if each.get("/FT") == Name.Btn):
            _forget_choice_elsewhere(field, self._foreign)

    def destination(self, given: Any) -> Any:
        explicit = self._destinations.explicit(given)
        return explicit if explicit is not None and explicit[0].objgen in self._pages else None

    def clean(self, holders: Sequence[Any]) -> None:
        waiting = list(holders)
        while waiting:
            holder = waiting.pop()
            if not isinstance(holder, Array | Dictionary | pikepdf.Stream):
                continue
            if holder.is_indirect:
                if holder.objgen in self._seen:
                    continue
                self._seen.add(holder.objgen)
            waiting += self._items(holder) if isinstance(holder, Array) else self._values(holder)

    def drop_unused_layers(self, layers: Any) -> None:
        if isinstance(layers, Dictionary):
            groups = (each for each in layers.get("/OCGs", []) if isinstance(each, Dictionary))
            self._foreign |= {each.objgen for each in groups if each.is_indirect} - self._seen
            self.clean([layers])

    def _items(self, array: Any) -> list[Any]:
        for index in reversed(range(len(array))):
            if self._is_foreign(array[index]):
                del array[index]
        return list(array)

    def _values(self, holder: Any) -> list[Any]:
        is_page = holder.objgen in self._pages or holder.get("/Type") == Name.Page
        if is_page or isinstance(holder, pikepdf.Stream) or "/Rect" in holder:
            for key in _WAYS_OUT & set(holder.keys()):
                del holder[key]
        if "/Dest" in holder and "/Rect" in holder and not self._relink(holder, "/Dest"):
            del holder["/Dest"]
        if not self._is_whole and isinstance(holder.get("/Resources"), Dictionary):
            keep_used_resources(holder)
        keys = set(holder.keys()) - ({"/Parent"} if is_page else set())
        for key in (cut := {key for key in keys if self._is_foreign(holder.get(key))}):
            del holder[key]
        return [holder.get(key) for key in sorted(keys - cut)]

    def _is_foreign(self, value: Any) -> bool:
        if not isinstance(value, Dictionary) or value.objgen in self._pages:
            return False
        if value.get("/S") == Name.GoTo:
            _keep_keys(value, "/Type /S /D /Next")
            return not self._relink(value, "/D")
        return value.objgen in self._foreign or value.get("/Type") in _OF_THE_FILE

    def _relink(self, holder: Any, key: str) -> bool:
        """Give whether it leads to a page that is kept."""
        if (destination := self.destination(given := holder.get(key))) is None:
            self.broke_links |= self._destinations.explicit(given) is not None
            return False
        holder[key] = destination
        return True


def _annotations(sheets: Any) -> Iterator[Any]:
    """With the fields that they belong to."""
    seen: set[_Id] = set()
    for sheet in sheets:
        listed = sheet.obj.get("/Annots")
        each: Any
        for each in listed if isinstance(listed, Array) else ():
            while isinstance(each, Dictionary) and not (each.is_indirect and each.objgen in seen):
                seen.add(each.objgen)
                yield each
                each = each.get("/Parent")


def _forget_choice_elsewhere(field: Any, foreign: Collection[_Id]) -> None:
    """A group of buttons may run over several pages."""
    buttons = [each for each in field.get("/Kids", []) if isinstance(each, Dictionary)]
    own = [index for index, each in enumerate(buttons) if each.objgen not in foreign]
    if len(own) == len(buttons):
        return
    if len(options := field.get("/Opt", [])) == len(buttons):
        field.Opt = [options[index] for index in own]
    for key in {"/V", "/DV"} & set(field.keys()):
        if all(buttons[index].get("/AS") != field[key] for index in own):
            del field[key]
