"""horof eval"""

import json
from pathlib import Path
from typing import Any

import click

from ocr_core.cli.options import PATH, comparing_options, load_pipeline
from ocr_core.errors import UsageError


@click.command("eval")
@click.argument("data", type=PATH)
@click.option("--json", "as_json", is_flag=True, help="Print rates, counts and the text as JSON.")
@click.option("--each", is_flag=True, help="Give the rates of each example too.")
@click.option(
    "--html", type=PATH, metavar="FILE", help="Report the lines that differ, with their pictures."
)
@comparing_options
def evaluate(
    data: Path,
    as_json: bool,
    each: bool,
    html: Path | None,
    recognizer: tuple[str, ...],
    model: tuple[Path, ...],
    jobs: int,
    **chosen: Any,
) -> None:
    """Measure errors on DATA: NAME.ext + NAME.gt.txt pairs, or a TSV or CSV of path and text.

    Repeat -r or --model to compare several with the first.
    """
    from ocr_core.cli.progress import counted
    from ocr_core.registry import Registry
    from ocr_core.training.comparison.report import check_replaceable, write_report
    from ocr_core.training.comparison.summary import Summary
    from ocr_core.training.comparison.trials import run_trial
    from ocr_core.training.datasets import load_examples

    if html:
        check_replaceable(html)
    pipelines = {
        f"{name} ({path})" if path else name: load_pipeline(name, model=path, **chosen)
        for name, path in _paired(recognizer, model)
    }
    examples = load_examples(data)
    summary = Summary(
        [run_trial(name, pipeline, examples, jobs, counted) for name, pipeline in pipelines.items()]
    )
    print(json.dumps(summary.record(each)) if as_json else "\n".join(summary.lines(each)))
    if html:
        write_report(summary, html, Registry.installed())


def _paired(
    recognizers: tuple[str, ...], models: tuple[Path, ...]
) -> list[tuple[str, Path | None]]:
    """Each recognizer with its model, or one recognizer with each model."""
    if not models:
        return [(name, None) for name in recognizers]
    if len(recognizers) == 1:
        recognizers *= len(models)
    if len(recognizers) != len(models):
        raise UsageError(
            "give one --model for each -r, or else name a model in a recognizer file for -r"
        )
    return list(zip(recognizers, models, strict=True))
