"""From inputs to one document in named files."""

from collections.abc import Sequence
from pathlib import Path

from ocr_core.batch.book import PageRanges
from ocr_core.batch.folders import as_people_sort
from ocr_core.batch.guard import Guard
from ocr_core.batch.originals import Originals
from ocr_core.batch.outputs import noting
from ocr_core.batch.plan import expanded, plan
from ocr_core.batch.run import Run
from ocr_core.batch.targets import Target
from ocr_core.batch.workers import Results
from ocr_core.registry import Registry


class Conversion:
    def __init__(
        self,
        names: Sequence[str],
        ranges: PageRanges,
        registry: Registry,
        targets: Sequence[Target],
        guard: Guard,
        kept: Sequence[Path] = (),
    ) -> None:
        """Refuses targets that can't be written. `kept` are other files that must stay."""
        self._targets, self._guard = targets, guard
        self._originals = Originals(registry, guard.ledger)
        ordered = sorted(expanded(names), key=lambda name: as_people_sort(Path(name)))
        self.books = plan(ordered, ranges, registry, targets=[target.path for target in targets])
        pages = sum(len(book.numbers) or 1 for book in self.books)
        numbers = self.books[0].numbers if len(self.books) == 1 else range(1, pages + 1)
        inputs = [*self._originals.paths(self.books), *kept]
        for target in targets:
            target.check(numbers, inputs, guard)
        for folder in {target.path.parent for target in targets}:
            guard.ledger.remove_old_journals(folder)

    def write(self, run: Run, results: Results) -> None:
        """If nothing could be read, no file is touched."""
        run.finish(results)
        read, work = list(run.documents(results)), self._originals.work_of(self.books)
        for target in self._targets if len(run.failures) < run.pages else ():
            document, original = self._originals.joined(read, target.path.name)
            with noting(run.unwritten), run.report.gathering(document.source):
                target.write(document, original, self._guard, work)
