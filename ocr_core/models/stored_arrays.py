"""The `.npy` arrays in a model's zip file. They are numbers only, and never pickles."""

import io
import math
import struct
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from functools import cached_property, lru_cache
from pathlib import Path
from tokenize import TokenError
from typing import Any

import numpy as np

from ocr_core.errors import ModelError
from ocr_core.samples import Array

DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ValueError,
    struct.error,
    EOFError,
    RuntimeError,
    SyntaxError,
    TokenError,
)
_ZIP_HEADER = struct.Struct("<26xHH")  # ends in the lengths of a member's name and extra field
_NPY_HEADER = struct.Struct("<8xH")  # ends in the length of the array's description


class StoredArrays(Mapping[str, Array]):
    """Unpacks an array when it is asked for: reading needs only some of them."""

    def __init__(self, archive: zipfile.ZipFile, content: bytes, path: Path) -> None:
        self._archive, self._content, self._path = archive, content, path

    @cached_property
    def _names(self) -> list[str]:
        return [name[:-4] for name in self._archive.namelist() if name.endswith(".npy")]

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __getitem__(self, name: str) -> Array:
        try:
            member = self._member(self._archive.getinfo(f"{name}.npy"))
            start = _NPY_HEADER.size + _NPY_HEADER.unpack_from(member)[0]
            shape, fortran, dtype = _description(bytes(member[:start]))
            if dtype.kind not in "biuf":
                raise ValueError("it holds other things than numbers")
            flat = np.frombuffer(member, dtype, math.prod(shape), start)
            flat = flat if flat.flags.aligned else flat.copy()
            return flat.reshape(shape, order="F" if fortran else "C")
        except DAMAGE as error:
            raise ModelError(f"{self._path}: the array {name} is damaged ({error})") from error

    def _member(self, info: zipfile.ZipInfo) -> bytes | memoryview:
        """One that isn't compressed is used where it lies, which saves time and memory."""
        if info.compress_type != zipfile.ZIP_STORED:
            return self._archive.read(info)
        start = info.header_offset + _ZIP_HEADER.size
        start += sum(_ZIP_HEADER.unpack_from(self._content, info.header_offset))
        member = memoryview(self._content)[start : start + info.file_size]
        if zlib.crc32(member) != info.CRC:
            raise ValueError("its checksum is wrong")
        return member


@lru_cache(maxsize=256)
def _description(header: bytes) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    """Parsing is slow, and many arrays have the same."""
    stream = io.BytesIO(header)
    np.lib.format.read_magic(stream)
    return np.lib.format.read_array_header_1_0(stream)
