"""The recognizers among which a pipeline chooses: those of `auto`, or those named as in a+b."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from ocr_core.errors import HorofError, UsageError
from ocr_core.recognizer import Recognizer
from ocr_core.registry import Registry


def installed(registry: Registry) -> Iterator[Recognizer]:
    for name in registry.names("recognizers"):
        with suppress(HorofError):  # a broken plugin concerns only those who ask for it
            yield registry.get("recognizers", name)


def cuts(recognizer: Recognizer, registry: Registry) -> str:
    """What it reads: "lines", "words" or "glyphs". Empty if its segmenter is broken."""
    with suppress(HorofError):
        [segmenter] = recognizer.choices("segment")
        return registry.described("segmenters", segmenter.name).cuts or "lines"
    return ""


def automatic(registry: Registry) -> list[Recognizer]:
    """Those that may read a page without being named."""
    return [
        each
        for each in installed(registry)
        if each.auto
        and (each.line_reader or (each.model and Path(each.model).is_file()))
        and cuts(each, registry) == "lines"
    ]


def names_in(choice: str, registry: Registry) -> list[str]:
    """Those of "a+b". A recognizer or a file may have a plus in its own name."""
    if "+" not in choice or choice in registry.names("recognizers") or Path(choice).is_file():
        return [choice]
    if not all(names := [name.strip() for name in choice.split("+")]):
        raise UsageError(f"{choice}: a + goes between two recognizers")
    return list(dict.fromkeys(names))


def check_comparable(recognizers: Sequence[Recognizer], registry: Registry) -> None:
    names = [each.name for each in recognizers]
    for each in recognizers:
        if names.count(each.name) > 1:
            raise UsageError(f"two of the recognizers have the name {each.name}")
        if (pieces := cuts(each, registry)) not in ("lines", ""):
            raise UsageError(f"{each.name} reads single {pieces}; + joins recognizers of pages")
