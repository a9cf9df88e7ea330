"""horof review"""

import socket
import sys
import time
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from ocr_core import InputError, OutputError, PluginError, UsageError
from ocr_core.kit.commands import PATH, load_pipeline, reading_options
from ocr_core.kit.files import cause

if TYPE_CHECKING:
    from horof_review.desk import Desk
    from horof_review.folder import Folder
    from ocr_core import Source

LOOPBACK = "127.0.0.1"


def _listening(port: int, *, or_any: bool = False) -> socket.socket:
    """waitress would let the address be reused, which on Windows lets a second server share it."""
    sole = getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR)
    listener = socket.socket()
    listener.setsockopt(socket.SOL_SOCKET, sole, 1)
    try:
        listener.bind((LOOPBACK, port))
        listener.listen()
    except OSError as error:
        listener.close()
        if or_any:
            return _listening(0)
        raise UsageError(f"port {port}: {cause(error)}; choose another with --port") from error
    return listener


def _sources(inputs: Sequence[str], folder: Path) -> list["Source"]:
    from ocr_core import Registry
    from ocr_core.kit.batches import PageRanges, plan

    books = plan(inputs, PageRanges(), Registry.installed(), folder)
    if error := next((book.error for book in books if book.error), None):
        raise InputError(error)
    return [book.source for book in books]


def _document(desk: "Desk", sources: Sequence["Source"]) -> "Folder":
    """The one that was made from these files before, or else a new one."""
    from horof_review.originals import key_of

    keys = []
    for source in sources:
        with source.open() as stream:
            keys.append(key_of(stream))
    if known := desk.starting_with(list(dict.fromkeys(keys))):
        return known
    with sources[0].open() as stream:
        new = desk.add(Path(sources[0].name).name, stream, new=True)
    for source in sources[1:]:
        with source.open() as stream:
            desk.extend(new, Path(source.name).name, stream)
    return new


def _open_inputs(desk: "Desk", inputs: Sequence[str], *, join: bool, choose: bool) -> None:
    """The first comes into view. With `choose`, the given recognizer reads known ones too."""
    sources = _sources(inputs, desk.path)
    groups = [sources] if join else [[source] for source in sources]
    documents = [_document(desk, group) for group in groups]
    for document in documents if choose else ():
        desk.choose(document, desk.default_recognizer)
    for first in documents[:1]:
        first.visited = time.time()
        first.save()


@click.command()
@click.argument("inputs", nargs=-1, metavar="[INPUT...]")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8642,
    show_default=True,
    help="0 takes a free one.",
)
@click.option(
    "--folder", type=PATH, default="horof-review", show_default=True, help="Where the work is kept."
)
@click.option("--join", is_flag=True, help="Make one document of all the inputs.")
@click.option(
    "--browser/--no-browser",
    default=None,
    help="Whether to open the address. By default it is opened from a terminal.",
)
@reading_options
def review(
    inputs: tuple[str, ...],
    port: int,
    folder: Path,
    join: bool,
    browser: bool | None,
    jobs: int,
    **chosen: Any,
) -> None:
    """Open a local page to see, correct and compare results."""
    try:
        from horof_review.serving import serve
    except ModuleNotFoundError as error:
        raise PluginError('review needs its extra, as in pip install ".[review]"') from error
    from horof_review.claim import Taken, address_of, claimed
    from horof_review.desk import Desk
    from horof_review.serving import hand_over, show

    if join and not inputs:
        raise UsageError("--join makes one document of the inputs, and none is given")
    source_of = click.get_current_context().get_parameter_source
    given = {name for name in (*chosen, "port") if source_of(name) == ParameterSource.COMMANDLINE}
    browser = sys.stderr.isatty() if browser is None else browser
    choose = not given.isdisjoint(chosen)
    with ExitStack() as stack:
        try:
            stack.enter_context(claimed(folder))
            desk = Desk(folder, load_pipeline(**chosen), jobs=jobs)
        except Taken:
            if choose or join:
                raise
            address = address_of(folder)
            show(folder, address + hand_over(address, _sources(inputs, folder)), browser)
            return
        except OSError as error:
            raise OutputError(f"{folder}: {cause(error)}") from error
        listener = stack.enter_context(_listening(port, or_any="port" not in given))
        _open_inputs(desk, inputs, join=join, choose=choose)
        serve(desk, listener, browser)
