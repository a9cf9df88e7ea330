"""The network that scores HMM states for each frame of a line."""

from collections.abc import Mapping, Sequence

import torch
from torch import Tensor, nn

from ocr_core import Array

PIXELS_PER_FRAME = 4
CHANNELS = 256
DILATIONS = (1, 2, 4, 1, 2)
COLUMN_WEIGHTS = "shapes.4.0.weight"  # of the layer that spans the line's height


def layer(
    inputs: int,
    outputs: int,
    kernel: tuple[int, int],
    stride: tuple[int, int] = (1, 1),
    padding: tuple[int, int] = (1, 1),
    dilation: tuple[int, int] = (1, 1),
) -> nn.Sequential:
    convolution = nn.Conv2d(inputs, outputs, kernel, stride, padding, dilation, bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs, momentum=0.03), nn.ReLU(inplace=True))


class LineNetwork(nn.Module):
    """Convolutions only: on a CPU they train faster than recurrent layers, and quantise well."""

    def __init__(self, height: int, states: int) -> None:
        super().__init__()
        self.shapes = nn.Sequential(
            layer(1, 32, (6, 6), stride=(2, 2), padding=(2, 2)),
            layer(32, 64, (3, 3), stride=(2, 2)),
            layer(64, 64, (3, 3)),
            layer(64, 96, (3, 3), stride=(2, 1)),
            layer(96, CHANNELS, (height // 8, 1), padding=(0, 0)),
        )
        self.context = nn.ModuleList(
            layer(CHANNELS, CHANNELS, (1, 3), padding=(0, step), dilation=(1, step))
            for step in DILATIONS
        )
        self.dropout = nn.Dropout(0.0)  # for recipes whose data is scarce
        self.states = nn.Conv2d(CHANNELS, states, 1)

    def forward(self, lines: Tensor) -> Tensor:
        """From darkness: (batch, 1, height, width) to logits: (batch, frames, states)."""
        frames = self.dropout(self.shapes(lines))
        for residual in self.context:
            frames = frames + self.dropout(residual(frames))
        logits: Tensor = self.states(frames)
        return logits.permute(0, 2, 3, 1).flatten(1, 2)

    def restore(self, arrays: Mapping[str, Array], rows: Sequence[int | None] = ()) -> None:
        """Take stored weights. `rows` gives each state's row in them, or None for a new state."""
        weights = {name: torch.tensor(array) for name, array in arrays.items()}
        for name in ("states.weight", "states.bias") if rows else ():
            stored = weights[name]
            typical = stored[1:].mean(dim=0)  # a new state starts out as unlikely as any
            weights[name] = torch.stack([typical if row is None else stored[row] for row in rows])
        columns = weights[COLUMN_WEIGHTS]  # rows that lie below those it knew start out unseen
        lacking = self.state_dict()[COLUMN_WEIGHTS].shape[2] - columns.shape[2]
        weights[COLUMN_WEIGHTS] = nn.functional.pad(columns, (0, 0, 0, lacking))
        self.load_state_dict(weights)
