"""horof review"""

import logging
import socket
from pathlib import Path
from typing import Any

import click

from ocr_core import InputError, OutputError, PluginError, UsageError
from ocr_core.cli.options import PATH, load_pipeline, reading_options
from ocr_core.files import cause

log = logging.getLogger(__name__)

LOOPBACK = "127.0.0.1"


def _listening(port: int) -> socket.socket:
    """waitress would let the address be reused, which on Windows lets a second server share it."""
    sole = getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR)
    listener = socket.socket()
    listener.setsockopt(socket.SOL_SOCKET, sole, 1)
    listener.bind((LOOPBACK, port))
    listener.listen()
    return listener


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
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@reading_options
def review(
    inputs: tuple[str, ...],
    port: int,
    folder: Path,
    join: bool,
    no_browser: bool,
    jobs: int,
    **chosen: Any,
) -> None:
    """Open a local page to see, correct and compare results."""
    import sys
    import webbrowser

    try:
        import waitress

        from horof_review.app import MAX_UPLOAD_BYTES, create_app
    except ModuleNotFoundError as error:
        raise PluginError('review needs its extra, as in pip install ".[review]"') from error
    from horof_review.desk import Desk
    from ocr_core.books.plan import PageRanges, plan

    try:
        desk = Desk(folder, load_pipeline(**chosen), jobs=jobs)
    except OSError as error:
        raise OutputError(f"{folder}: {cause(error)}") from error
    first = None
    for book in plan(inputs, PageRanges(), desk.registry, folder):
        if book.error:
            raise InputError(book.error)
        with book.source.open() as stream:
            if join and first:
                desk.extend(first, Path(book.source.name).name, stream)
            else:
                first = desk.add(Path(book.source.name).name, stream)
    try:
        server = waitress.create_server(
            create_app(desk),
            sockets=[_listening(port)],
            threads=6,
            max_request_body_size=MAX_UPLOAD_BYTES,
        )
    except OSError as error:
        raise UsageError(f"port {port}: {cause(error)}; choose another with --port") from error
    address = f"http://{LOOPBACK}:{server.effective_port}/"
    log.info("open %s (the work is kept in %s; Ctrl-C stops)", address, folder)
    if not no_browser and sys.stderr.isatty():
        webbrowser.open(address)
    desk.start_reading()
    server.run()
