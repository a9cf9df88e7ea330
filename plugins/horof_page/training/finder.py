"""The line network: a small U-Net from grey pixels to the maps of `horof_page.kinds.Map`."""

from collections.abc import Iterator, Sequence
from itertools import islice
from random import Random

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from horof_page.imaging import centred
from horof_page.kinds import CELL, Map
from horof_page.training.doubling import with_quick_doubling
from horof_page.training.synthesis.camera import SIDE, Camera, Shot
from horof_page.training.synthesis.dirt import nearly_blank
from horof_page.training.synthesis.faces import Foundry
from horof_page.training.synthesis.pages import compose
from horof_page.training.synthesis.painter import Painter
from horof_print.training import Graph, eight_bit, has_bfloat16, layer
from ocr_core import Array

BATCH = 5
POOL = 1000  # shots are drawn from so many, so that a batch shows several pages
USES = 1.5  # of each shot, on average
PAGE_PIXELS = 1_300_000
SHOWING_THROUGH = 0.1  # the share of pages that have a few lines, and a full back
CALIBRATION_SHOTS = 120
# How much each map counts. Those from Map.SPREAD on are values, and the others logits.
IMPORTANCE = (6, 6, 4, 4, 1.3, 0.4, 0.5, 1.2, 7, 0.5, 0.8)


class Finder(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.fine = layer(CELL**2, 32, (3, 3))
        self.middle = nn.Sequential(layer(32, 48, (3, 3), (2, 2)), layer(48, 48, (3, 3)))
        self.coarse = layer(48, 64, (3, 3), (2, 2))
        self.context = nn.ModuleList(
            layer(64, 64, (3, 3), padding=(step, step), dilation=(step, step)) for step in (1, 2, 4)
        )
        self.to_middle = layer(64, 48, (1, 1), padding=(0, 0))
        self.to_fine = layer(48, 32, (3, 3))
        self.merged = layer(32, 32, (3, 3))
        self.maps = nn.Conv2d(32, len(Map), 1)

    def forward(self, pages: Tensor) -> Tensor:
        """From (batch, 1, height, width) to (batch, maps, height / CELL, width / CELL)."""
        cells = functional.pixel_unshuffle(pages, CELL)
        fine = self.fine(cells.contiguous(memory_format=torch.channels_last))
        middle = self.middle(fine)
        coarse = self.coarse(middle)
        for residual in self.context:
            coarse = coarse + residual(coarse)
        middle = middle + functional.interpolate(self.to_middle(coarse), scale_factor=2)
        fine = fine + functional.interpolate(self.to_fine(middle), scale_factor=2)
        maps: Tensor = self.maps(self.merged(fine))
        return maps

    def exported(self, shots: Iterator[Shot]) -> Array:
        """The same as an 8-bit ONNX graph."""
        graph = Graph()
        self.eval()

        def doubled(source: str) -> str:
            scales = np.array([1, 1, 2, 2], np.float32)
            return graph.add(
                "Resize",
                source,
                "",
                scales,
                mode="nearest",
                nearest_mode="floor",
                coordinate_transformation_mode="asymmetric",
            )

        fine = graph.layer(graph.add("SpaceToDepth", "page", blocksize=CELL), self.fine)
        middle = graph.layer(graph.layer(fine, self.middle[0]), self.middle[1])
        coarse = graph.layer(middle, self.coarse)
        for residual in self.context:
            coarse = graph.add("Add", coarse, graph.layer(coarse, residual))
        middle = graph.add("Add", middle, doubled(graph.layer(coarse, self.to_middle)))
        fine = graph.add("Add", fine, doubled(graph.layer(middle, self.to_fine)))
        maps = graph.convolution(graph.layer(fine, self.merged), self.maps)
        model = graph.model(
            {"page": [1, 1, "height", "width"], maps: [1, len(Map), "rows", "columns"]}
        )
        images = (centred(shot.pixels) for shot in islice(shots, CALIBRATION_SHOTS))
        # The maps' ranges differ too much to share one scale.
        return with_quick_doubling(eight_bit(model, images, exact=[maps]))


def shots(foundry: Foundry, photos: Sequence[Array], seed: int) -> Iterator[Shot]:
    random = Random(seed)
    while True:
        sheet = compose(foundry, random)
        em = min(sheet.between(16, 30), (PAGE_PIXELS / (sheet.width * sheet.height)) ** 0.5)
        page, count = Painter(sheet, max(em, 13), photos).paint(), min(3 + len(sheet.runs) // 9, 16)
        if sheet.chance(SHOWING_THROUGH):
            page = nearly_blank(sheet, page, photos)
        camera = Camera(page, photos, random)
        for _ in range(count):
            yield camera.shot()


def losses(network: Finder, fresh: Iterator[Shot], seed: int) -> Iterator[tuple[Tensor, int]]:
    random, pool = Random(seed), list(islice(fresh, 10 * BATCH))
    importance = torch.tensor(IMPORTANCE)
    while True:
        pool = [*pool, *islice(fresh, round(BATCH / USES))][-POOL:]
        pixels, targets, weights = map(np.stack, zip(*random.sample(pool, BATCH), strict=True))
        with torch.autocast("cpu", torch.bfloat16, enabled=has_bfloat16()):
            maps = network(
                torch.from_numpy(centred(pixels.reshape(-1, SIDE))).view(-1, 1, SIDE, SIDE)
            )
        maps, truth = maps.float().contiguous(), torch.from_numpy(targets).float()
        logits, values = slice(Map.SPREAD), slice(Map.SPREAD, None)
        errors = torch.cat(
            [
                functional.binary_cross_entropy_with_logits(
                    maps[:, logits], truth[:, logits], reduction="none"
                ),
                functional.smooth_l1_loss(
                    maps[:, values], truth[:, values], reduction="none", beta=0.05
                ),
            ],
            dim=1,
        )
        yield (errors * torch.from_numpy(weights)).mean(dim=(0, 2, 3)) @ importance, BATCH
