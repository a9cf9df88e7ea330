"""The pipelines that read: installed ones, the one that was given, and those that have learnt."""

import hashlib
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from horof_review.folder import Folder
from ocr_core import Model, Pipeline, Registry
from ocr_core.batch.run import setup_of
from ocr_core.models.model import checksums


def _digest(model: Path | None) -> str:
    return hashlib.sha256(str(model and checksums(model)).encode()).hexdigest()[:8]


class Recognizers:
    """Only by name: a request must not name a file."""

    def __init__(self, given: Pipeline, registry: Registry) -> None:
        self.given, self.registry = given, registry
        own = given.recognizer
        installed = registry.get("recognizers", own.name) if self._is_installed(own.name) else None
        self._edition = "" if own == installed else setup_of(given).hex()[:16]
        self._base = "" if installed and own.model == installed.model else f"-{_digest(own.model)}"
        self._loaded = {own.name: given}
        self._with_model = lru_cache(maxsize=2)(self._load_with_model)

    def _is_installed(self, name: str) -> bool:
        return name in self.registry.names("recognizers")

    def names(self) -> list[str]:
        return sorted({*self.registry.names("recognizers"), self.given.recognizer.name})

    def pipeline(self, name: str) -> Pipeline:
        if name not in self._loaded:
            found = self.registry.get("recognizers", name)
            self._loaded[name] = Pipeline.load(found, registry=self.registry)
        return self._loaded[name]

    def learnt(self, folder: Folder, name: str) -> Path:
        """Where a document keeps what was learnt, from the model that the recognizer has now."""
        base = self._base if name == self.given.recognizer.name else ""
        return folder.readings(name).path / f"learnt{base}.horof"

    def edition(self, folder: Folder, name: str) -> str:
        own = self._edition if name == self.given.recognizer.name else ""
        return own + (_digest(path) if (path := self.learnt(folder, name)).exists() else "")

    def for_document(self, folder: Folder, name: str) -> Pipeline:
        if (path := self.learnt(folder, name)).exists():
            return self._with_model(name, path, _digest(path))
        return self.pipeline(name)

    def _load_with_model(self, name: str, path: Path, digest: str) -> Pipeline:
        recognizer = replace(self.pipeline(name).recognizer, model=path)
        return Pipeline(recognizer, Model.load(path), self.registry)
