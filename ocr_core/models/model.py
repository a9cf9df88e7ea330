"""Model files: a zip of `model.json` and `.npy` arrays. Nothing in one is ever run as Python."""

import io
import json
import zipfile
import zlib
from collections import ChainMap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import msgspec
import numpy as np

from ocr_core.errors import ModelError, UsageError
from ocr_core.hmm.ngram import NGram
from ocr_core.hmm.states import States
from ocr_core.io.files import cause, replacing
from ocr_core.limits import MAX_MODEL_BYTES
from ocr_core.models.migrations import migrated
from ocr_core.models.stored_arrays import DAMAGE, StoredArrays
from ocr_core.samples import Array
from ocr_core.scripts import language_units

FORMAT_VERSION = 1
_HEADER = "model.json"
_READ_AT_START = ("language/", "network/")  # large; unpacking them would delay the first page


class _Format(msgspec.Struct):
    format: Literal["horof-model"]
    version: int


class _Header(_Format):
    script: str
    stages: Mapping[str, Any]
    units: Sequence[str]
    card: Mapping[str, Any]
    kin: Mapping[str, Sequence[str]] = {}


@dataclass(frozen=True, eq=False)
class Model:
    """What training leaves: the states, the arrays that stages need, and how it was made."""

    states: States
    arrays: Mapping[str, Array]  # named "part/array", such as "network/onnx"
    card: Mapping[str, Any] = field(default_factory=dict)  # data and terms, recipe, results
    script: str = ""
    stages: Mapping[str, Any] = field(default_factory=dict)  # the choices it was trained with
    name: str = "the model"
    # The units of other scripts that share its arrays. Their own are under "kin/SCRIPT/".
    kin: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def for_script(self, script: str) -> "Model":
        """With that script's states and language model, if it is kin; or else as it is."""
        if script not in self.kin:
            return self
        own = self.part(f"kin/{script}")
        try:
            states = States(tuple(self.kin[script]), **self.part(f"kin/{script}/states"))
        except (ValueError, TypeError) as error:
            raise ModelError(f"{self.name}: a damaged model: {error}") from error
        arrays = ChainMap(own, self.arrays)  # type: ignore[arg-type]
        return replace(self, states=states, arrays=arrays, script=script, kin={})

    def with_language_of(self, path: Path | None) -> "Model":
        """With the language model of that file, if it has the same units and none of its own."""
        if path is None or self.has("language"):
            return self
        lender = Model.load(path)
        if language_units(lender.states.units) != language_units(self.states.units):
            return self
        borrowed = in_part("language", lender.part("language"))
        return replace(self, arrays=ChainMap(borrowed, self.arrays))  # type: ignore[arg-type]

    def part(self, part: str) -> dict[str, Array]:
        """The arrays under "part/", by the rest of their names."""
        prefix = f"{part}/"
        return {k.removeprefix(prefix): self.arrays[k] for k in self.arrays if k.startswith(prefix)}

    def has(self, part: str) -> bool:
        return any(key.startswith(f"{part}/") for key in self.arrays)

    @cached_property
    def ngram(self) -> NGram:
        """Its language model, unpacked once for all who ask."""
        return NGram(self.part("language"))

    def save(self, path: Path) -> None:
        facts = self.script, self.stages, self.states.units, self.card, self.kin
        header = msgspec.structs.asdict(_Header("horof-model", FORMAT_VERSION, *facts))
        arrays = {**self.arrays, **in_part("states", self.states.arrays())}
        with replacing(path) as stream, zipfile.ZipFile(stream, "w") as archive:
            members = {_HEADER: json.dumps(header, ensure_ascii=False, indent=1).encode()}
            for name, array in arrays.items():
                np.save(content := io.BytesIO(), array, allow_pickle=False)
                members[f"{name}.npy"] = content.getvalue()
            for name, member in members.items():  # undated, so that equal models are equal files
                method = (
                    zipfile.ZIP_STORED if name.startswith(_READ_AT_START) else zipfile.ZIP_DEFLATED
                )
                archive.writestr(zipfile.ZipInfo(name), member, method)

    @classmethod
    def load(cls, path: Path | str, content: bytes | None = None) -> "Model":
        """Open a model file, or the `content` of one that is elsewhere."""
        path = Path(path)
        try:
            if content is None:
                with path.open("rb") as stream:
                    if path.stat().st_size > MAX_MODEL_BYTES:
                        raise _too_large(path)
                    content = stream.read(path.stat().st_size)
            return cls._parsed(path, content)
        except OSError as error:
            raise ModelError(f"{path}: {cause(error)}") from error
        except (*DAMAGE, KeyError, TypeError, IndexError, UsageError) as error:
            raise ModelError(f"{path}: not a Horof model, or a damaged one ({error})") from error

    @classmethod
    def _parsed(cls, path: Path, content: bytes) -> "Model":
        archive = zipfile.ZipFile(io.BytesIO(content))
        if sum(member.file_size for member in archive.infolist()) > MAX_MODEL_BYTES:
            raise _too_large(path)
        table = json.loads(archive.read(_HEADER))
        if (version := msgspec.convert(table, _Format).version) > FORMAT_VERSION:
            raise ModelError(
                f"{path}: model format {version} is newer than this Horof reads "
                f"(format {FORMAT_VERSION}); upgrade Horof"
            )
        header = msgspec.convert(table, _Header)
        arrays = StoredArrays(archive, content, path)
        names = [name for name in arrays if name.startswith("states/")]
        graph = {name.removeprefix("states/"): arrays[name] for name in names}
        states, stages = States(tuple(header.units), **graph), migrated(header.stages)
        return cls(states, arrays, header.card, header.script, stages, str(path), header.kin)


def in_part(part: str, arrays: Mapping[str, Array]) -> dict[str, Array]:
    """Arrays named so that `Model.part` gives them back."""
    return {f"{part}/{name}": array for name, array in arrays.items()}


def checksums(path: Path) -> list[int]:
    """They change with a model file's content, and are had without reading it all."""
    try:
        with zipfile.ZipFile(path) as archive:
            return [member.CRC for member in archive.infolist()]
    except zipfile.BadZipFile:  # a plugin's segmenter may have a format of its own
        return [zlib.crc32(path.read_bytes())]


def _too_large(path: Path) -> ModelError:
    return ModelError(f"{path}: larger than the limit of {MAX_MODEL_BYTES >> 20} MiB for a model")
