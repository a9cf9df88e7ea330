"""horof read"""

from __future__ import annotations

import logging
import sys
from collections.abc import Collection, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ocr_core.choices import Choice
from ocr_core.cli.options import PATH, load_pipeline, reading_options
from ocr_core.errors import InputError, PluginError, UsageError
from ocr_core.io.windows import unquoted

if TYPE_CHECKING:
    from ocr_core.batch.book import Book, PageRanges
    from ocr_core.batch.guard import Guard
    from ocr_core.batch.run import Run
    from ocr_core.batch.workers import Results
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
@click.option("--force", is_flag=True, help="Replace files that may hold your own work.")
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
    force: bool,
    pages: str,
    clean: bool,
    reflow: bool,
    n_best: int | None,
    scheduler: str | None,
    jobs: int,
    **chosen: Any,
) -> None:
    """Read files, folders, JSON results or standard input (-)."""
    from ocr_core.batch.book import PageRanges
    from ocr_core.batch.guard import Guard

    if output and targets:
        raise UsageError("give either a folder with -o, or a file with --to")
    if force and not (output or targets):
        raise UsageError("--force is for the files of -o or --to")
    if scheduler and _given(["jobs"]):
        raise UsageError("-j is for this machine's cores, and a cluster has its own")
    pipeline, ranges = load_pipeline(**chosen), PageRanges(pages)
    flags = {"reflow": reflow, "n_best": n_best, "clean": clean}
    with closing(Guard(force)) as guard:
        job = _Job(
            pipeline,
            _given([*chosen, "scheduler"]),
            [Choice.parse(name) for name in dict.fromkeys(formats)],
            {key: value for key, value in flags.items() if value},
            guard,
            [path for path in (chosen["model"], chosen["words"]) if path],
            jobs,
            scheduler,
        )
        if targets:
            run = job.joined(inputs, ranges, [Path(unquoted(str(path))) for path in targets])
        else:
            run = job.apart(inputs, ranges, output and Path(unquoted(str(output))))
    _summarise(run)


def _given(names: Collection[str]) -> list[str]:
    """The flags that were typed, of these parameters."""
    context = click.get_current_context()
    return [
        parameter.opts[0]
        for parameter in context.command.params
        if parameter.name in names
        and context.get_parameter_source(parameter.name) == click.core.ParameterSource.COMMANDLINE
    ]


@dataclass(frozen=True)
class _Job:
    pipeline: Pipeline
    reading_flags: list[str]
    formats: list[Choice]
    text_options: dict[str, Any]
    guard: Guard
    kept: list[Path]  # files that no result may overwrite, besides the inputs
    jobs: int
    scheduler: str | None

    def apart(self, inputs: Sequence[str], ranges: PageRanges, output: Path | None) -> Run:
        """A folder always gets the text, and the other formats beside it."""
        from ocr_core.batch.originals import Originals
        from ocr_core.batch.outputs import Folder, StandardOutput
        from ocr_core.batch.plan import plan
        from ocr_core.batch.targets import formats_named_by

        registry, choices = self.pipeline.registry, self.formats
        if (output or not choices) and all(choice.name != "txt" for choice in choices):
            choices = [Choice("txt"), *choices]
        writers = self._writers(choices)
        if output and not output.is_dir() and formats_named_by(output, registry):
            log.warning("-o names a folder; for one file, give --to %s", output)
        books, originals = (
            plan(inputs, ranges, registry, output),
            Originals(registry, self.guard.ledger),
        )
        sink: Folder | StandardOutput
        if output:
            works = {book: originals.work_of([book]) for book in books if not book.error}
            sink = Folder(output, writers, works, self.guard, [*originals.paths(books), *self.kept])
        else:
            sink = StandardOutput(writers, books)
        with (
            closing(sink),
            self._run(books, resumable=bool(output)) as run,
            self._results(run, bar=bool(output) or not sys.stdout.isatty()) as results,
        ):
            for book, document in run.documents(results, early=not output):
                with run.report.gathering(book.source.name):
                    run.unwritten += sink.write(book, document, originals.of(book))
        return run

    def joined(self, inputs: Sequence[str], ranges: PageRanges, paths: Sequence[Path]) -> Run:
        from ocr_core.batch.conversion import Conversion
        from ocr_core.batch.targets import Target, choices_for

        registry = self.pipeline.registry
        writers = self._writers(choices_for(paths, self.formats, registry))
        targets = list(map(Target, paths, writers))
        conversion = Conversion(inputs, ranges, registry, targets, self.guard, self.kept)
        with (
            self._run(conversion.books, resumable=True) as run,
            self._results(run, bar=True) as results,
        ):
            conversion.write(run, results)
        return run

    def _writers(self, choices: Sequence[Choice]) -> list[Writer]:
        own = [c.with_options(**self.text_options) if c.name == "txt" else c for c in choices]
        texts = [choice.options for choice in own if choice.name == "txt"]
        if self.text_options and not texts:
            flag = _given(self.text_options)[0]
            raise UsageError(f"{flag} is for plain text, and no result is in that format")
        if any(each.get("n_best") and (each.get("clean") or each.get("reflow")) for each in texts):
            raise UsageError("-n lists single words, so it can't go with --clean or --reflow")
        return [self.pipeline.registry.build("writers", choice) for choice in own]

    def _run(self, books: Sequence[Book], *, resumable: bool) -> closing[Run]:
        from ocr_core.batch.journal import Journal
        from ocr_core.batch.run import Run

        if self.reading_flags and all(book.result for book in books):
            raise UsageError(
                f"{self.reading_flags[0]} is for reading, and a result is read already"
            )
        return closing(Run(books, self.pipeline, Journal() if resumable else None))

    def _results(self, run: Run, *, bar: bool) -> closing[Results]:
        from ocr_core.cli.progress import counted

        if run.read_before:
            log.info("%d of %d pages were read before", run.read_before, run.pages)
        if self.scheduler:
            from ocr_core.batch.cluster import read_on_cluster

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
