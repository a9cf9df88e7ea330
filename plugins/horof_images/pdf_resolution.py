"""How finely to render a PDF's page: as its scan is, unless something finer lies on that."""

import math
import weakref
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

from ocr_core import Source
from ocr_core.limits import MAX_PIXELS, check_pixels

POINTS_PER_INCH = 72
DRAWN_DPI = 300  # for pages that aren't scans
SCAN_SHARE = 0.25  # of the page, that a scan's images cover
AMPLE_SIDE = 3000  # px; a scan with so many isn't coarse, whatever size its page claims
LETTER_SEGMENTS = 12  # a path with fewer is a rule or a frame

Size = tuple[int, int]


class Declared(NamedTuple):
    """What pdfium doesn't tell of a page."""

    unit: float = 1.0  # points in each of its own units
    masks: Mapping[Size, Size] = {}  # for the size of an image, that of its mask


class Declarations:
    def __init__(self, source: Source) -> None:
        self._source = source

    @cached_property
    def _sheets(self) -> list[Any]:
        import pikepdf

        weakref.finalize(self, (stream := self._source.open()).close)
        try:
            self._pdf = pikepdf.open(stream, inherit_page_attributes=False)
            return [sheet.obj for sheet in self._pdf.pages]
        except (pikepdf.PdfError, pikepdf.PasswordError):  # pdfium may yet make sense of it
            return []

    def of_page(self, index: int) -> Declared:
        import pikepdf

        try:
            sheet = self._sheets[index]
            unit = float(sheet.get("/UserUnit", 1))
            masks = dict(sorted(_masks(sheet, set())))
        except (pikepdf.PdfError, LookupError, TypeError, ValueError, AttributeError):
            return Declared()
        return Declared(unit if unit > 0 else 1, masks)


def _masks(holder: Any, seen: set[Any]) -> Iterator[tuple[Size, Size]]:
    import pikepdf

    while "/Resources" not in holder and "/Parent" in holder and holder.objgen not in seen:
        seen.add(holder.objgen)
        holder = holder.Parent
    for _, drawn in holder.get("/Resources", {}).get("/XObject", {}).items():
        if not isinstance(drawn, pikepdf.Stream) or drawn.objgen in seen:
            continue
        seen.add(drawn.objgen)
        if drawn.get("/Subtype") == "/Form":
            yield from _masks(drawn, seen)
        elif isinstance(mask := drawn.get("/SMask", drawn.get("/Mask")), pikepdf.Stream):
            yield (int(drawn.Width), int(drawn.Height)), (int(mask.Width), int(mask.Height))


def scale_for(page: Any, declared: Declared) -> float:
    """Pixels to the unit of pdfium's page."""
    width, height = page.get_size()
    usual = DRAWN_DPI / POINTS_PER_INCH * declared.unit
    drawn = min(usual, math.sqrt(MAX_PIXELS / 4 / max(width * height, 1)))
    images = sorted(_images(page, declared.masks))
    if sum(area for area, _ in images) < SCAN_SHARE * width * height or not images:
        return drawn
    scan = max(scale for area, scale in images if area >= images[-1][0] / 4)
    is_coarse = scan < usual / 2 and scan * max(width, height) < AMPLE_SIDE
    if is_coarse and (any(scale > 1.5 * scan for _, scale in images) or _has_lettering(page)):
        return max(scan, drawn)
    return scan


def _images(page: Any, masks: Mapping[Size, Size]) -> Iterator[tuple[float, float]]:
    """The area and the scale of each."""
    from pypdfium2 import raw

    for image in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]):
        size = image.get_px_size()
        columns, rows = map(max, size, masks.get(size, size), (1, 1))
        check_pixels(columns, rows)
        matrix, container = image.get_matrix(), image.container
        while container is not None:
            matrix, container = matrix.multiply(container.get_matrix()), container.container
        across, down = math.hypot(matrix.a, matrix.b), math.hypot(matrix.c, matrix.d)
        if across * down:
            yield across * down, max(columns / across, rows / down)


def _has_lettering(page: Any) -> bool:
    """As visible text, as outlines, or in a field or a note."""
    from pypdfium2 import raw

    texts, paths = (page.get_objects([k]) for k in (raw.FPDF_PAGEOBJ_TEXT, raw.FPDF_PAGEOBJ_PATH))
    if any(
        raw.FPDFTextObj_GetTextRenderMode(t) != raw.FPDF_TEXTRENDERMODE_INVISIBLE for t in texts
    ):
        return True
    kinds = set()
    for index in range(raw.FPDFPage_GetAnnotCount(page)):
        kinds.add(raw.FPDFAnnot_GetSubtype(note := raw.FPDFPage_GetAnnot(page, index)))
        raw.FPDFPage_CloseAnnot(note)
    written = {raw.FPDF_ANNOT_WIDGET, raw.FPDF_ANNOT_FREETEXT, raw.FPDF_ANNOT_STAMP}
    return bool(kinds & written) or any(
        raw.FPDFPath_CountSegments(path) >= LETTER_SEGMENTS for path in paths
    )
