"""horof read"""

import logging
import sys
from contextlib import closing
from pathlib import Path
from typing import Any

import click

from ocr_core.choices import Choice
from ocr_core.cli.options import PATH, load_pipeline, reading_options
from ocr_core.errors import InputError

log = logging.getLogger(__name__)

SOME_PAGES_FAILED = 7
NAMED_FAILURES = 20


@click.command()
@click.argument("inputs", nargs=-1, required=True, metavar="INPUT...")
@click.option("-o", "--output", type=PATH, metavar="DIR", help="Write DIR/STEM.txt and so on.")
@click.option(
    "-f",
    "--format",
    "formats",
    multiple=True,
    metavar="FORMAT",
    help="txt, html, json, hocr, alto, page, tsv, pdf or overlay; repeat for several.  "
    "[default: txt]",
)
@click.option("--pages", default="1-", metavar="RANGES", help="Such as 1-5,8,20-.")
@click.option("--reflow", is_flag=True, help="In text, put each paragraph on one line.")
@click.option(
    "-n", "--n-best", type=click.IntRange(1), metavar="N", help="In text, list N answers a word."
)
@click.option("--scheduler", metavar="ADDRESS", help="Read on this dask.distributed cluster.")
@reading_options
def read(
    inputs: tuple[str, ...],
    output: Path | None,
    formats: tuple[str, ...],
    pages: str,
    reflow: bool,
    n_best: int | None,
    scheduler: str | None,
    jobs: int,
    **chosen: Any,
) -> None:
    """Read files, folders or standard input (-)."""
    from ocr_core.books import workers
    from ocr_core.books.journal import Journal
    from ocr_core.books.outputs import Folder, StandardOutput
    from ocr_core.books.plan import PageRanges, plan
    from ocr_core.books.run import Run
    from ocr_core.cli.progress import counted
    from ocr_core.inputs import Input

    pipeline = load_pipeline(**chosen)
    registry = pipeline.registry
    writers = [registry.build("writers", c) for c in _formats(formats, output, reflow, n_best)]
    books = plan(inputs, PageRanges(pages), registry, output)
    with closing(Journal(output)) as journal:
        kept = [path for path in (chosen["model"], chosen["words"]) if path]
        sink = (
            Folder(output, writers, books, journal, kept)
            if output
            else StandardOutput(writers, books)
        )
        run = Run(books, pipeline, journal)
        if done := sum(len(book.numbers) for book in books) - len(run.tasks):
            log.info("%d of %d pages were read before", done, run.pages)
        if scheduler:
            from ocr_core.books.cluster import read_on_cluster

            results = read_on_cluster(pipeline, run.tasks, scheduler)
        elif run.pages > 1:
            results = workers.read_in_processes(pipeline, run.tasks, jobs)
        else:
            results = workers.read_here(pipeline, run.tasks)
        bar = bool(output) or not sys.stdout.isatty()
        with closing(counted(results, len(run.tasks), bar=bar)) as results:
            for book, document in run.documents(results, early=not output):
                try:
                    sink.write(book, document, Input(book.source, registry))
                except InputError as error:
                    log.error("%s", error)
                    run.failures.append(book.source.name)
    _summarise(run.failures, run.pages)


def _formats(
    formats: tuple[str, ...], output: Path | None, reflow: bool, n_best: int | None
) -> list[Choice]:
    """A folder always gets the text, and the other formats beside it."""
    choices = [Choice.parse(name) for name in dict.fromkeys(formats)]
    if (output or not choices) and all(choice.name != "txt" for choice in choices):
        choices.insert(0, Choice("txt"))
    options = {key: value for key, value in (("reflow", reflow), ("n_best", n_best)) if value}
    return [c.with_options(**options) if c.name == "txt" else c for c in choices]


def _summarise(failures: list[str], pages: int) -> None:
    if not failures:
        return
    if pages > 1:
        more = len(failures) - NAMED_FAILURES
        names = "; ".join(failures[:NAMED_FAILURES]) + (f"; and {more} more" if more > 0 else "")
        log.error("%d of %d pages could not be read: %s", len(failures), pages, names)
    raise click.exceptions.Exit(
        SOME_PAGES_FAILED if len(failures) < pages else InputError.exit_code
    )
