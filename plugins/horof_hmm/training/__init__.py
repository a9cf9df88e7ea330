"""Training HMMs: chains of states on transcribed samples, and the alignment of a whole page."""

from horof_hmm.training.embedded import Transcribed
from horof_hmm.training.glyph_data import Glyph, card, glyphs, labelled_samples
from horof_hmm.training.projection import standardising
from horof_hmm.training.recipe import (
    Settings,
    chains,
    check_settings,
    fitted,
    from_examples,
    states_by_width,
)

__all__ = [
    "Glyph", "Settings", "Transcribed", "card", "chains", "check_settings", "fitted",
    "from_examples", "glyphs", "labelled_samples", "standardising", "states_by_width",
]  # fmt: skip
