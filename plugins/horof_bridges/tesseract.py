"""horof-tesseract: Tesseract's command line."""

from __future__ import annotations

import logging
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from horof_bridges.request import ORIENTATION_ONLY, Request, request_of
from ocr_core import InputError, UsageError
from ocr_core.kit.commands import load_pipeline, run

if TYPE_CHECKING:
    from ocr_core import Document, Input, Page, Registry, Sample, Source

log = logging.getLogger(__name__)

IMITATED = "5.3.0"  # clients refuse a version under 4.1
STREAMS = ("-", "stdin", "stdout")
# What each takes, and its help
FLAGS = {
    "-l": ("LANG[+eng]", "[default: all]"),
    "--psm": ("N", "0: orientation; 3: page; 6: block; 7: line; 8: word."),
    "--dpi": ("N", "The image's resolution."),
    "--user-words": ("FILE", "Names and terms to expect."),
    "--loglevel": ("LEVEL", "ERROR, FATAL and OFF give no warnings."),
    "-c": ("VAR=VALUE", "A warning names those that have no effect."),
    "--oem": ("N", "There is one engine, a network."),
    "--tessdata-dir": ("FOLDER", "It has no effect."),
}


def _parameter(flag: str) -> str:
    return flag.lstrip("-").replace("-", "_")


def _flags(command: Callable[..., None]) -> Callable[..., None]:
    """Each keeps all its values, so that one which another overrules can be named."""
    for flag, (value, about) in reversed(FLAGS.items()):
        names = _parameter(flag), flag, *["-psm"] * (flag == "--psm")
        command = click.option(*names, multiple=True, metavar=value, help=about)(command)
    return command


def main() -> None:
    run(tesseract, "horof-tesseract")


@click.command(context_settings={"help_option_names": ["-h", "--help", "--help-extra"]})
@click.argument("words", nargs=-1, metavar="IMAGE OUTBASE [txt|tsv|hocr|alto|pdf]...")
@_flags
@click.option("--list-langs", is_flag=True, help="List the languages.")
@click.option("-v", "--version", "tell_version", is_flag=True, help="Show the version.")
def tesseract(words: Sequence[str], list_langs: bool, tell_version: bool, **given: Any) -> None:
    """Read IMAGE, a list of images or stdin with Horof, into OUTBASE.txt and so on, or stdout."""
    from horof_bridges.languages import WITH_ANY, languages

    if tell_version:
        print(f"tesseract {IMITATED} (Horof {version('horof')})")
    elif list_langs:
        known = sorted([*languages(), *WITH_ANY])
        print(f"List of available languages ({len(known)}):", *known, sep="\n")
    elif len(words) < 2:
        raise UsageError("give an image, and a name for the output or stdout")
    else:
        flags = {flag: given[_parameter(flag)] for flag in FLAGS}
        _recognise(words[0], words[1], request_of(flags, words[2:]))


def _recognise(image: str, base: str, request: Request) -> None:
    from horof_bridges.languages import OWN, recognizer_for
    from horof_bridges.orientation import osd_report
    from ocr_core import Document, Picture, Registry
    from ocr_core.kit.files import naming

    if request.is_quiet:
        logging.disable(logging.WARNING)
    read, original = _reader(request), _opened(image, Registry.installed())
    dpi, ignored = request.dpi, request.ignored
    if dpi and _has_pdf(original):  # its pages have their size
        dpi, ignored = 0, [*ignored, "--dpi, for a PDF"]
    if ignored:
        log.warning("these have no effect: %s", ", ".join(ignored))
    pages = []
    for number in [request.only_page] if request.only_page else range(1, len(original) + 1):
        with naming(original.label(number)):
            sample = original.page(number)
            if dpi and isinstance(sample, Picture):
                sample = replace(sample, dpi=dpi)
            pages.append(page := read(sample, number))
        for warning in page.warnings:
            log.warning(
                "%s: %s", original.label(number), warning.replace("give -r ", f"set {OWN}=")
            )
    if request.mode == ORIENTATION_ONLY:
        _put(base, "osd", "".join(map(osd_report, pages)).encode(), original)
    else:
        document = Document(pages, image, recognizer_for(request.languages))
        _write(document, original, base, request.outputs)


_pipeline = cache(load_pipeline)  # a worker runs many commands


def _reader(request: Request) -> Callable[[Sample, int], Page]:
    from horof_bridges.languages import recognizer_for
    from horof_bridges.modes import check_mode, reader

    check_mode(request.mode)
    return reader(_pipeline(recognizer_for(request.languages), request.words), request.mode)


def _has_pdf(original: Input) -> bool:
    from horof_images.pdf import PdfReader

    return PdfReader().accepts(original.source.head())


def _opened(image: str, registry: Registry) -> Input:
    from ocr_core import Input, Source
    from ocr_core.kit.batches import Joined

    if image in STREAMS:
        return Input(Source("stdin", content=sys.stdin.buffer.read()), registry)
    if image.lower().endswith((".txt", ".lst", ".list")):
        if not (pages := list(_listed_pages(Path(image), registry))):
            raise InputError(f"{image}: the list names no image")
        return Joined(image, pages, registry)
    return Input(Source.file(image), registry)


def _listed_pages(listing: Path, registry: Registry) -> Iterator[tuple[Source, int]]:
    from ocr_core import Input, Source
    from ocr_core.kit.files import read_text

    lines = read_text(listing).splitlines()
    for name in filter(None, (line.strip().strip('"') for line in lines)):  # Explorer adds quotes
        source = Source.file(name)
        yield from ((source, n) for n in range(1, len(Input(source, registry)) + 1))


def _write(
    document: Document, original: Input, base: str, outputs: Sequence[tuple[str, str]]
) -> None:
    from io import BytesIO

    from ocr_core import Registry

    for suffix, choice in outputs:
        Registry.installed().build("writers", choice).write(document, stream := BytesIO(), original)
        _put(base, suffix, stream.getvalue(), original)


def _put(base: str, suffix: str, content: bytes, original: Input) -> None:
    from ocr_core.kit.files import replacing

    if base in STREAMS:
        sys.stdout.buffer.write(content)
        return
    path, source = Path(f"{base}.{suffix}"), Path(original.source.name)
    if path.exists() and source.exists() and path.samefile(source):
        raise UsageError(f"{path}: the result would overwrite the input")
    with replacing(path) as stream:
        stream.write(content)
