"""An endless supply of printed lines: rendered ones, and worn copies of real ones."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from random import Random

from horof_print.synthesis.press import Press
from horof_print.synthesis.wear import worn_again
from horof_print.training.fit import Example
from horof_print.training.self_labelling import Shelf
from ocr_core import Training
from ocr_core.scripts import marked_units


@dataclass(frozen=True)
class Supply:
    training: Training
    units: Sequence[str]
    press: Press | None
    real: Shelf
    real_share: float

    def examples(self, seed: int) -> Iterator[Example]:
        random, front = Random(str(seed)), self.training.front
        state = {unit: index for index, unit in enumerate(self.units, 1)}
        # Each book is another face, so a long one must not crowd out the others.
        weights = list(accumulate(len(lines) ** 0.6 for lines in self.real))
        while True:
            if self.press and not (self.real and random.random() < self.real_share):
                region, text = self.press.line(random)
                units = marked_units(front.script, text)
            else:
                region, units = random.choice(random.choices(self.real, cum_weights=weights)[0])
                region = worn_again(region, random)
            if state.keys() >= set(units):  # an older model lacks some that the press sets
                yield front.features.extract(region), [state[unit] for unit in units]
