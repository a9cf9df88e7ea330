"""horof train-structure"""

import logging
from pathlib import Path

import click

from ocr_core.kit.commands import PATH

log = logging.getLogger(__name__)

HELD_BACK = 8  # one font and one document in so many are kept for measuring
MOST_LINES = 20_000


@click.command("train-structure")
@click.option("-o", "--output", type=PATH, required=True, metavar="FILE", help="The new model.")
@click.option(
    "--font", "fonts", multiple=True, required=True, metavar="FAMILY", help="An installed font."
)
@click.option(
    "--text", "texts", type=PATH, multiple=True, required=True, metavar="FILE", help="Prose."
)
@click.option("--documents", type=click.IntRange(2), default=300, show_default=True)
@click.option("--terms", multiple=True, metavar="TEXT", help="Data and its terms, for the card.")
def train_structure(
    output: Path,
    fonts: tuple[str, ...],
    texts: tuple[Path, ...],
    documents: int,
    terms: tuple[str, ...],
) -> None:
    """Train the networks that find paragraphs and headings, on Word files that it composes."""
    from ocr_core import Model, Pipeline, States
    from ocr_core.kit.commands import progress
    from ocr_core.kit.files import read_text
    from ocr_core.kit.training import check_output, needing_train_extra

    check_output(output, texts)
    with needing_train_extra():
        from horof_structure.training.fitting import errors, fitted
        from horof_structure.training.round_trips import trips

    lines = [line for path in texts for line in read_text(path).splitlines()[:MOST_LINES]]
    unseen, count = fonts[::HELD_BACK], max(documents // HELD_BACK, 1)
    seen, pipeline = [font for font in fonts if font not in unseen] or unseen, Pipeline.load()
    made = []
    with progress() as report:
        for own, seeds in (unseen, range(count)), (seen, range(count, documents)):
            for trip in trips(lines, own, seeds, pipeline):
                made.append(trip)
                report(len(made) / documents, f"{len(made)} documents")
    arrays = fitted(made[count:])
    card = {
        "terms": list(terms) or ["not stated"],
        "data": {"font families": list(seen), "text": [path.name for path in texts]},
        "recipe": {"documents": documents - count},
        "results": {f"on {count} synthetic documents in other fonts": errors(made[:count], arrays)},
    }
    Model(States.classes(["flow", "line", "paragraph"]), arrays, card).save(output)
    log.info("%s; wrote %s", card["results"], output)
