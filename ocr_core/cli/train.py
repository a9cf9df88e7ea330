"""horof train"""

import json
import logging
from pathlib import Path
from typing import Any

import click

from ocr_core.choices import parsed_options
from ocr_core.cli.options import PATH, stage_options
from ocr_core.cli.resuming import same_training
from ocr_core.errors import UsageError

log = logging.getLogger(__name__)


@click.command()
@click.argument("recognizer")
@click.argument("data", type=PATH, required=False)
@click.option("-o", "--output", type=PATH, required=True, metavar="FILE", help="The new model.")
@click.option(
    "--from", "base", metavar="FILE", help="Start from this model, or from a recognizer's own."
)
@click.option("--fonts", type=PATH, multiple=True, metavar="DIR", help="Fonts to render text in.")
@click.option(
    "--text", "texts", type=PATH, multiple=True, metavar="FILE", help="Text, or a folder of it."
)
@click.option(
    "--minutes", type=click.FloatRange(0, min_open=True), help="Time budget for a network."
)
@click.option("--set", "settings", multiple=True, metavar="KEY=VALUE", help="A recipe's setting.")
@click.option("--test", type=PATH, metavar="DATA", help="Measure the model on this, for its card.")
@click.option("--terms", multiple=True, metavar="TEXT", help="Data and its terms, for the card.")
@stage_options
def train(
    recognizer: str,
    data: Path | None,
    output: Path,
    base: str | None,
    fonts: tuple[Path, ...],
    texts: tuple[Path, ...],
    minutes: float | None,
    settings: tuple[str, ...],
    test: Path | None,
    terms: tuple[str, ...],
    **stages: Any,
) -> None:
    """Train RECOGNIZER on DATA, or on text rendered in fonts.

    Run it again after an interruption, and a network's training goes on from its checkpoint.
    """
    from ocr_core.cli.progress import progress
    from ocr_core.models.model import Model
    from ocr_core.recognizers.request import Request
    from ocr_core.registry import Registry
    from ocr_core.training.run import Training

    registry = Registry.installed()
    given = parsed_options("--set", settings)
    request = Request.of(recognizer, registry, settings=given or None, **stages)
    if base in registry.names("recognizers"):
        if not (own := registry.get("recognizers", base).model):
            raise UsageError(f"{base} has no model to start from")
        base = str(own)
    with same_training(output), progress() as report:
        model = Training(
            recognizer=request.recognizer,
            output=output,
            registry=registry,
            data=data,
            base=None if base is None else Model.load(base),
            fonts=fonts,
            texts=texts,
            minutes=minutes,
            test=test,
            terms=terms,
            report=report,
            set_by_flag=given.keys(),
            set_by_file=request.changes.get("settings", {}).keys() - given.keys(),
        ).run()
    for name, value in model.card.get("results", {}).items():
        log.info("%s: %s", name, json.dumps(value, ensure_ascii=False))
    log.info("wrote %s", output)
