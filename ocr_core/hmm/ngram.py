"""An interpolated Kneser-Ney n-gram model over small integers, stored as a trie in four arrays."""

import math
from collections.abc import Mapping, Sequence
from random import Random
from typing import TypeAlias

import numpy as np

from ocr_core.samples import Array

STEP = 0.1  # nats; costs are stored as one byte of these

# The trie nodes of the history's suffixes, longest first, down to the root.
History: TypeAlias = tuple[int, ...]


class NGram:
    def __init__(self, arrays: Mapping[str, Array]) -> None:
        """Nodes come breadth first, each with its last `symbol` and its number of `children`."""
        children = arrays["children"]
        levels = _level_ends(children)
        sizes = {len(arrays[name]) for name in ("symbol", "children", "cost", "backoff")}
        if sizes != {levels[-1]}:
            raise ValueError("the language model's arrays don't fit together")
        self.symbols = int(children[0])
        self.order = len(levels) - 2  # the length of its longest n-grams
        # Those are about half of the nodes, and have no children to look for.
        first_child = np.concatenate([[1], children[: max(1, levels[-2])]], dtype=np.int32)
        np.cumsum(first_child, out=first_child)
        # Indexing a memoryview gives Python ints, many times faster than indexing an array.
        self._first_child, self._children = first_child.data, children.data
        self._cost, self._backoff = arrays["cost"].data, arrays["backoff"].data
        self._symbols = _as_string(arrays["symbol"])

    def start(self) -> History:
        return (0,)

    def advance(self, history: History, symbol: int) -> tuple[float, History]:
        """The log probability of the symbol, and the history after it."""
        first_child, find, wanted = self._first_child, self._symbols.find, chr(symbol)
        cost, found, longer = 0, False, []
        for node in history:
            child = find(wanted, first_child[node], first_child[node + 1])
            if child >= 0:
                if not found:
                    cost, found = cost + self._cost[child], True
                if self._children[child]:
                    longer.append(child)
            elif not found:
                cost += self._backoff[node]
        return -STEP * cost, (*longer, 0)

    def after(self, symbols: Sequence[int]) -> History:
        """The history to which they lead from the start, without pricing them."""
        first_child, children, find = self._first_child, self._children, self._symbols.find
        text, history = "".join(map(chr, symbols)), []
        for start in range(len(text)):
            node = 0
            for wanted in text[start:]:
                node = find(wanted, first_child[node], first_child[node + 1])
                if node < 0 or not children[node]:
                    break
            else:
                history.append(node)
        return (*history, 0)

    def invented(self, length: int, random: Random) -> list[int]:
        """Symbols at random, each among those seen after the longest history that is known."""
        symbols: list[int] = []
        history = self.start()
        for _ in range(length):
            children = slice(*self._first_child[history[0] : history[0] + 2])
            odds = [math.exp(-STEP * cost) for cost in self._cost[children]]
            symbols += map(ord, random.choices(self._symbols[children], odds))
            history = self.advance(history, symbols[-1])[1]
        return symbols


def _level_ends(children: Array) -> list[int]:
    """Where the nodes of each length end, after a 0 for where the root begins."""
    ends = [0, 1]
    while size := int(children[ends[-2] : ends[-1]].sum(dtype=np.uint32)):
        ends.append(ends[-1] + size)
    return ends


def _as_string(symbols: Array) -> str:
    """One character each. `str.find` is the quickest way to search a part of them."""
    if symbols.dtype == np.uint8:
        return str(symbols.data, "latin-1")
    return str(symbols.astype("<u4").data, "utf-32-le", "surrogatepass")


class Mixture:
    """A general model with a `share` of a special one. A history is theirs, end to end."""

    def __init__(self, general: NGram, special: NGram, share: float, least: int = 0) -> None:
        """The special one has a say only where it has seen the last `least` symbols together."""
        if general.symbols != special.symbols:
            raise ValueError("its language models are over different units")
        self._general, self._special, self._share, self._least = general, special, share, least
        self.symbols, self.order = general.symbols, max(general.order, special.order)

    def start(self) -> History:
        return self._general.start() + self._special.start()

    def advance(self, history: History, symbol: int) -> tuple[float, History]:
        cut = history.index(0) + 1
        general, before = self._general.advance(history[:cut], symbol)
        special, after = self._special.advance(history[cut:], symbol)
        if len(after) <= self._least:
            return general, before + after
        mixed = (1 - self._share) * math.exp(general) + self._share * math.exp(special)
        return math.log(mixed), before + after

    def after(self, symbols: Sequence[int]) -> History:
        return self._general.after(symbols) + self._special.after(symbols)


def estimate(
    text: Array, symbols: int, order: int, min_count: int = 2, most: int = 0
) -> dict[str, Array]:
    """The arrays of an NGram, from one long sequence (Chen and Goodman 1998, modified discounts).

    N-grams of four or more symbols that were seen less than `min_count` times are left out, and
    their probability goes to the shorter history. That count rises until at most `most` are left.
    """
    if symbols**order >= 2**63:
        raise ValueError(f"order {order} is too high for {symbols} symbols")
    levels = _counted(text.astype(np.int64), symbols, order)
    room = max(most - sum(len(keys) for keys, *_ in levels[:3]), 0)
    long = np.concatenate([[0], *(seen for _, seen, _ in levels[3:])])
    if most and room < len(long):
        min_count = max(min_count, np.sort(long)[-room - 1] + 1)
    shorter_keys, shorter = np.zeros(1, np.int64), np.ones(1)
    symbol, children, probability, backoff = [np.zeros(1)], [], [shorter], []
    for n, (keys, seen, counts) in enumerate(levels, 1):
        parent = np.searchsorted(shorter_keys, keys // symbols).clip(max=len(shorter_keys) - 1)
        reachable = shorter_keys[parent] == keys // symbols
        totals = np.bincount(parent, counts * reachable, len(shorter_keys)).clip(1)
        kept = reachable & ((seen >= min_count) | (n < 4))
        own = ((counts - _discounts(counts)) / totals[parent])[kept]
        keys, parent = keys[kept], parent[kept]
        spare = 1 - np.bincount(parent, own, len(shorter_keys))
        suffix = np.searchsorted(shorter_keys, keys % symbols ** (n - 1))
        shorter = own + spare[parent] * (shorter[suffix] if n > 1 else 1 / symbols)
        children.append(np.bincount(parent, minlength=len(shorter_keys)))
        backoff.append(spare)
        symbol.append(keys % symbols)
        probability.append(shorter)
        shorter_keys = keys
        if not len(keys):
            break
    small = np.min_scalar_type(symbols)
    return {
        "symbol": np.concatenate(symbol).astype(small),
        "children": np.concatenate([*children, np.zeros(len(shorter))]).astype(small),
        "cost": _costs(np.concatenate(probability)),
        "backoff": _costs(np.concatenate([*backoff, np.ones(len(shorter))])),
    }


def _counted(text: Array, symbols: int, order: int) -> list[tuple[Array, Array, Array]]:
    """For each length: the n-grams as sorted numbers, how often each was seen, and its count.

    Below the top order, an n-gram counts the different symbols that came before it.
    """
    grams, found = text, [(np.arange(symbols), np.bincount(text, minlength=symbols))]
    for n in range(1, order):
        grams = grams[:-1] * symbols + text[n:]
        found.append(np.unique(grams, return_counts=True))
    levels = []
    for n, (keys, seen) in enumerate(found[:-1], 1):
        suffixes = np.searchsorted(keys, np.sort(found[n][0] % symbols**n))
        levels.append(
            (keys, seen, np.maximum(np.bincount(suffixes, minlength=len(keys)), seen > 0))
        )
    return [*levels, (*found[-1], found[-1][1])]


def _discounts(counts: Array) -> Array:
    n1, n2, n3, n4 = (max(1, int((counts == k).sum())) for k in (1, 2, 3, 4))
    y = n1 / (n1 + 2 * n2)
    by_count = [0, 1 - 2 * y * n2 / n1, 2 - 3 * y * n3 / n2, 3 - 4 * y * n4 / n3]
    return np.clip(by_count, [0, 0.3, 0.3, 0.3], [0, 0.95, 1.9, 2.8])[counts.clip(max=3)]


def _costs(probabilities: Array) -> Array:
    return (-np.log(probabilities) / STEP).round().clip(0, 255).astype(np.uint8)
