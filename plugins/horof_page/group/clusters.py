"""Groups from pairwise evidence, by greedy additive edge contraction (Keuper et al. 2015)."""

from collections import defaultdict
from heapq import heapify, heappop, heappush

import numpy as np

from ocr_core import Array

SUREST = 7.0  # nats; no one pair outweighs many others


def clustered(labels: Array, neighbours: Array, logits: Array) -> Array:
    """Join the groups in `labels` while the summed evidence between two of them is positive.

    `logits`: (nodes, slots) are the log odds that a node belongs with each of its `neighbours`.
    """
    nodes, slots = np.nonzero((neighbours >= 0) & (labels[neighbours] != labels[:, None]))
    ends = np.sort([labels[nodes], labels[neighbours[nodes, slots]]], axis=0)
    count = labels.max() + 1
    pairs, which = np.unique(ends[0] * count + ends[1], return_inverse=True)
    totals = np.bincount(which, logits[nodes, slots].clip(-SUREST, SUREST), len(pairs))
    evidence: dict[int, dict[int, float]] = defaultdict(dict)
    queue = []
    for one, other, total in zip(
        (pairs // count).tolist(), (pairs % count).tolist(), totals.tolist(), strict=True
    ):
        evidence[one][other] = evidence[other][one] = total
        if total > 0:
            queue.append((-total, one, other))
    heapify(queue)
    merges = []
    while queue:
        negated, kept, gone = heappop(queue)
        if evidence[kept].get(gone) != -negated:
            continue  # an earlier merge has changed it
        if len(evidence[kept]) < len(evidence[gone]):
            kept, gone = gone, kept
        merges.append((kept, gone))
        for third, total in evidence.pop(gone).items():
            del evidence[third][gone]
            if third != kept:
                total += evidence[kept].get(third, 0.0)
                evidence[kept][third] = evidence[third][kept] = total
                if total > 0:
                    heappush(queue, (-total, kept, third))
    owners = np.arange(count)
    for kept, gone in reversed(merges):
        owners[gone] = owners[kept]
    return owners[labels]


def members(labels: Array, among: list[int] | None = None) -> list[list[int]]:
    """The nodes of each group."""
    groups = defaultdict(list)
    nodes = range(len(labels)) if among is None else among
    for node, label in zip(nodes, labels[list(nodes)].tolist(), strict=True):
        groups[label].append(node)
    return list(groups.values())
