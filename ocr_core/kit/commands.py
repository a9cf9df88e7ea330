"""For a plugin's own command."""

from ocr_core.cli import run
from ocr_core.cli.options import PATH, load_pipeline, reading_options
from ocr_core.cli.progress import progress
from ocr_core.cli.read import read
from ocr_core.cli.resuming import same_training

__all__ = [
    "PATH", "load_pipeline", "progress", "read", "reading_options", "run", "same_training",
]  # fmt: skip
