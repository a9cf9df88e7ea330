"""Files that are asked for by name, each in the format that its suffix says."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from ocr_core.batch.guard import Guard
from ocr_core.batch.ledger import Work
from ocr_core.batch.outputs import file_key
from ocr_core.choices import Choice
from ocr_core.document import Document
from ocr_core.errors import HorofError, UsageError
from ocr_core.inputs import Input
from ocr_core.io.files import check_writable
from ocr_core.registry import Registry
from ocr_core.stages import Writer

_OTHER_SUFFIXES = {".htm": ".html", ".markdown": ".md", ".text": ".txt"}


@dataclass(frozen=True)
class Target:
    path: Path
    writer: Writer

    def check(self, numbers: Sequence[int], inputs: Iterable[Path], guard: Guard) -> None:
        """Before the work, not after it. `numbers` are those of the document's pages."""
        paths, kept = self._paths(numbers), {file_key(path.resolve()) for path in inputs}
        for path in self.path, *paths:
            if file_key(path.resolve()) in kept:
                raise UsageError(f"{path}: the result would overwrite an input")
        for path in paths:
            check_writable(path)
            guard.check(self.writer, path)

    def write(self, document: Document, original: Input, guard: Guard, work: Work) -> None:
        if not self.writer.one_page or len(document.pages) == 1:
            guard.write(self.writer, self.path, document, original, work)
            return
        for page in (page for page in document.pages if not page.error):
            part = replace(document, pages=(page,))
            guard.write(self.writer, self._path_of(page.number), part, original, work)

    def _paths(self, numbers: Sequence[int]) -> list[Path]:
        is_split = self.writer.one_page and len(numbers) > 1
        return [*map(self._path_of, numbers)] if is_split else [self.path]

    def _path_of(self, number: int) -> Path:
        """A format that holds one page gives NAME.0001.SUFFIX and so on for several."""
        name, suffix = self.path.name, self.writer.suffix
        stem = name.removesuffix(suffix) if name.endswith(suffix) else self.path.stem
        return self.path.with_name(f"{stem}.{number:04}{name[len(stem) :]}")


def formats_named_by(path: Path, registry: Registry) -> list[str]:
    """Those whose whole suffix it has; or else those that end as it does."""
    ending = _OTHER_SUFFIXES.get(path.suffix.lower(), path.suffix.lower())
    suffixes = {}
    for name in registry.names("writers") if ending else ():
        with suppress(HorofError):  # a plugin's broken writer concerns only those who ask for it
            suffixes[name] = registry.build("writers", name).suffix.lower()
    whole = [n for n, suffix in suffixes.items() if (path.stem.lower() + ending).endswith(suffix)]
    if whole:
        longest = max(len(suffixes[name]) for name in whole)
        whole = [name for name in whole if len(suffixes[name]) == longest]
        return [name for name in whole if f".{name}" == suffixes[name]] or whole
    return [name for name, suffix in suffixes.items() if suffix.endswith(ending)]


def choices_for(paths: Sequence[Path], asked: Sequence[Choice], registry: Registry) -> list[Choice]:
    """Each file's format. Those `asked` for give options, and settle what a suffix doesn't."""
    chosen = []
    for path in paths:
        names = formats_named_by(path, registry)
        fitting = [choice for choice in asked if choice.name in names]
        if not names and len(paths) == len(asked) == 1:
            fitting = list(asked)
        if len(fitting or names) != 1:
            listed = ", ".join(names or registry.names("writers"))
            raise UsageError(
                f"{path}: its suffix doesn't say the format; give -f with one of {listed}"
            )
        chosen.append(fitting[0] if fitting else Choice(names[0]))
    if unused := [choice.name for choice in asked if choice not in chosen]:
        raise UsageError(f"no file of --to is of the format {unused[0]}")
    return chosen
