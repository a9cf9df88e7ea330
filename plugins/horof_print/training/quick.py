"""A quick network at half the cost, which learns to give a trained network's scores."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import deepcopy
from itertools import islice
from pathlib import Path

import torch
from torch import Tensor, nn

from horof_print.training.descent import descend
from horof_print.training.export import fused
from horof_print.training.fit import Example, batches, stacked
from horof_print.training.network import LineNetwork

# The channels that each layer's work passes through. The first layer is cheap as it is.
SHAPE_RANKS, CONTEXT_RANKS = (32, 32, 32, 64), (64, 64, 48, 48, 48)
MEASURED_BATCHES = 12
TEMPERATURE = 2.0  # the search weighs unlikely states too, so they must match as well


def narrowed(network: LineNetwork, lines: Sequence[Tensor]) -> LineNetwork:
    """A copy whose layers keep only the principal components of what they give for the lines."""
    quick = deepcopy(network).eval()
    quick.shapes[0] = nn.Sequential(fused(quick.shapes[0]), nn.ReLU(inplace=True))
    for layers, ranks in (quick.shapes, SHAPE_RANKS), (quick.context, CONTEXT_RANKS):
        for index, rank in enumerate(ranks, len(layers) - len(ranks)):
            convolution = fused(layers[index])
            layers[index] = nn.Sequential(convolution, nn.ReLU())
            layers[index] = _factored(convolution, _outputs(convolution, quick, lines), rank)
    return quick


@torch.no_grad()
def _outputs(layer: nn.Module, network: LineNetwork, lines: Sequence[Tensor]) -> Tensor:
    """(places, channels)"""
    seen: list[Tensor] = []
    with layer.register_forward_hook(lambda _, __, output: seen.append(output)):
        for batch in lines:
            network(batch)
    return torch.cat([output.movedim(1, -1).flatten(0, 2) for output in seen])


@torch.no_grad()
def _factored(whole: nn.Conv2d, outputs: Tensor, rank: int) -> nn.Sequential:
    """A convolution to `rank` channels, and a pointwise one back (Zhang et al. 2016)."""
    assert whole.bias is not None
    components = torch.linalg.eigh(outputs.T.cov()).eigenvectors[:, -rank:]
    # Mixed at random they have like ranges, which suits 8 bits.
    basis = components @ torch.linalg.qr(torch.randn(rank, rank)).Q
    weight = torch.tensordot(basis.T, whole.weight, 1)
    gain, mean = (basis.std() / weight.std()).sqrt(), outputs.mean(dim=0)
    down, up = deepcopy(whole), nn.Conv2d(rank, whole.out_channels, 1)
    down.weight = nn.Parameter(gain * weight)
    down.bias = nn.Parameter(gain * (whole.bias - mean) @ basis)
    up.weight, up.bias = nn.Parameter(basis[..., None, None] / gain), nn.Parameter(mean)
    return nn.Sequential(down, up, nn.ReLU(inplace=True))


def divergence(logits: Tensor, wanted: Tensor) -> Tensor:
    """In nats for each frame."""
    ours, theirs = ((each / TEMPERATURE).log_softmax(2).flatten(0, 1) for each in (logits, wanted))
    nats = nn.functional.kl_div(ours, theirs, reduction="batchmean", log_target=True)
    return TEMPERATURE**2 * nats


def distilled(
    network: LineNetwork,
    examples: Callable[[int], Iterable[Example]],
    *,
    seconds: float,
    rate: float,
    checkpoint: Path,
    report: Callable[[float, str], None],
) -> tuple[LineNetwork, int]:
    """The quick network, and the number of lines that it saw. Their texts play no part."""
    network.eval()
    measured = islice(batches(examples(-1)), MEASURED_BATCHES)
    quick = narrowed(network, list(map(stacked, measured)))
    for each in network, quick:
        each.to(memory_format=torch.channels_last)  # type: ignore[call-overload]
    quick.shapes[0].requires_grad_(False)

    def losses(seed: int) -> Iterator[tuple[Tensor, int]]:
        for lines in map(stacked, batches(examples(seed))):
            with torch.no_grad():
                wanted = network(lines)
            yield divergence(quick(lines), wanted), len(lines)

    seen = descend(
        quick,
        losses,
        seconds=seconds,
        rate=rate,
        checkpoint=checkpoint,
        report=report,
        unit="lines",
        last=quick.states.parameters(),
    )
    return quick, seen
