"""Fit a line network by forward-backward in the blank-separated topology, within a time budget."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from horof_print.training.descent import descend, has_bfloat16
from horof_print.training.network import PIXELS_PER_FRAME, LineNetwork
from ocr_core import Array

Example = tuple[Array, list[int]]  # frames: (width, height), and the states that they show

BATCH_PIXELS = 5120  # of line width; a short training gains more from steps than from lines
WIDTH_STEP = 32  # px; few distinct shapes keep the convolution kernels cached


def batches(examples: Iterable[Example]) -> Iterator[list[Example]]:
    """Lines of about the same width together, so that little work goes into padding."""
    waiting: dict[int, list[Example]] = defaultdict(list)
    for example in examples:
        width = _padded(len(example[0]))
        waiting[width].append(example)
        if (len(waiting[width]) + 1) * width > BATCH_PIXELS:
            yield waiting.pop(width)


def _padded(width: int) -> int:
    step = WIDTH_STEP * (1 if width < 512 else 4)
    return -(-width // step) * step


def stacked(batch: list[Example]) -> Tensor:
    """Its lines, as the network takes them."""
    width, height = _padded(len(batch[0][0])), batch[0][0].shape[1]
    lines = np.zeros((len(batch), 1, height, width), np.float32)
    for line, (frames, _) in zip(lines, batch, strict=True):
        line[0, :, : len(frames)] = frames.T
    return torch.from_numpy(lines).to(memory_format=torch.channels_last)


def loss_of(network: LineNetwork, batch: list[Example]) -> Tensor:
    """The negative log likelihood of the texts, per unit."""
    with torch.autocast("cpu", torch.bfloat16, enabled=has_bfloat16()):
        logits = network(stacked(batch))
    targets = torch.tensor([state for _, states in batch for state in states], dtype=torch.long)
    total = nn.functional.ctc_loss(
        logits.float().log_softmax(2).transpose(0, 1),
        targets,
        torch.tensor([len(frames) // PIXELS_PER_FRAME for frames, _ in batch]),
        torch.tensor([len(states) for _, states in batch]),
        reduction="sum",
        zero_infinity=True,
    )
    return total / max(len(targets), len(batch))


def fit(
    network: LineNetwork,
    examples: Callable[[int], Iterable[Example]],
    *,
    seconds: float,
    rate: float,
    checkpoint: Path,
    report: Callable[[float, str], None],
    gently: bool = False,
    frozen: int = 0,
    keep: float = 0.0,
) -> int:
    """Train until `seconds` are used, counting those in the checkpoint; give the lines seen.

    `examples` makes an endless stream from a seed, which is new after each resumption.
    Training `gently` suits a few lines of one book: it keeps the network's running statistics.
    The first `frozen` layers stay as they are, which saves a third of the time for three of them.
    The weights that it began with `keep` a share in the end, so that it forgets less.
    """
    before = {name: weights.clone() for name, weights in network.state_dict().items()}
    network.to(memory_format=torch.channels_last).train()  # type: ignore[call-overload]
    for module in network.modules():
        if gently and isinstance(module, nn.BatchNorm2d):
            module.eval()
    network.shapes[:frozen].requires_grad_(False).eval()

    def losses(seed: int) -> Iterator[tuple[Tensor, int]]:
        for batch in batches(examples(seed)):
            yield loss_of(network, batch), len(batch)

    lines = descend(
        network,
        losses,
        seconds=seconds,
        rate=rate,
        checkpoint=checkpoint,
        report=report,
        unit="lines",
        last=network.states.parameters(),
    )
    for name, weights in network.state_dict().items():
        if weights.is_floating_point():
            weights.lerp_(before[name], keep)
    return lines
