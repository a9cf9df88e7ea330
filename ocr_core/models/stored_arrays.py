"""The `.npy` arrays in a model's zip file. They are numbers only, and never pickles."""

import struct
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from tokenize import TokenError
from weakref import WeakValueDictionary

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
_LOCAL_HEADER = struct.Struct("<26xHH")  # it ends with the lengths of a name and of extra fields


class StoredArrays(Mapping[str, Array]):
    """Unpacks an array when it is asked for: reading needs only some of them."""

    def __init__(self, archive: zipfile.ZipFile, content: bytes, path: Path) -> None:
        self._archive, self._content, self._path = archive, memoryview(content), path
        self._names = [name[:-4] for name in archive.namelist() if name.endswith(".npy")]
        self._in_use = WeakValueDictionary[str, Array]()

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __getitem__(self, name: str) -> Array:
        if (array := self._in_use.get(name)) is None:
            array = self._in_use[name] = self._unpacked(name)
        return array

    def _unpacked(self, name: str) -> Array:
        try:
            if (array := self._in_place(self._archive.getinfo(f"{name}.npy"))) is not None:
                return array
            with self._archive.open(f"{name}.npy") as member:
                array = np.load(member, allow_pickle=False)
                member.read()  # the checksum is looked at only at the end
            if not isinstance(array, np.ndarray) or array.dtype.kind not in "biuf":
                raise ValueError("it holds other things than numbers")
            return array
        except DAMAGE as error:
            raise ModelError(f"{self._path}: the array {name} is damaged ({error})") from error

    def _in_place(self, member: zipfile.ZipInfo) -> Array | None:
        """Bytes that aren't packed, as a language model's are, needn't be copied."""
        if member.compress_type != zipfile.ZIP_STORED:
            return None
        with self._archive.open(member) as stream:
            if np.lib.format.read_magic(stream) != (1, 0):
                return None
            shape, is_transposed, kind = np.lib.format.read_array_header_1_0(stream)
            header = stream.tell()
        if kind != np.uint8 or is_transposed:
            return None
        lengths = _LOCAL_HEADER.unpack_from(self._content, member.header_offset)
        start = member.header_offset + _LOCAL_HEADER.size + sum(lengths)
        if zlib.crc32(own := self._content[start : start + member.file_size]) != member.CRC:
            raise ValueError("its checksum is wrong")
        return np.frombuffer(own[header:], np.uint8).reshape(shape)
