"""The order of boxes by recursive cuts: columns from the left, and bands from the top."""

import numpy as np

from horof_page.group.plan import BOTTOM, LEFT, RIGHT, TOP
from ocr_core import Array

# Where no gap runs right through, boxes give up these shares of each side until one does.
SHRINKING = (0.0, 0.05, 0.15, 0.3, 0.5)


def in_order(boxes: Array, slack: float) -> list[int]:
    """The places of the boxes in reading order. They may overlap by `slack`."""
    order: list[int] = []
    waiting = [np.arange(len(boxes))]
    while waiting:
        among = waiting.pop()
        parts = _parts(boxes[among], slack) if len(among) > 1 else []
        if parts:
            waiting += [among[part] for part in reversed(parts)]
        else:
            order += among.tolist()
    return order


def _parts(boxes: Array, slack: float) -> list[Array]:
    sizes = boxes[:, 2:] - boxes[:, :2]
    for share in SHRINKING:
        inset = np.minimum(share * sizes + slack / 2, sizes / 2)
        cores = boxes + np.hstack([inset, -inset])
        bands = overlapping(cores[:, TOP], cores[:, BOTTOM])
        if len(bands) == len(boxes):
            return bands
        columns = overlapping(cores[:, LEFT], cores[:, RIGHT])
        for cut in range(1, len(columns)):
            left, right = np.concatenate(columns[:cut]), np.concatenate(columns[cut:])
            # What lies wholly above the other side comes first, even on the right.
            above = cores[right, BOTTOM].min() < cores[left, TOP].min()
            if not above and cores[right, TOP].min() <= cores[left, BOTTOM].max():
                return [left, right]
        if len(bands) > 1:
            # Columns' gaps may line up by chance, so only what spans them is cut out.
            widest = int(np.argmax([sizes[band, 0].max() for band in bands]))
            around = bands[:widest], [bands[widest]], bands[widest + 1 :]
            return [np.concatenate(side) for side in around if side]
    return []


def overlapping(starts: Array, ends: Array) -> list[Array]:
    """Groups of intervals that overlap, in order."""
    order = np.argsort(starts, kind="stable")
    apart = starts[order][1:] > np.maximum.accumulate(ends[order])[:-1]
    return np.split(order, np.flatnonzero(apart) + 1)
