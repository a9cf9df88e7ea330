"""Finds the language model that mends a document's broken words."""

from functools import lru_cache

from ocr_core.document import Document
from ocr_core.errors import HorofError
from ocr_core.models.language import Glue, Language, as_printed
from ocr_core.models.model import Model
from ocr_core.recognizer import DEFAULT_RECOGNIZER
from ocr_core.registry import Registry


def glue_for(document: Document) -> Glue:
    """By the language model of its recognizer, or else by that of the default one."""
    registry = Registry.installed()
    known = document.recognizer in registry.names("recognizers")
    return _glue_of(document.recognizer if known else DEFAULT_RECOGNIZER)


@lru_cache(maxsize=2)
def _glue_of(name: str) -> Glue:
    registry = Registry.installed()
    try:
        recognizer = registry.get("recognizers", name)
        model = Model.load(recognizer.model or "").for_script(recognizer.script)
        model = model.with_language_of(recognizer.language)
        return Language(model, registry.get("scripts", recognizer.script)).glue
    except HorofError:  # a plugin's recognizer may have no model of its own
        return as_printed
