"""horof read"""

from __future__ import annotations

import logging
import sys
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ocr_core.choices import Choice
from ocr_core.cli.options import PATH, load_pipeline, reading_options
from ocr_core.errors import InputError, PluginError, UsageError

if TYPE_CHECKING:
    from ocr_core.books.plan import PageRanges
    from ocr_core.books.run import Run
    from ocr_core.books.workers import Results
    from ocr_core.pipeline import Pipeline
    from ocr_core.stages import Writer

log = logging.getLogger(__name__)

SOME_PAGES_FAILED = 7
NAMED_FAILURES = 20


@click.command()
@click.argument("inputs", nargs=-1, required=True, metavar="INPUT...")
@click.option(
    "--to",
    "targets",
    type=PATH,
    multiple=True,
    metavar="FILE",
    help="Join the inputs into one file, such as book.docx; repeat for several formats.",
)
@click.option("-o", "--output", type=PATH, metavar="DIR", help="Write DIR/STEM.txt and so on.")
@click.option(
    "-f",
    "--format",
    "formats",
    multiple=True,
    metavar="FORMAT",
    help="txt, docx, md, html, epub, xlsx, pdf, json, hocr, alto, page, tsv or overlay; "
    "repeat for several.  [default: txt]",
)
@click.option("--pages", default="1-", metavar="RANGES", help="Such as 1-5,8,20-.")
@click.option(
    "--clean", is_flag=True, help="In text, drop running heads and join paragraphs across pages."
)
@click.option("--reflow", is_flag=True, help="In text, put each paragraph on one line.")
@click.option(
    "-n", "--n-best", type=click.IntRange(1), metavar="N", help="In text, list N answers a word."
)
@click.option("--scheduler", metavar="ADDRESS", help="Read on this dask.distributed cluster.")
@reading_options
def read(
    inputs: tuple[str, ...],
    targets: tuple[Path, ...],
    output: Path | None,
    formats: tuple[str, ...],
    pages: str,
    clean: bool,
    reflow: bool,
    n_best: int | None,
    scheduler: str | None,
    jobs: int,
    **chosen: Any,
) -> None:
    """Read files, folders or standard input (-)."""
    from ocr_core.books.plan import PageRanges

    if output and targets:
        raise UsageError("give either a folder with -o, or a file with --to")
    pipeline, ranges = load_pipeline(**chosen), PageRanges(pages)
    flags = {"reflow": reflow, "n_best": n_best, "clean": clean}
    job = _Job(
        pipeline,
        [Choice.parse(name) for name in dict.fromkeys(formats)],
        {key: value for key, value in flags.items() if value},
        [path for path in (chosen["model"], chosen["words"]) if path],
        jobs,
        scheduler,
    )
    run = job.joined(inputs, ranges, targets) if targets else job.apart(inputs, ranges, output)
    _summarise(run)


@dataclass(frozen=True)
class _Job:
    pipeline: Pipeline
    formats: list[Choice]
    text_options: dict[str, Any]
    kept: list[Path]  # files that no result may overwrite, besides the inputs
    jobs: int
    scheduler: str | None

    def apart(self, inputs: Sequence[str], ranges: PageRanges, output: Path | None) -> Run:
        """A folder always gets the text, and the other formats beside it."""
        from ocr_core.books.journal import Journal
        from ocr_core.books.outputs import Folder, StandardOutput
        from ocr_core.books.plan import plan
        from ocr_core.books.run import Run
        from ocr_core.books.targets import formats_named_by
        from ocr_core.inputs import Input

        registry, choices = self.pipeline.registry, self.formats
        if (output or not choices) and all(choice.name != "txt" for choice in choices):
            choices = [Choice("txt"), *choices]
        writers = self._writers(choices)
        if output and not output.is_dir() and formats_named_by(output, registry):
            log.warning("-o names a folder; for one file, give --to %s", output)
        books = plan(inputs, ranges, registry, output)
        with closing(Journal(output)) as journal:
            sink = (
                Folder(output, writers, books, journal, self.kept)
                if output
                else StandardOutput(writers, books)
            )
            run = Run(books, self.pipeline, journal)
            with self._results(run, bar=bool(output) or not sys.stdout.isatty()) as results:
                for book, document in run.documents(results, early=not output):
                    run.unwritten += sink.write(book, document, Input(book.source, registry))
        return run

    def joined(self, inputs: Sequence[str], ranges: PageRanges, paths: Sequence[Path]) -> Run:
        from ocr_core.books.conversion import journal_for, planned, write_joined
        from ocr_core.books.run import Run
        from ocr_core.books.targets import Target, choices_for

        registry = self.pipeline.registry
        targets = list(
            map(Target, paths, self._writers(choices_for(paths, self.formats, registry)))
        )
        books = planned(inputs, ranges, registry, targets, self.kept)
        with closing(journal_for(targets)) as journal:
            run = Run(books, self.pipeline, journal)
            with self._results(run, bar=True) as results:
                write_joined(run, results, targets, registry)
        return run

    def _writers(self, choices: Sequence[Choice]) -> list[Writer]:
        own = (c.with_options(**self.text_options) if c.name == "txt" else c for c in choices)
        return [self.pipeline.registry.build("writers", choice) for choice in own]

    def _results(self, run: Run, *, bar: bool) -> closing[Results]:
        from ocr_core.cli.progress import counted

        if run.read_before:
            log.info("%d of %d pages were read before", run.read_before, run.pages)
        if self.scheduler:
            from ocr_core.books.cluster import read_on_cluster

            results = read_on_cluster(self.pipeline, run.tasks, self.scheduler)
        else:
            results = run.results(self.jobs)
        return closing(counted(results, len(run.tasks), bar=bar))


def _summarise(run: Run) -> None:
    failures, pages = run.failures, run.pages
    if failures and pages > 1:
        more = len(failures) - NAMED_FAILURES
        names = "; ".join(failures[:NAMED_FAILURES]) + (f"; and {more} more" if more > 0 else "")
        log.error("%d of %d pages could not be read: %s", len(failures), pages, names)
    if run.plugin_failed:
        raise click.exceptions.Exit(PluginError.exit_code)
    if run.unwritten:
        is_partial = pages > 1 and isinstance(run.unwritten[0], InputError)
        raise click.exceptions.Exit(SOME_PAGES_FAILED if is_partial else run.unwritten[0].exit_code)
    if failures:
        raise click.exceptions.Exit(
            SOME_PAGES_FAILED if len(failures) < pages else InputError.exit_code
        )
