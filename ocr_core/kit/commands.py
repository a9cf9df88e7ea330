"""For a plugin's own command."""

from ocr_core.cli import horof, run
from ocr_core.cli.options import PATH, load_pipeline, reading_options
from ocr_core.cli.progress import progress
from ocr_core.cli.resuming import same_training

__all__ = [
    "PATH", "horof", "load_pipeline", "progress", "reading_options", "run", "same_training",
]  # fmt: skip
