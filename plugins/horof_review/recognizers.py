"""The pipelines that read: installed ones, the one that was given, and those that have learnt."""

import hashlib
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from horof_review.folder import Folder
from ocr_core import AUTO, Model, Pipeline, Recognizer, Registry
from ocr_core.kit.batches import setup_of
from ocr_core.kit.models import checksums


def _digest(model: Path | None) -> str:
    return hashlib.sha256(str(model and checksums(model)).encode()).hexdigest()[:8]


def pipeline_named(name: str, registry: Registry) -> Pipeline:
    chosen = name if name == AUTO else registry.get("recognizers", name)
    return Pipeline.load(chosen, registry=registry)


class Recognizers:
    """Only by name: a request must not name a file."""

    def __init__(self, given: Pipeline, registry: Registry) -> None:
        self.given, self.registry = given, registry
        own, installed = given.recognizer, self._installed(given.name)
        self._edition = "" if [*given.recognizers] == installed else setup_of(given).hex()[:16]
        self._base = (
            "" if installed and own.model == installed[0].model else f"-{_digest(own.model)}"
        )
        self._loaded = {given.name: given}
        self._with_model = lru_cache(maxsize=2)(self._load_with_model)

    def _installed(self, name: str) -> list[Recognizer]:
        """Those that a name stands for."""
        if name == AUTO:
            return [*Pipeline.load(AUTO, registry=self.registry).recognizers]
        names = self.registry.names("recognizers")
        return [self.registry.get("recognizers", name)] if name in names else []

    def names(self) -> list[str]:
        return sorted({AUTO, *self.registry.names("recognizers"), self.given.name})

    def pipeline(self, name: str) -> Pipeline:
        if name not in self._loaded:
            self._loaded[name] = pipeline_named(name, self.registry)
        return self._loaded[name]

    def learnt(self, folder: Folder, name: str) -> Path:
        """Where a document keeps what was learnt, from the model that the recognizer has now."""
        base = self._base if name == self.given.name else ""
        return folder.readings(name).path / f"learnt{base}.horof"

    def edition(self, folder: Folder, name: str) -> str:
        own = self._edition if name == self.given.name else ""
        return own + (_digest(path) if (path := self.learnt(folder, name)).exists() else "")

    def for_document(self, folder: Folder, name: str) -> Pipeline:
        if (path := self.learnt(folder, name)).exists():
            return self._with_model(name, path, _digest(path))
        return self.pipeline(name)

    def _load_with_model(self, name: str, path: Path, digest: str) -> Pipeline:
        pipeline, pupil = self.pipeline(name), Model.load(path).card.get("recognizer")
        if not pipeline.others:
            pupil = pipeline.recognizer.name
        return pipeline.changed(lambda r: replace(r, model=path) if r.name == pupil else r)
