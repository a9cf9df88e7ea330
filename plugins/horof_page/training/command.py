"""horof train-layout and horof train-looks"""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ocr_core.kit.commands import PATH, same_training

if TYPE_CHECKING:
    from horof_page.training.synthesis.faces import Foundry

log = logging.getLogger(__name__)

MINUTES = click.FloatRange(0)


OUTPUT = click.option(
    "-o", "--output", type=PATH, required=True, metavar="FILE", help="The new model."
)
FONTS = click.option(
    "--fonts", type=PATH, multiple=True, required=True, metavar="DIR", help="Fonts to set text in."
)
TEXTS = click.option(
    "--text",
    "texts",
    type=PATH,
    multiple=True,
    required=True,
    metavar="FILE",
    help="Text in one language, or a folder of it; repeat it, the main language first.",
)
LEAVE_OUT = click.option(
    "--leave-out", multiple=True, metavar="FAMILY", help="A font family not to train on."
)
TERMS = click.option(
    "--terms", multiple=True, metavar="TEXT", help="Data and its terms, for the card."
)


@click.command("train-layout")
@OUTPUT
@FONTS
@TEXTS
@click.option(
    "--photos",
    type=PATH,
    multiple=True,
    metavar="FILE",
    help="Photographs without text, or a folder of them.",
)
@click.option("--from", "base", metavar="FILE", help='Start from this model, or from "shipped".')
@click.option(
    "--minutes", type=MINUTES, default=90, show_default=True, help="For the line network."
)
@click.option(
    "--grouping-minutes",
    type=MINUTES,
    default=60,
    show_default=True,
    help="For the graph networks.",
)
@click.option(
    "--legibility-pages",
    type=click.IntRange(0),
    default=0,
    help="For the network that tells text from dirt; without any, it stays as it is.",
)
@click.option(
    "--read-with",
    multiple=True,
    metavar="NAME",
    help="A recognizer to read those pages with; repeat it for each script and hand.",
)
@LEAVE_OUT
@TERMS
def train_layout(
    output: Path,
    fonts: tuple[Path, ...],
    texts: tuple[Path, ...],
    photos: tuple[Path, ...],
    base: str | None,
    minutes: float,
    grouping_minutes: float,
    legibility_pages: int,
    read_with: tuple[str, ...],
    leave_out: tuple[str, ...],
    terms: tuple[str, ...],
) -> None:
    """Train the segmenter `layout` on synthetic pages.

    Run it again after an interruption, and it goes on from its checkpoint.
    """
    from horof_page.model import SHIPPED
    from ocr_core import Input, Model, Picture, Pipeline, Registry, UsageError
    from ocr_core.kit.batches import PageRanges, plan
    from ocr_core.kit.commands import progress
    from ocr_core.kit.training import check_output, needing_train_extra

    if not base and not (minutes and grouping_minutes):
        raise UsageError("a network that gets no minutes needs a model to come --from")
    if not (minutes or grouping_minutes or legibility_pages):
        raise UsageError("no network gets any minutes or pages")
    if photos and not (minutes or legibility_pages):
        raise UsageError("--photos is of no use without --minutes or --legibility-pages")
    if bool(legibility_pages) != bool(read_with):
        raise UsageError("--legibility-pages and --read-with need each other")
    check_output(output, [*texts, *photos])
    with needing_train_extra():
        from horof_page.training.recipe import LayoutTraining

    start = Model.load(SHIPPED if base == "shipped" else base) if base else None
    registry = Registry.installed()
    readers = [Pipeline.load(name, registry=registry) for name in read_with]
    books = plan(list(map(str, photos)), PageRanges(), registry) if photos else []
    inputs = [Input(book.source, registry) for book in books]
    samples = [each.page(number + 1) for each in inputs for number in range(len(each))]
    pictures = [sample.pixels for sample in samples if isinstance(sample, Picture)]
    if len(pictures) < len(samples):
        raise UsageError("--photos takes pictures, and was given pen ink")
    foundry, card = _foundry(fonts, texts, leave_out, terms)
    card["data"] |= {"photographs": len(pictures), "read with": [each.name for each in readers]}
    with same_training(output), progress() as report:
        training = LayoutTraining(foundry, pictures, readers, output, start, report)
        training.run(minutes, grouping_minutes, legibility_pages, card)
    log.info("wrote %s", output)


@click.command("train-looks")
@OUTPUT
@FONTS
@TEXTS
@click.option("--minutes", type=click.FloatRange(0, min_open=True), default=10.0, show_default=True)
@LEAVE_OUT
@TERMS
def train_looks(output: Path, minutes: float, **sources: Any) -> None:
    """Train the network that tells bold, italic, underlined and struck-out words."""
    from ocr_core.kit.commands import progress
    from ocr_core.kit.training import check_output, needing_train_extra

    check_output(output, sources["texts"])
    with needing_train_extra():
        from horof_page.training.looks import trained

    foundry, card = _foundry(**sources)
    checkpoint = output.with_name(f"{output.name}.checkpoint")
    with same_training(output), progress() as report:
        trained(foundry, minutes, checkpoint, report, card).save(output)
        checkpoint.unlink()
    log.info("wrote %s", output)


def _foundry(
    fonts: Sequence[Path], texts: Sequence[Path], leave_out: Sequence[str], terms: Sequence[str]
) -> tuple["Foundry", dict[str, Any]]:
    """And what a model's card says of it."""
    from horof_page.training.synthesis.faces import Foundry
    from horof_print.synthesis import find_fonts
    from ocr_core import UsageError

    found = find_fonts(fonts)
    if unknown := set(leave_out) - (families := {font.family for font in found}):
        raise UsageError(
            f"--leave-out: no font is of the family '{min(unknown)}'; "
            f"the families are {', '.join(sorted(families))}"
        )
    usable = [font for font in found if font.family not in leave_out]
    data = {"font families": sorted(families - {*leave_out}), "text": [p.name for p in texts]}
    return Foundry(usable, texts), {"terms": list(terms) or ["not stated"], "data": data}
