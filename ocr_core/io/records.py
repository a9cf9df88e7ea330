"""Records as JSON. msgspec takes them apart and checks them, and `json` spells them.

A file name that isn't Unicode holds lone surrogates, which msgspec's own JSON refuses.
"""

import json
from operator import methodcaller
from typing import Any

import msgspec


def plain(record: object) -> Any:
    """As tables, lists, texts and numbers, numpy's too."""
    return msgspec.to_builtins(record, enc_hook=methodcaller("item"))


def encoded(table: object) -> bytes:
    text = json.dumps(table, ensure_ascii=False, check_circular=False, separators=(",", ":"))
    return text.encode("utf-8", "backslashreplace")  # a surrogate's escape is JSON's own
