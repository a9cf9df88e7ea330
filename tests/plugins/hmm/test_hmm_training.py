"""The mathematics of training and scoring, against enumeration, hmmlearn and scipy."""

from itertools import pairwise, product

import numpy as np
import pytest
from hmmlearn.hmm import GaussianHMM
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from horof_hmm.mixtures import Mixtures
from horof_hmm.search.trellis import Trellis
from horof_hmm.training.baum_welch import baum_welch, expect
from horof_hmm.training.embedded import Plan, Transcribed, train_chains
from horof_hmm.training.fitting import StateMixture
from horof_hmm.training.warping import warp
from ocr_core import States, UnitModel

seeds = st.integers(0, 10**6).map(np.random.default_rng)


def connected(rng, size):
    leaving = rng.dirichlet(np.ones(size + 1), size)
    return UnitModel(np.arange(size), rng.dirichlet(np.ones(size)), leaving[:, :-1], leaving[:, -1])


def chain(rng, size):
    return UnitModel.chain(np.arange(size), rng.uniform(0.2, 0.8, size))


def all_paths(model, scores):
    """Each path's probability."""
    return {
        path: model.start[path[0]]
        * np.prod([model.transitions[step] for step in pairwise(path)])
        * model.end[path[-1]]
        * np.exp(scores[range(len(path)), path].sum())
        for path in product(range(len(model.start)), repeat=len(scores))
    }


@given(seeds, st.sampled_from([connected, chain]), st.integers(3, 5))
def test_forward_viterbi_and_occupancy_against_enumeration(rng, make, frames):
    models, scores = [make(rng, size) for size in (3, 2)], rng.normal(size=(frames, 3))
    states, paths = States.of("ab", models), [all_paths(model, scores) for model in models]
    trellis, emitted = Trellis(states), scores[:, states.column]
    best, total = (np.log([combine(each.values()) for each in paths]) for combine in (max, sum))
    np.testing.assert_allclose(trellis.isolated(emitted), best, atol=1e-5)
    np.testing.assert_allclose(trellis.isolated(emitted, forward=True), total, atol=1e-5)
    assert tuple(Trellis(States.of("a", models[:1])).path(scores)) == max(
        paths[0], key=paths[0].get
    )
    found, occupancy = expect(models[0], [scores]), np.zeros((frames, 3))
    for path, probability in paths[0].items():
        occupancy[range(frames), path] += probability / np.exp(total[0])
    assert found.log_likelihood == pytest.approx(total[0])
    np.testing.assert_allclose(found.occupancy[0], occupancy, atol=1e-9)


@given(seeds)
def test_scores_agree_with_hmmlearns_own_gaussians(rng):
    hmm = GaussianHMM(4, "diag")
    hmm.startprob_, hmm.transmat_ = rng.dirichlet(np.ones(4)), rng.dirichlet(np.ones(4), 4)
    hmm.means_, hmm.covars_ = rng.normal(size=(4, 2)), (variances := rng.uniform(0.5, 2, (4, 2)))
    mixtures = Mixtures(np.eye(3, 2), hmm.means_[:, None], variances[:, None], np.ones((4, 1)))
    frames = rng.normal(size=(30, 2))
    scores = mixtures.log_densities(mixtures.project(frames))
    trellis = Trellis(
        States.of("a", [UnitModel(np.arange(4), hmm.startprob_, hmm.transmat_, np.ones(4))])
    )
    assert trellis.isolated(scores, forward=True)[0] == pytest.approx(hmm.score(frames), abs=1e-3)
    assert trellis.isolated(scores)[0] == pytest.approx(hmm.decode(frames)[0], abs=1e-3)


@given(seeds)
def test_mixture_densities_against_scipy(rng):
    means, variances = rng.normal(size=(2, 3, 4)), rng.uniform(0.3, 2, (2, 3, 4))
    weights, frames = rng.dirichlet(np.ones(3), 2), rng.normal(size=(5, 4))
    each = stats.norm.logpdf(frames[:, None, None], means, np.sqrt(variances)).sum(axis=3)
    found = Mixtures(np.eye(5, 4), means, variances, weights).log_densities(frames.astype("f4"))
    np.testing.assert_allclose(found, special.logsumexp(each, axis=2, b=weights), atol=1e-3)


def test_a_very_unlikely_sample_still_aligns():
    scores = np.zeros((50, 3))
    scores[:, 1:] = -2000
    found = expect(UnitModel.chain(np.arange(3), np.full(3, 0.5)), [scores])
    assert found.log_likelihood == pytest.approx(-4000 + 50 * np.log(0.5))


def best_warp(model, scores, frame=0, state=0):
    if frame == len(scores) or state == len(model.start):
        return -np.inf
    last = state == len(model.start) - 1
    ways = [np.log(model.transitions[state, state]) + best_warp(model, scores, frame + 1, state)]
    if not last:
        ways.append(
            np.log(model.transitions[state, state + 1])
            + best_warp(model, scores, frame + 1, state + 1)
        )
        ways.append(np.log(model.null[state]) + best_warp(model, scores, frame, state + 1))
    elif frame == len(scores) - 1:
        ways.append(np.log(model.end[state]))
    return scores[frame, state] + max(ways)


@given(seeds, st.integers(1, 4), st.integers(2, 6))
def test_null_transitions_against_recursion(rng, frames, size):
    model = chain(rng, size)._replace(null=np.append(rng.uniform(0.1, 0.5, size - 1), 0))
    scores = rng.normal(size=(frames, size))
    expected = best_warp(model, scores)
    assert Trellis(States.of("a", [model])).isolated(scores)[0] == pytest.approx(expected, abs=1e-5)
    found, nulls = warp(model, [scores])
    steps = found.transitions[found.transitions > 0] @ np.log(
        model.transitions[found.transitions > 0]
    )
    counted = steps + nulls[:-1] @ np.log(model.null[:-1]) + (found.occupancy[0] * scores).sum()
    assert found.log_likelihood == pytest.approx(expected)
    assert counted + np.log(model.end[-1]) == pytest.approx(expected)


def spoken(rng, units, levels):
    means = np.concatenate([[levels[unit]] * rng.integers(3, 8) for unit in units])
    return Transcribed(np.column_stack([rng.normal(means, 0.5), np.ones(len(means))]), units)


@pytest.mark.parametrize("warping", [False, True])
def test_likelihood_never_falls(warping):
    rng = np.random.default_rng(0)
    samples = [spoken(rng, tuple(rng.permutation(3)), [0, 2, 5]) for _ in range(30)]
    history = train_chains(
        samples, [2, 2, 2], Plan(first_iterations=8, warping=warping)
    ).log_likelihoods
    assert np.diff(history).min() > -1e-3
    assert history[-1] > history[0] + 0.05


def test_a_fully_connected_models_likelihood_never_falls():
    rng = np.random.default_rng(0)
    model, scores = connected(rng, 3), [rng.normal(size=(n, 3)) for n in (1, 2, 5, 9)]
    _, passes = baum_welch(model, scores, 8, prior=0)
    assert np.diff([found.log_likelihood for found in passes]).min() > 0


def test_a_failure_of_the_densities_is_not_taken_for_an_underflow():
    def refit(occupancy):
        raise ValueError("no such state")

    with pytest.raises(ValueError, match="no such state"):
        baum_welch(connected(np.random.default_rng(0), 3), [np.zeros((4, 3))], refit=refit)


@pytest.mark.parametrize("tied", [False, True])
def test_transitions_are_learnt(tied):
    """Equal slices would give both states the same length."""
    rng = np.random.default_rng(0)
    means = np.repeat([0.0, 6], [2, 10])[:, None]
    samples = [Transcribed(rng.normal(means, 0.5), (0, 1)[: 1 + tied]) for _ in range(40)]
    models = train_chains(samples, [1, 1] if tied else [2], Plan(first_iterations=8)).models
    stays = np.concatenate([model.transitions.diagonal() for model in models])
    assert stays == pytest.approx([1 - 1 / 2, 1 - 1 / 10], abs=0.01)


def test_the_projection_keeps_what_tells_states_apart():
    """The direction of most variance is noise."""
    rng = np.random.default_rng(0)
    samples = [
        Transcribed(rng.normal([unit, 0], [0.1, 9], (8, 2)), (unit,)) for unit in [0, 1, 2] * 20
    ]
    found = Mixtures.stored(train_chains(samples, [1, 1, 1], Plan(dims=1)).arrays)
    assert abs(np.diff(found.means.ravel())).min() > 3


@pytest.mark.parametrize(("floor", "prior"), [(0.01, 0), (0.3, 5)])
def test_a_states_variance_gets_its_prior_and_floor(floor, prior):
    rng = np.random.default_rng(0)
    frames, weights = rng.normal(2, [0.5, 0], (20, 2)).astype("f4"), rng.random(20)
    state = StateMixture(2, floor, prior)
    state.update(frames, weights)
    [mean], [variance], _ = state.parameters()
    scatter = weights @ (frames - np.average(frames, 0, weights)) ** 2
    assert mean == pytest.approx(np.average(frames, 0, weights), abs=1e-3)
    assert variance == pytest.approx((scatter + prior) / (weights.sum() + prior) + floor, rel=0.01)


def test_tied_states_pool_their_frames():
    """Unit 0 is 1 beside one unit and 3 beside another; a constant feature must do no harm."""
    rng = np.random.default_rng(0)
    samples = [spoken(rng, (0, 1), [1, 20, 0]) for _ in range(60)]
    samples += [spoken(rng, (2, 0), [3, 0, -20]) for _ in range(60)]
    for mixtures, expected in (1, [2]), (2, [1, 3]):
        plan = Plan(mixtures=mixtures, iterations=40, floor=1e-4)
        found = Mixtures.stored(train_chains(samples, [1, 1, 1], plan).arrays)
        means = (found.means[0, :, 0] - found.projection[-1, 0]) / found.projection[0, 0]
        assert sorted(means) == pytest.approx(expected, abs=0.2)
