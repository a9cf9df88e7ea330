"""One recognizer's reading of every example."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ocr_core.batch.workers import Results, Task, read_in_processes
from ocr_core.document.page import Box
from ocr_core.errors import InputError
from ocr_core.pipeline import Pipeline
from ocr_core.scripts import Script
from ocr_core.training.datasets import Example
from ocr_core.training.evaluation import Errors, comparable


class ReadLine(NamedTuple):
    page: int
    box: Box
    text: str


@dataclass(frozen=True)
class Output:
    """What was read of one example."""

    example: Example
    text: str
    lines: Sequence[ReadLine]
    script: Script

    @cached_property
    def errors(self) -> Errors:
        return Errors.between(self.example.text, self.text, self.script)

    @property
    def compared(self) -> tuple[str, str]:
        """The truth and the text, as their errors are counted."""
        return comparable(self.example.text, self.script), comparable(self.text, self.script)


@dataclass(frozen=True)
class Trial:
    name: str
    outputs: Sequence[Output]
    seconds: float  # of reading, without loading the model

    @cached_property
    def errors(self) -> Errors:
        return Errors.total(output.errors for output in self.outputs)


def run_trial(
    name: str,
    pipeline: Pipeline,
    examples: Sequence[Example],
    jobs: int,
    watched: Callable[[Results, int], Results],
) -> Trial:
    """`watched` is given the results and their number, to show progress."""
    tasks = []
    for index, example in enumerate(examples):
        opened = example.opened(pipeline.registry)
        tasks += [Task(index, opened.source, n, opened.label(n)) for n in example.numbers(opened)]
    texts: list[dict[int, str]] = [{} for _ in examples]
    lines: list[list[ReadLine]] = [[] for _ in examples]
    start = time.perf_counter()
    for task, answer in watched(read_in_processes(pipeline, tasks, jobs), len(tasks)):
        if (page := answer.page()).error:
            raise InputError(page.error)
        texts[task.book][task.number] = page.text
        lines[task.book] += [ReadLine(task.number, line.box, line.text) for line in page.lines]
    seconds = time.perf_counter() - start
    outputs = [
        Output(
            example,
            " ".join(text for _, text in sorted(pages.items())),
            sorted(found, key=lambda line: line.page),
            pipeline.front.script,
        )
        for example, pages, found in zip(examples, texts, lines, strict=True)
    ]
    return Trial(name, outputs, seconds)
