"""For a program that reads many pages in its own way."""

from ocr_core.batch.book import Book, PageRanges
from ocr_core.batch.plan import plan
from ocr_core.batch.run import setup_of
from ocr_core.batch.workers import Task, read_here, read_in_processes
from ocr_core.inputs import Joined, page_label
from ocr_core.recognizers.candidates import automatic
from ocr_core.recognizers.faults import described

__all__ = [
    "Book", "Joined", "PageRanges", "Task", "automatic", "described", "page_label", "plan",
    "read_here", "read_in_processes", "setup_of",
]  # fmt: skip
