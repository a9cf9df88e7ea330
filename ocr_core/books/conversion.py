"""From inputs to one document in named files."""

from collections.abc import Sequence
from pathlib import Path

from ocr_core.books.joined import joined
from ocr_core.books.journal import FILE_NAME, Journal
from ocr_core.books.outputs import noting
from ocr_core.books.plan import Book, PageRanges, as_people_sort, expanded, plan
from ocr_core.books.run import Run
from ocr_core.books.targets import Target
from ocr_core.books.workers import Results
from ocr_core.registry import Registry


def planned(
    names: Sequence[str],
    ranges: PageRanges,
    registry: Registry,
    targets: Sequence[Target],
    kept: Sequence[Path] = (),
) -> list[Book]:
    """The books in natural order. `kept` are other files that must not be overwritten."""
    names = expanded(names)
    for target in targets:
        target.check([*map(Path, names), *kept])
    ordered = sorted(names, key=lambda name: as_people_sort(Path(name)))
    return plan(ordered, ranges, registry, results=[target.path for target in targets])


def journal_for(targets: Sequence[Target]) -> Journal:
    """Files of one stem share it, so that another format costs no second reading."""
    path = targets[0].path
    return Journal(path.parent, f".{path.name.partition('.')[0]}{FILE_NAME}")


def write_joined(run: Run, results: Results, targets: Sequence[Target], registry: Registry) -> None:
    """If nothing could be read, no file is touched."""
    read = list(run.documents(results))
    if len(run.failures) < run.pages:
        for target in targets:
            with noting(run.unwritten):
                target.write(*joined(read, target.path.name, registry))
