"""Fit a line network by forward-backward in the blank-separated topology, within a time budget."""

import time
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from horof_print.training.network import PIXELS_PER_FRAME, LineNetwork
from ocr_core import Array, InputError
from ocr_core.files import replacing

Example = tuple[Array, list[int]]  # frames: (width, height), and the states that they show

BATCH_PIXELS = 10_240  # of line width
WIDTH_STEP = 32  # px; few distinct shapes keep the convolution kernels cached
WARM_UP_STEPS = 60
DECAY_SHARE = 0.6  # of the budget, over which the rate falls to nothing
CHECKPOINT_SECONDS = 120


def batches(examples: Iterable[Example], pixels: int = BATCH_PIXELS) -> Iterator[list[Example]]:
    """Lines of about the same width together, so that little work goes into padding."""
    waiting: dict[int, list[Example]] = defaultdict(list)
    for example in examples:
        width = _padded(len(example[0]))
        waiting[width].append(example)
        if (len(waiting[width]) + 1) * width > pixels:
            yield waiting.pop(width)


def _padded(width: int) -> int:
    step = WIDTH_STEP * (1 if width < 512 else 4)
    return -(-width // step) * step


def loss_of(network: LineNetwork, batch: list[Example]) -> Tensor:
    """The negative log likelihood of the texts, per unit."""
    width, height = _padded(len(batch[0][0])), batch[0][0].shape[1]
    lines = np.zeros((len(batch), 1, height, width), np.float32)
    for line, (frames, _) in zip(lines, batch, strict=True):
        line[0, :, : len(frames)] = frames.T
    with torch.autocast("cpu", torch.bfloat16, enabled=_has_bfloat16()):
        logits = network(torch.from_numpy(lines).to(memory_format=torch.channels_last))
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


def _has_bfloat16() -> bool:
    return bool(torch.cpu._is_avx512_bf16_supported())


class _Optimiser:
    """Muon for the hidden kernels, which learn from fewer lines that way, and AdamW elsewhere."""

    def __init__(self, network: LineNetwork) -> None:
        self._network = network
        self._kernels = [
            weight
            for name, weight in network.named_parameters()
            if weight.ndim == 4 and weight.shape[1] > 1 and not name.startswith("states")
        ]
        self._matrices = [_as_matrix(kernel.detach()) for kernel in self._kernels]
        others = [p for p in network.parameters() if all(p is not k for k in self._kernels)]
        self._parts = [
            torch.optim.Muon(
                self._matrices, weight_decay=0.05, ns_steps=4, adjust_lr_fn="match_rms_adamw"
            ),
            torch.optim.AdamW(others, betas=(0.9, 0.98), weight_decay=0),
        ]

    def step(self, rate: float) -> None:
        nn.utils.clip_grad_norm_(self._network.parameters(), 2.0)
        for matrix, kernel in zip(self._matrices, self._kernels, strict=True):
            assert kernel.grad is not None
            matrix.grad = _as_matrix(kernel.grad.contiguous(memory_format=torch.channels_last))
        for part in self._parts:
            part.param_groups[0]["lr"] = rate
            part.step()
        self._network.zero_grad()


def _as_matrix(kernel: Tensor) -> Tensor:
    """A view, so that updating the matrix updates the channels-last kernel."""
    return kernel.permute(0, 2, 3, 1).view(len(kernel), -1)


def fit(
    network: LineNetwork,
    examples: Callable[[int], Iterable[Example]],
    *,
    seconds: float,
    rate: float,
    checkpoint: Path,
    report: Callable[[float, str], None],
    gently: bool = False,
) -> int:
    """Train until `seconds` are used, counting those in the checkpoint; give the lines seen.

    `examples` makes an endless stream from a seed, which is new after each resumption.
    Training `gently` suits a few lines of one book: it keeps the network's running statistics.
    """
    used, lines = _resume(network, checkpoint)
    network.to(memory_format=torch.channels_last).train()  # type: ignore[call-overload]
    for module in network.modules():
        if gently and isinstance(module, nn.BatchNorm2d):
            module.eval()
    optimiser = _Optimiser(network)
    start, saved, mean_loss = time.monotonic() - used, used, 0.0
    for step, batch in enumerate(batches(examples(lines), BATCH_PIXELS // (2 if gently else 1)), 1):
        if step > 1 and used >= seconds:
            break
        loss = loss_of(network, batch)
        loss.backward()  # type: ignore[no-untyped-call]
        left = max(0.0, 1 - used / seconds)
        optimiser.step(rate * min(step / WARM_UP_STEPS, 1, left / DECAY_SHARE + 0.01))
        used, lines = time.monotonic() - start, lines + len(batch)
        mean_loss += (loss.item() - mean_loss) / min(step, 200)
        report(min(used / seconds, 1), f"{lines:,} lines, loss {mean_loss:.3f}")
        if used - saved > CHECKPOINT_SECONDS or used >= seconds:
            saved = used
            with replacing(checkpoint) as stream:
                progress = {"progress": np.array([used, lines])}
                np.savez(stream, allow_pickle=False, **progress, **network.arrays())
    network.eval()
    return lines


def _resume(network: LineNetwork, checkpoint: Path) -> tuple[float, int]:
    if not checkpoint.exists():
        return 0.0, 0
    try:
        with np.load(checkpoint, allow_pickle=False) as stored:
            arrays = dict(stored)
        used, lines = arrays.pop("progress")
        network.restore(arrays)
    except (OSError, ValueError, KeyError, RuntimeError, zipfile.BadZipFile) as error:
        raise InputError(f"{checkpoint}: not a checkpoint of this training; remove it") from error
    return float(used), int(lines)
