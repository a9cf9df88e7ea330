"""horof-tesseract: Tesseract's command line."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ocr_core.cli import run
from ocr_core.cli.options import PATH, load_pipeline
from ocr_core.errors import UsageError

if TYPE_CHECKING:
    from ocr_core import Document, Input, Registry, Source

IMITATED = "5.3.0"  # clients refuse a version under 4.1
STREAMS = ("-", "stdin", "stdout")
# Each output's suffix and format. Tesseract's TSV has its words just as they are.
OUTPUTS = {
    "txt": ("txt", "txt"),
    "tsv": ("tsv", "tsv:guarded=false"),
    "hocr": ("hocr", "hocr"),
    "alto": ("xml", "alto"),
    "pdf": ("pdf", "pdf"),
}
HARMLESS_CONFIGS = ("quiet", "batch", "batch.nochop", "nobatch", "logfile")
# Ignoring these would give another result than the caller expects.
REFUSED_VARIABLES = ("tessedit_char_", "tessedit_create_", "user_patterns_", "hocr_char_boxes")
FALSE = ("", "0", "f", "false")


def main() -> None:
    run(tesseract, "horof-tesseract")


@click.command(context_settings={"help_option_names": ["-h", "--help", "--help-extra"]})
@click.argument("words", nargs=-1, metavar="IMAGE OUTBASE [txt|tsv|hocr|alto|pdf]...")
@click.option("-l", "languages", default="ben", metavar="LANG[+eng]", help="[default: ben]")
@click.option(
    "--psm",
    "-psm",
    type=int,
    default=3,
    help="0: orientation; 3: page; 6: block; 7: line; 8: word.",
)
@click.option("--dpi", type=click.IntRange(1), help="The image's resolution.")
@click.option("--user-words", type=PATH, metavar="FILE", help="Names and terms to expect.")
@click.option("-c", "settings", multiple=True, metavar="VAR=VALUE", help="Most are ignored.")
@click.option("--list-langs", is_flag=True, help="List the languages.")
@click.option("-v", "--version", "tell_version", is_flag=True, help="Show the version.")
@click.option("--oem", "--tessdata-dir", "--loglevel", "ignored", multiple=True, hidden=True)
def tesseract(
    words: Sequence[str], list_langs: bool, tell_version: bool, ignored: Any, **options: Any
) -> None:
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
        _recognise(words[0], words[1], words[2:], **options)


def _recognise(
    image: str,
    base: str,
    configs: Sequence[str],
    *,
    languages: str,
    psm: int,
    dpi: int | None,
    user_words: Path | None,
    settings: Sequence[str],
) -> None:
    from horof_bridges.languages import recognizer_for
    from horof_bridges.modes import ORIENTATION_ONLY, reader
    from horof_bridges.orientation import osd_report
    from ocr_core import Document
    from ocr_core.inputs import naming

    # Some clients give several variables after one -c.
    pairs = (each.partition("=") for each in (*settings, *configs) if "=" in each)
    variables = {name: value for name, _, value in pairs}
    outputs = _outputs([config for config in configs if "=" not in config], variables)
    psm = _number(variables, "tessedit_pageseg_mode", psm)
    recognizer = recognizer_for(languages.split("+"))
    pipeline = load_pipeline(recognizer, user_words)
    read, original = reader(pipeline, psm), _opened(image, pipeline.registry)
    only, pages = _number(variables, "tessedit_page_number", -1), []
    for number in [only + 1] if only >= 0 else range(1, len(original) + 1):
        with naming(original.label(number)):
            page = read(original.page(number), number)
        pages.append(replace(page, dpi=dpi or page.dpi))
        for warning in page.warnings:
            print(f"horof: warning: {original.label(number)}: {warning}", file=sys.stderr)
    if psm == ORIENTATION_ONLY:
        _put(base, "osd", "".join(osd_report(p, recognizer) for p in pages).encode(), original)
    else:
        _write(Document(pages, image, recognizer), original, base, outputs)


def _outputs(configs: Sequence[str], variables: Mapping[str, str]) -> list[tuple[str, str]]:
    switched = [name for name, value in variables.items() if value.lower() not in FALSE]
    creating = {f"tessedit_create_{name}": name for name in OUTPUTS}
    refused = [n for n in switched if n.startswith(REFUSED_VARIABLES) and n not in creating]
    refused += [name for name in configs if name not in (*OUTPUTS, *HARMLESS_CONFIGS)]
    if refused:
        raise UsageError(f"'{refused[0]}' isn't supported; the outputs are {', '.join(OUTPUTS)}")
    asked = {*configs, *map(creating.get, switched)}
    known = OUTPUTS | ({"pdf": ("pdf", "pdf:text_only=true")} if "textonly_pdf" in switched else {})
    return [output for name, output in known.items() if name in asked] or [OUTPUTS["txt"]]


def _number(variables: Mapping[str, str], name: str, default: int) -> int:
    try:
        return int(variables.get(name, default))
    except ValueError as error:
        raise UsageError(f"{name} is a number, not '{variables[name]}'") from error


def _opened(image: str, registry: Registry) -> Input:
    from ocr_core import Input, Source
    from ocr_core.books.joined import Joined

    if image in STREAMS:
        return Input(Source("stdin", content=sys.stdin.buffer.read()), registry)
    if image.lower().endswith((".txt", ".lst", ".list")):
        return Joined(image, list(_listed_pages(Path(image), registry)), registry)
    return Input(Source.file(image), registry)


def _listed_pages(listing: Path, registry: Registry) -> Iterator[tuple[Source, int]]:
    from ocr_core import Input, Source
    from ocr_core.files import read_text

    for name in filter(None, map(str.strip, read_text(listing).splitlines())):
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
    from ocr_core.files import replacing

    if base in STREAMS:
        sys.stdout.buffer.write(content)
        return
    path, source = Path(f"{base}.{suffix}"), Path(original.source.name)
    if path.exists() and source.exists() and path.samefile(source):
        raise UsageError(f"{path}: the result would overwrite the input")
    with replacing(path) as stream:
        stream.write(content)
