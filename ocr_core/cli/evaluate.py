"""horof eval"""

import json
from collections import defaultdict
from pathlib import Path
from typing import Any

import click

from ocr_core.cli.options import PATH, load_pipeline, reading_options
from ocr_core.errors import InputError


@click.command("eval")
@click.argument("data", type=PATH)
@click.option("--json", "as_json", is_flag=True, help="Print the rates as JSON fractions.")
@click.option("--each", is_flag=True, help="Give the rates of each example too.")
@reading_options
def evaluate(data: Path, as_json: bool, each: bool, jobs: int, **chosen: Any) -> None:
    """Measure errors on DATA: NAME.ext + NAME.gt.txt pairs, or a TSV or CSV of path and text."""
    from ocr_core.books.workers import Task, read_in_processes
    from ocr_core.cli.progress import counted
    from ocr_core.datasets import load_examples
    from ocr_core.evaluation import Errors

    pipeline = load_pipeline(**chosen)
    examples = load_examples(data, pipeline.registry)
    tasks = []
    for index, example in enumerate(examples):
        opened = example.opened(pipeline.registry)
        tasks += [Task(index, opened.source, n, opened.label(n)) for n in example.numbers(opened)]
    texts: dict[int, dict[int, str]] = defaultdict(dict)
    for task, answer in counted(read_in_processes(pipeline, tasks, jobs), len(tasks)):
        if (page := answer.page()).error:
            raise InputError(page.error)
        texts[task.book][task.number] = page.text
    outputs = [" ".join(text for _, text in sorted(texts[i].items())) for i in range(len(examples))]
    errors = [
        Errors.between(example.text, output, pipeline.front.script)
        for example, output in zip(examples, outputs, strict=True)
    ]
    rows = {
        f"{e.path}{f'#{e.page}' * bool(e.page)}": found.rates()
        for e, found in zip(examples, errors, strict=True)
        if each
    }
    total = Errors.total(errors).rates()
    if as_json:
        print(json.dumps(total | {"examples": len(examples)} | ({"each": rows} if each else {})))
        return
    for name, rates in (rows | {f"all {len(examples)}": total}).items():
        print("CER {cer:6.2%}  WER {wer:6.2%}  accuracy {accuracy:7.2%} ".format(**rates), name)
