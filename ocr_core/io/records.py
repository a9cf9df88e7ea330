"""Records as JSON. msgspec takes them apart and checks them, and `json` spells them.

A file name that isn't Unicode holds lone surrogates, which msgspec's own JSON refuses.
"""

import json
from typing import Any

import msgspec
import numpy as np


def plain(record: object) -> Any:
    """As tables, lists, texts and numbers."""
    return msgspec.to_builtins(record, enc_hook=np.generic.item)


def encoded(table: object) -> bytes:
    text = json.dumps(table, ensure_ascii=False, check_circular=False, separators=(",", ":"))
    return text.encode("utf-8", "backslashreplace")  # a surrogate's escape is JSON's own
