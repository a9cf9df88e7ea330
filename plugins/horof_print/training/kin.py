"""Lets a related script share a line network, with states and a language model of its own."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from horof_print.corpus import Corpus
from horof_print.language import language_model, vocabulary_of
from horof_print.training.real_lines import columns_by_unit
from ocr_core import Model, Script, States, UnwritableText, UsageError
from ocr_core.kit.models import in_part
from ocr_core.scripts import language_units, model_units


def with_kin(model: Model, script: Script, kin: Script, texts: Sequence[Path], order: int) -> Model:
    units, column = model_units(kin), columns_by_unit(model.states)
    columns = [column.get(unit) or column[drawn_like(unit, kin, script)] for unit in units]
    states = replace(States.blank_separated(units), column=np.array([0, *columns], np.int32))
    corpus = Corpus(kin, texts)
    own = in_part("states", states.arrays()) | language_model(corpus, language_units(units), order)
    if "calibration/words" in model.arrays:
        own |= vocabulary_of(corpus)
    arrays = {**model.arrays, **in_part(f"kin/{kin.name}", own)}
    return replace(model, arrays=arrays, kin={kin.name: units})


def drawn_like(unit: str, kin: Script, script: Script) -> str:
    """The script's unit for one of its kin's, which its spelling rules give."""
    host = next(each for each in kin.units if each.isalpha() and kin.may_follow(each, unit))
    try:
        return script.encode(kin.decode([host, unit]))[-1]
    except UnwritableText as error:
        raise UsageError(f"{kin.name} can't share the network of {script.name}: {error}") from error
