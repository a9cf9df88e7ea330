import os

import pytest
from hypothesis import settings
from PIL import Image

from ocr_core import Pipeline
from support import grey

# pomegranate starts numba, which would give torch all cores to fight the other workers for.
os.environ["NUMBA_NUM_THREADS"] = "1"
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _shared_cache(tmp_path_factory):
    """For what fixtures of a wider scope run. No test may touch the user's own cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HOROF_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(autouse=True)
def cache(tmp_path_factory):
    """Each test starts with an empty one."""
    folder = tmp_path_factory.mktemp("cache")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HOROF_CACHE", str(folder))
        yield folder


@pytest.fixture(scope="session")
def bangla():
    return Pipeline.load("bangla-print")


@pytest.fixture(scope="session")
def heading():
    """A small image, and its text."""
    return Image.fromarray(grey("columns.jpg")[30:180, 300:940]), "বারো মাসের গ্রাম"


@pytest.fixture
def heading_file(heading, tmp_path):
    heading[0].save(tmp_path / "heading.png")
    return tmp_path / "heading.png"
