"""The `.npy` arrays in a model's zip file. They are numbers only, and never pickles."""

import struct
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from tokenize import TokenError

import numpy as np

from ocr_core.errors import ModelError
from ocr_core.samples import Array

DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ValueError,
    struct.error,
    EOFError,
    MemoryError,
    RuntimeError,
    SyntaxError,
    TokenError,
)


class StoredArrays(Mapping[str, Array]):
    """Unpacks an array when it is asked for: reading needs only some of them."""

    def __init__(self, archive: zipfile.ZipFile, path: Path) -> None:
        self._archive, self._path = archive, path
        self._names = [name[:-4] for name in archive.namelist() if name.endswith(".npy")]

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __getitem__(self, name: str) -> Array:
        try:
            with self._archive.open(f"{name}.npy") as member:
                array = np.load(member, allow_pickle=False)
                member.read()  # the checksum is looked at only at the end
            if not isinstance(array, np.ndarray) or array.dtype.kind not in "biuf":
                raise ValueError("it holds other things than numbers")
            return array
        except DAMAGE as error:
            raise ModelError(f"{self._path}: the array {name} is damaged ({error})") from error
