"""Gradient descent on any network, within a time budget and resumable."""

import os
import time
import zipfile
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from ocr_core import Array, InputError
from ocr_core.kit.files import replacing

WARM_UP_STEPS = 60
DECAY_SHARE = 0.6  # of the budget, over which the rate falls to nothing
CHECKPOINT_SECONDS = 120
MOMENTUM, WEIGHT_DECAY = 0.95, 0.05
NEWTON_SCHULZ = (3.4445, -4.775, 2.0315)  # Jordan et al. 2024


def has_bfloat16() -> bool:
    return bool(torch.cpu._is_avx512_bf16_supported())


class _Optimiser:
    """Muon for the hidden matrices, which learn from fewer examples that way; AdamW elsewhere.

    torch's own Muon always works in bfloat16, which is ten times slower on CPUs that lack it.
    """

    def __init__(self, network: nn.Module, last: Iterable[Tensor]) -> None:
        self._network = network
        outputs = set(last)
        learning = [p for p in network.parameters() if p.requires_grad]
        hidden = (p for p in learning if p.ndim > 1 and p.shape[1] > 1)
        self._momenta = {p: torch.zeros_like(p) for p in hidden if p not in outputs}
        others = [p for p in learning if p not in self._momenta]
        self._adam = torch.optim.AdamW(others, betas=(0.9, 0.98), weight_decay=0)

    @torch.no_grad()
    def step(self, rate: float) -> None:
        nn.utils.clip_grad_norm_(self._network.parameters(), 2.0)
        for weight, momentum in self._momenta.items():
            assert weight.grad is not None
            momentum.lerp_(weight.grad, 1 - MOMENTUM)
            direction = _orthogonal(weight.grad.lerp(momentum, MOMENTUM).flatten(1))
            like_adam = 0.2 * max(direction.shape) ** 0.5
            weight.mul_(1 - rate * WEIGHT_DECAY)
            weight.sub_(direction.reshape(weight.shape), alpha=rate * like_adam)
        self._adam.param_groups[0]["lr"] = rate
        self._adam.step()
        self._network.zero_grad()


def _orthogonal(matrix: Tensor) -> Tensor:
    """The matrix with its singular values brought near 1."""
    if len(matrix) > matrix.shape[1]:
        return _orthogonal(matrix.T).T
    a, b, c = NEWTON_SCHULZ
    matrix = (matrix / (matrix.norm() + 1e-7)).to(torch.bfloat16 if has_bfloat16() else torch.float)
    for _ in range(4):
        gram = matrix @ matrix.T
        matrix = a * matrix + (b * gram + c * gram @ gram) @ matrix
    return matrix.float()


def descend(
    network: nn.Module,
    losses: Callable[[int], Iterable[tuple[Tensor, int]]],
    *,
    seconds: float,
    rate: float,
    checkpoint: Path,
    report: Callable[[float, str], None],
    unit: str,
    last: Iterable[Tensor],
) -> int:
    """Train until `seconds` are used, counting those in the checkpoint; give the examples seen.

    `losses` makes an endless stream from a seed: each batch's loss and its number of examples.
    `unit` names those, and `last` are the weights of the network's output layer.
    """
    _keep_to_thread_limit()
    used, seen = _resume(network, checkpoint)
    optimiser = _Optimiser(network, last)
    start, saved, mean_loss = time.monotonic() - used, used, 0.0
    for step, (loss, count) in enumerate(losses(seen), 1):
        loss.backward()  # type: ignore[no-untyped-call]
        left = max(0.0, 1 - used / seconds)
        optimiser.step(rate * min(step / WARM_UP_STEPS, 1, left / DECAY_SHARE + 0.01))
        used, seen = time.monotonic() - start, seen + count
        mean_loss += (loss.item() - mean_loss) / min(step, 200)
        report(min(used / seconds, 1), f"{seen:,} {unit}, loss {mean_loss:.3f}")
        if used - saved > CHECKPOINT_SECONDS or used >= seconds:
            saved = used
            with replacing(checkpoint) as stream:
                progress = {"progress": np.array([used, seen])}
                np.savez(stream, allow_pickle=False, **progress, **weights_of(network))
        if used >= seconds:
            break
    network.eval()
    return seen


def _keep_to_thread_limit() -> None:
    """Tesseract's users often set it. torch doesn't look, and waits for ever for its threads."""
    limit = os.environ.get("OMP_THREAD_LIMIT", "").strip()
    if limit.isdecimal() and 0 < int(limit) < torch.get_num_threads():
        torch.set_num_threads(int(limit))


def weights_of(network: nn.Module) -> dict[str, Array]:
    return {name: value.numpy().copy() for name, value in network.state_dict().items()}


def halved(network: nn.Module) -> dict[str, Array]:
    """Its weights to be stored. Half precision is enough for all but running statistics."""
    return {
        name: array if "running" in name or array.dtype.kind != "f" else array.astype(np.float16)
        for name, array in weights_of(network).items()
    }


def load_weights(network: nn.Module, arrays: Mapping[str, Array]) -> None:
    network.load_state_dict({name: torch.tensor(array) for name, array in arrays.items()})


def _resume(network: nn.Module, checkpoint: Path) -> tuple[float, int]:
    if not checkpoint.exists():
        return 0.0, 0
    try:
        with np.load(checkpoint, allow_pickle=False) as stored:
            arrays = dict(stored)
        used, seen = arrays.pop("progress")
        load_weights(network, arrays)
    except (OSError, ValueError, KeyError, RuntimeError, zipfile.BadZipFile) as error:
        raise InputError(f"{checkpoint}: not a checkpoint of this training; remove it") from error
    return float(used), int(seen)
