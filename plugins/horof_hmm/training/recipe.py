"""Trains left-to-right HMMs with Gaussian mixtures for a closed set of glyphs or words."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from horof_hmm.lexicon import lexicon_arrays
from horof_hmm.mixtures import Mixtures
from horof_hmm.training.embedded import Densities, Plan, Trained, Transcribed, train_chains
from horof_hmm.training.glyph_data import card, glyphs
from ocr_core import Array, Model, States, Training, UsageError


@dataclass(frozen=True)
class Settings(Plan):
    states: int = 10  # of each unit
    state_frames: float = 0.0  # if set, a unit has one state for so many frames of its width
    shared: bool = False  # labels are chains of the script's units, not each a unit of its own
    variants: int = 1  # HMMs for each class, for its different ways of being written
    copies: int = 0  # distorted ones of each sample
    distortion: float = 1.0


def train(training: Training) -> Model:
    training.accept("data", "base", fits=True)
    return from_examples(training, training.settings(Settings))


def from_examples(training: Training, settings: Settings) -> Model:
    check_settings(training, settings)
    found = glyphs(training, settings.copies, settings.distortion)
    model = fitted(training, settings, [(glyph.frames, glyph.text) for glyph in found])
    return replace(model, card=card(training, found, settings))


def check_settings(training: Training, settings: Settings) -> None:
    if settings.shared and (settings.variants > 1 or training.base or settings.warping):
        raise UsageError("shared units can't be combined with variants, warping or --from")
    if settings.states < 1 or settings.variants < 1:
        raise UsageError("states and variants must be at least 1")
    if settings.state_frames:
        training.refuse_settings("unless state_frames is 0", "states")
    if training.base:
        training.refuse_settings("with --from, whose projection is kept", "dims")
    if training.emissions.fit:
        training.refuse_settings("on an emission model of its own", "mixtures", "component_frames")
    _mixtures_of(training)


def fitted(training: Training, settings: Settings, labelled: Sequence[tuple[Array, str]]) -> Model:
    """With --from, the other classes of that model are kept as they are."""
    base = _mixtures_of(training)
    if settings.shared:
        spelled = [
            [(unit, 0) for unit in training.front.script.encode(text)] for _, text in labelled
        ]
    else:
        variants = _variants(labelled, settings.variants)
        spelled = [[(text, variant)] for (_, text), variant in zip(labelled, variants, strict=True)]
    index = {unit: i for i, unit in enumerate(sorted({unit for s in spelled for unit in s}))}
    samples = [
        Transcribed(frames, tuple(index[unit] for unit in units))
        for (frames, _), units in zip(labelled, spelled, strict=True)
    ]
    sizes = [settings.states] * len(index)
    if settings.state_frames:
        sizes = states_by_width(samples, len(index), settings.state_frames)
    affine = base.projection if base else None
    trained = chains(training, settings, samples, sizes, affine)
    units = [unit for unit, _ in index]
    if base and training.base:
        units, trained = _added(training.base.states, base, units, trained)
    arrays = dict(trained.arrays)
    if settings.shared:
        arrays |= lexicon_arrays(sorted({sample.units for sample in samples}))
    return Model(States.of(units, trained.models), arrays)


def chains(
    training: Training,
    plan: Plan,
    samples: Sequence[Transcribed],
    sizes: Sequence[int],
    affine: Array | None = None,
) -> Trained:
    """With the recognizer's own emission model if that can be fitted, and else with mixtures."""
    emissions, densities = training.emissions, None
    if emissions.fit:
        densities = Densities(emissions.fit, lambda *parts: emissions.scorer(Model(*parts)))
    return train_chains(
        samples, sizes, plan, affine=affine, densities=densities, report=training.report
    )


def states_by_width(samples: Sequence[Transcribed], units: int, state_frames: float) -> list[int]:
    """The units' widths are those that best add up to the samples' lengths."""
    from scipy import sparse
    from scipy.sparse.linalg import lsqr

    rows, columns = zip(
        *((i, unit) for i, s in enumerate(samples) for unit in s.units), strict=True
    )
    counts = sparse.csr_array((np.ones(len(rows)), (rows, columns)), (len(samples), units))
    lengths = np.array([len(sample.frames) for sample in samples], float)
    typical = np.full(units, lengths.sum() / len(rows))
    widths = lsqr(counts, lengths, damp=0.3, x0=typical)[0]
    return (widths / state_frames).round().clip(1).astype(int).tolist()


def _variants(labelled: Sequence[tuple[Array, str]], count: int) -> Array:
    """Each sample's cluster within its class, by k-means on its frames at 16 moments."""
    variants = np.zeros(len(labelled), int)
    if count == 1:
        return variants
    from sklearn.cluster import KMeans

    scale = np.concatenate([frames for frames, _ in labelled[::7]]).std(axis=0).clip(1e-3)
    classes = defaultdict(list)
    for i, (frames, text) in enumerate(labelled):
        classes[text].append((i, frames[np.arange(16) * len(frames) // 16] / scale))
    for members in classes.values():
        indices, shapes = zip(*members, strict=True)
        clusters = KMeans(max(1, min(count, len(members) // 12)), n_init=2, random_state=0)
        variants[list(indices)] = clusters.fit_predict(np.reshape(shapes, (len(shapes), -1)))
    return variants


def _mixtures_of(training: Training) -> Mixtures | None:
    base = training.base
    if base is None:
        return None
    if training.emissions.fit:
        raise UsageError("--from adds classes to Gaussian mixtures, and to no other emission model")
    if not base.has("gmm") or base.has("lexicon") or base.has("language"):
        raise UsageError(
            f"classes can be added only to a model with one HMM for each; not to {base.name}"
        )
    training.pipeline(base)  # refuses other features
    return Mixtures.stored(base.arrays)


def _added(
    states: States, old: Mixtures, units: list[str], new: Trained
) -> tuple[list[str], Trained]:
    """The old models stay, so new samples of a known class give it another variant."""
    models = [states.model_of(unit) for unit in range(len(states.units))]
    models += [model._replace(columns=model.columns + len(old.means)) for model in new.models]
    added = Mixtures.stored(new.arrays)
    components = max(old.weights.shape[1], added.weights.shape[1])

    def stacked(*arrays: Array, padding: float = 0) -> Array:
        widths = ([(0, 0), (0, components - a.shape[1]), (0, 0)][: a.ndim] for a in arrays)
        return np.concatenate(
            [np.pad(a, w, constant_values=padding) for a, w in zip(arrays, widths, strict=True)]
        )

    both = Mixtures(
        old.projection,
        stacked(old.means, added.means),
        stacked(old.variances, added.variances, padding=1),
        stacked(old.weights, added.weights),
    )
    return [*states.units, *units], Trained(models, both.arrays(), new.log_likelihoods)
