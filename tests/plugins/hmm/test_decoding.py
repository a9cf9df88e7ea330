"""The searches and the language model, against enumeration and against torch."""

import math
from itertools import groupby, product
from random import Random

import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st

from horof_hmm.grammar import TextGrammar
from horof_hmm.search.beam import BeamSearch, Pruning
from horof_hmm.search.forced import align
from horof_hmm.search.spikes import SpikeSearch
from horof_hmm.search.trellis import Trellis
from horof_scripts import Alphabet
from ocr_core import States, UnitModel
from ocr_core.hmm.ngram import Mixture, NGram, estimate
from ocr_core.scripts import RAISED

seeds = st.integers(0, 10**6).map(np.random.default_rng)
UNPRUNED = Pruning(states=1e6, paths=1e6, max_states=99, max_paths=10**6)


class Bigrams:
    def __init__(self, table):
        self.table = table

    def start(self):
        return -1

    def advance(self, context, unit):
        return self.table[context, unit], unit

    def finish(self, context):
        return 0.0

    def price(self, units):
        return sum(self.table[pair] for pair in zip([-1, *units], units, strict=False))


def collapsed(path):
    return [state - 1 for state, _ in groupby(path) if state]


@given(seeds, st.integers(1, 5))
def test_beam_finds_the_best_blank_separated_path(rng, frames):
    scores, grammar = rng.normal(size=(frames, 4)), Bigrams(rng.normal(size=(4, 3)))
    totals = {
        path: scores[range(frames), path].sum() + grammar.price(collapsed(path))
        for path in product(range(4), repeat=frames)
    }
    best = max(totals, key=totals.get)
    found = BeamSearch(States.blank_separated("abc"), grammar, UNPRUNED).best(scores)
    assert found.units == collapsed(best)
    assert found.score == pytest.approx(totals[best])
    for start, end, units, margin in found.detours:
        text = [*found.units[:start], *units, *found.units[end:]]
        assert any(
            collapsed(path) == text and total == pytest.approx(found.score - margin)
            for path, total in totals.items()
        )


class Trigrams(Bigrams):
    """No unit may follow the one after it in the alphabet."""

    def start(self):
        return -1, -1

    def may_follow(self, before, unit):
        return before != unit + 1

    def advance(self, context, unit):
        allowed = self.may_follow(context[1], unit)
        return self.table[*context, unit] if allowed else -math.inf, (context[1], unit)

    def after(self, context, units):
        return (*context, *units)[-2:]


@given(seeds)
def test_searching_only_round_doubt_finds_what_the_whole_search_does(rng):
    scores = np.full((40, 5), -50.0)
    scores[::2, 0] = 0
    for frame in range(1, 40, 2):
        rivals = rng.choice(5, rng.choice([1, 1, 1, 2, 3]), replace=False)
        scores[frame, rivals] = rng.uniform(-3, 0, len(rivals))
    states, grammar = States.blank_separated("abcd"), Trigrams(rng.normal(size=(5, 5, 4)))
    pruning = Pruning(states=6, paths=1e6, max_paths=10**6)
    whole, quick = (
        kind(states, grammar, pruning).best(scores) for kind in (BeamSearch, SpikeSearch)
    )
    assert (quick.units, quick.starts) == (whole.units, whole.starts)
    closest = (min((d.margin for d in path.detours), default=0) for path in (quick, whole))
    assert next(closest) == pytest.approx(next(closest))


@given(seeds)
def test_a_spike_may_last_or_repeat_or_adjoin_another(rng):
    """A contest has units of its own here, so that only its peak is plausible."""
    scores = np.full((30, 5), -50.0)
    scores[range(30), rng.choice(3, 30)] = 0
    for frame in range(3, 30, 5):
        scores[frame] = [-50, -50, -50, *rng.uniform(-2, 0, 2)]
    grammar = Trigrams(rng.normal(size=(5, 5, 4)))
    grammar.may_follow = lambda before, unit: True
    states, pruning = States.blank_separated("abcd"), Pruning(states=6, paths=1e6, max_paths=99)
    whole, quick = (
        kind(states, grammar, pruning).best(scores) for kind in (BeamSearch, SpikeSearch)
    )
    assert (quick.units, quick.starts) == (whole.units, whole.starts)


@pytest.mark.parametrize(("slope", "found"), [(-9.0, [0]), (-1.0, [1])])
def test_a_spike_gains_by_its_slope(slope, found):
    scores = np.array([[0, -50, slope], [-50, 0, -0.2], [0, -50, -50]])
    grammar = Trigrams(np.zeros((3, 3, 2)))
    grammar.may_follow = lambda before, unit: True
    search = SpikeSearch(States.blank_separated("ab"), grammar, Pruning(states=6))
    assert search.best(scores).units == found


@given(seeds, st.integers(1, 6), st.integers(0, 20))
def test_a_context_can_be_had_from_its_last_units(rng, order, length):
    names, shares = (*" abc'.12iv", RAISED), np.array([4, 9, 9, 9, *[1] * 7]) / 38
    ngram = NGram(estimate(rng.choice(11, 3000, p=shares), 11, order))
    script = Alphabet("few", "".join(names[1:-1]))
    grammar = TextGrammar(names, script, ngram, 1.0, whole_numerals=True)
    units = [unit for unit, _ in groupby(rng.choice(11, length, p=shares).tolist())]
    context = grammar.start()
    for unit in units:
        context = grammar.advance(context, unit)[1]
    assert grammar.after(grammar.start(), units) == context


def chain_paths(scores, stay):
    """Every path through two units of two states each, with its units and its score."""
    for path in product(range(4), repeat=len(scores)):
        steps = list(zip(path, [*path[1:], None], strict=True))
        allowed = all(a == b or (b == a + 1 if a % 2 == 0 else b in (0, 2, None)) for a, b in steps)
        if path[0] % 2 == 0 and allowed:
            moves = sum(math.log(stay[a] if a == b else 1 - stay[a]) for a, b in steps)
            units = [state // 2 for state, _ in groupby(path) if state % 2 == 0]
            yield path, units, moves + scores[range(len(path)), path].sum()


@given(seeds, st.integers(2, 5))
def test_beam_and_shortfalls_follow_chains_of_states(rng, frames):
    scores, stay = rng.normal(size=(frames, 4)), rng.uniform(0.2, 0.8, 4)
    states = States.of(
        "ab", [UnitModel.chain(np.array([i, i + 1]), stay[i : i + 2]) for i in (0, 2)]
    )
    grammar, paths = Bigrams(rng.normal(size=(3, 2))), list(chain_paths(scores, stay))
    score, units = max((score + grammar.price(units), units) for _, units, score in paths)
    found = BeamSearch(states, grammar, UNPRUNED).best(scores)
    assert (found.units, found.score) == (units, pytest.approx(score))
    through = np.full((frames, 4), -np.inf)
    for path, _, score in paths:
        through[range(frames), path] = np.maximum(through[range(frames), path], score)
    np.testing.assert_allclose(
        Trellis(states).shortfalls(scores), through.max() - through, atol=1e-4
    )


@given(seeds)
def test_a_narrow_beam_never_loses_a_whole_line(rng):
    chains = [UnitModel.chain(np.arange(i, i + 4), np.full(4, 0.5)) for i in (0, 4)]
    grammar, narrow = Bigrams(rng.normal(size=(3, 2))), Pruning(max_states=2, max_paths=1)
    assert BeamSearch(States.of("ab", chains), grammar, narrow).best(rng.normal(size=(20, 8))).units


@given(seeds, st.lists(st.integers(1, 3), min_size=1, max_size=5), st.integers(1, 12))
def test_forced_alignment_is_the_limit_of_torchs_forward_sum(rng, text, frames):
    scores, sharpness = rng.normal(size=(frames, 4)), 1e5
    loss = torch.nn.functional.ctc_loss(
        torch.tensor(sharpness * scores)[:, None],
        torch.tensor([text]),
        (frames,),
        (len(text),),
        reduction="sum",
    )
    path = align(scores, text)
    if path is None:
        assert math.isinf(loss)
    else:
        columns = [text[index] if index >= 0 else 0 for index in path]
        assert scores[range(frames), columns].sum() == pytest.approx(
            -float(loss) / sharpness, abs=1e-3
        )


@given(seeds, st.integers(1, 6), st.lists(st.integers(0, 5), max_size=8))
def test_language_model_sums_to_one_after_any_history(rng, order, history):
    model = NGram(estimate(rng.choice(5, 400, p=[0.5, 0.2, 0.15, 0.1, 0.05]), 6, order))
    state = model.start()
    for symbol in history:
        state = model.advance(state, symbol)[1]
    total = sum(math.exp(model.advance(state, symbol)[0]) for symbol in range(6))
    assert total == pytest.approx(1, abs=0.12)  # costs are rounded to 0.1 nat


@given(st.randoms(), st.lists(st.integers(0, 3), max_size=5))
def test_a_mixture_weighs_its_two_models(random, history):
    parts = [NGram(estimate(np.array(random.choices(range(4), k=60)), 4, n, 1)) for n in (2, 4)]

    def last(model):
        state = model.start()
        for symbol in [*history, 2]:
            score, state = model.advance(state, symbol)
        return np.exp(score)

    assert last(Mixture(*parts, 0.25)) == pytest.approx(
        0.75 * last(parts[0]) + 0.25 * last(parts[1])
    )


@given(seeds)
def test_a_special_model_speaks_only_of_runs_that_it_has_seen(rng):
    texts, symbols = rng.choice(4, (2, 90)), rng.choice(4, 30).tolist()
    models = [NGram(estimate(text, 4, 5, 1)) for text in texts]
    models.append(Mixture(*models, 0.25, least=3))
    seen = np.lib.stride_tricks.sliding_window_view(texts[1][:-1], 3).tolist()
    for end in range(3, len(symbols)):
        *before, last = symbols[:end]
        general, special, mixed = (np.exp(m.advance(m.after(before), last)[0]) for m in models)
        share = 0.25 * (symbols[end - 3 : end] in seen)
        assert mixed == pytest.approx((1 - share) * general + share * special)


@given(st.randoms(), st.lists(st.integers(0, 3), max_size=7))
def test_a_history_is_the_same_without_pricing(random, symbols):
    parts = [NGram(estimate(np.array(random.choices(range(4), k=90)), 4, n, 1)) for n in (2, 5)]
    for model in *parts, Mixture(*parts, 0.25):
        state = model.start()
        for symbol in symbols:
            state = model.advance(state, symbol)[1]
        assert model.after(symbols) == state


def test_a_language_model_invents_text_like_its_own():
    model = NGram(estimate(np.tile([0, 1, 2, 1], 50), 3, 3))
    assert "".join(map(str, model.invented(20, Random(0))))[2:] in "0121" * 10


@pytest.mark.parametrize("last", [4, 200, 700])
def test_language_model_uses_its_whole_history(last):
    model = NGram(estimate(np.array([0, 1, 1, 1, 2, 3, 1, 1, 1, last] * 50), last + 1, order=5))
    for first, expected in (0, 2), (3, last):
        state = model.start()
        for symbol in first, 1, 1, 1:
            state = model.advance(state, symbol)[1]
        assert math.exp(model.advance(state, expected)[0]) > 0.85


@given(seeds)
def test_lines_that_are_searched_together_come_out_as_they_do_alone(rng):
    lines = [rng.normal(scale=rng.choice([4, 30]), size=(n, 5)) for n in rng.integers(1, 12, 5)]
    grammar = Trigrams(rng.normal(size=(5, 5, 4)))
    search = SpikeSearch(States.blank_separated("abcd"), grammar, Pruning(states=6))
    assert list(search.each_best(lines)) == list(map(search.best, lines))


@given(seeds)
def test_a_detour_is_a_reading_that_trails_by_its_margin(rng):
    scores = np.full((60, 5), -50.0)
    scores[::2, 0] = 0
    for frame in range(1, 60, 2):
        rivals = rng.choice([1, 3], rng.choice([1, 1, 1, 2]), replace=False)
        scores[frame, rivals] = rng.uniform(-3, 0, len(rivals))
    grammar = Trigrams(rng.normal(size=(5, 5, 4)))
    pruning = Pruning(states=6, paths=1e6, max_paths=10**6)
    found = SpikeSearch(States.blank_separated("abcd"), grammar, pruning).best(scores)

    def total(units):
        prices = (grammar.table[*([-1, -1, *units][at : at + 3])] for at in range(len(units)))
        return sum(prices) + scores[1::2][range(30), np.add(units, 1)].sum()

    for start, end, units, margin in found.detours:
        other = [*found.units[:start], *units, *found.units[end:]]
        assert total(found.units) - total(other) == pytest.approx(margin)
