"""For those who make, change or write out pages."""

from ocr_core.document.direction import direction_of
from ocr_core.document.languages import letters_by_language, main_language, with_languages
from ocr_core.document.notation import fraction_in, from_linear, shifted_runs, spelt_in_line
from ocr_core.document.page import from_left, line_of, revised, tabbed
from ocr_core.document.results import page_from_json, page_to_json
from ocr_core.reading.assembly import outline_of
from ocr_core.reading.placing import word_extents
from ocr_core.recognizers.hyphens import Glue

__all__ = [
    "Glue", "direction_of", "fraction_in", "from_left", "from_linear", "letters_by_language",
    "line_of", "main_language", "outline_of", "page_from_json", "page_to_json", "revised",
    "shifted_runs", "spelt_in_line", "tabbed", "with_languages", "word_extents",
]  # fmt: skip
