"""The user's own cache folder. What is lost from it costs time, and never a result."""

import os
from pathlib import Path

import platformdirs


def private_folder(name: str) -> Path:
    """A folder in the cache that no other account can look into."""
    cache = Path(os.environ.get("HOROF_CACHE") or platformdirs.user_cache_path("horof", False))
    folder = cache.expanduser() / name
    for each in folder.parent, folder:
        each.mkdir(0o700, parents=True, exist_ok=True)
    folder.chmod(0o700)
    return folder
