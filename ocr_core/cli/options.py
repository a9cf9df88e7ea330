"""Flags that several commands share."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from ocr_core.cores import cores
from ocr_core.errors import UsageError
from ocr_core.recognizer import AUTO, Recognizer

if TYPE_CHECKING:
    from ocr_core.pipeline import Pipeline

Command = TypeVar("Command", bound=Callable[..., Any])

PATH = click.Path(path_type=Path, readable=False)


def _together(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


stage_options = _together(
    click.option(
        "--preprocess",
        metavar="STAGE",
        multiple=True,
        callback=lambda context, parameter, value: value or None,
        help="Replace the preprocessors; repeat for several, or say none. "
        "A STAGE is NAME or NAME:key=value,key=value.",
    ),
    click.option("--segment", metavar="STAGE", help="Replace the segmenter."),
    click.option("--features", metavar="STAGE", help="Replace the feature extractor."),
    click.option("--emissions", metavar="STAGE", help="Replace the emission model."),
    click.option("--decode", metavar="STAGE", help="Replace the decoder."),
    click.option(
        "--line-reader", metavar="STAGE", help="Read the lines with another engine, and no model."
    ),
)


def _reading_options(*, several: bool) -> Callable[[Command], Command]:
    return _together(
        click.option(
            "-r",
            "--recognizer",
            default=[AUTO] if several else AUTO,
            multiple=several,
            show_default=True,
            metavar="NAME|FILE",
            help="A name from `horof plugins`, several as in A+B, or a TOML file.",
        ),
        click.option(
            "--model", type=PATH, multiple=several, metavar="FILE", help="Use this model file."
        ),
        click.option("--words", type=PATH, metavar="FILE", help="Names and terms to expect."),
        click.option(
            "-j",
            "--jobs",
            type=click.IntRange(1),
            default=cores,
            metavar="N",
            help="Cores to use.  [default: all]",
        ),
        stage_options,
    )


reading_options = _reading_options(several=False)
comparing_options = _reading_options(several=True)


def load_pipeline(recognizer: str, words: Path | None, **changes: Any) -> Pipeline:
    from ocr_core.io.typed import listed_words
    from ocr_core.pipeline import Pipeline

    pipeline = Pipeline.load(recognizer, **changes)
    if words is None:
        return pipeline
    if pipeline.recognizer.line_reader:
        raise UsageError("--words is for a decoder, and a line reader has none")
    listed, script = listed_words(words), pipeline.recognizer.script

    def expecting(each: Recognizer) -> Recognizer:
        if each.line_reader or each.script != script:
            return each
        [decoder] = each.choices("decode")
        known = decoder.options.get("words", ())
        return replace(each, decode=decoder.with_options(words=[*known, *listed]))

    return pipeline.changed(expecting)
