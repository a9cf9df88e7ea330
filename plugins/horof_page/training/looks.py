"""Trains the network that measures how type looks, on strips whose words change their look."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from random import Random
from typing import Any

import cv2
import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from horof_page.kinds import LOOK_FRAME, Trait
from horof_page.read.looks import ROWS, darkness
from horof_page.read.strips import CENTRE_PX, HEIGHT_PX, SPREAD_PX
from horof_page.training.synthesis.camera import exposed
from horof_page.training.synthesis.faces import WORD_BASELINE, WORD_EM, Face, Foundry
from horof_page.training.synthesis.figures import noise
from horof_print.training import Graph, descend, eight_bit, layer
from ocr_core import Array, Model, States

WIDTH, BATCH, RATE = 320, 32, 0.004  # px, strips
POOL, USES = 8000, 4  # strips are drawn from so many, each so often
PATCH = 4  # px
ZOOM = 2  # words are thickened and slanted at this multiple of their size
CHANGE = 0.3  # the chance that a word looks unlike the one before


class Network(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.layers = nn.Sequential(
            layer(PATCH**2, 32, (3, 3)),
            layer(32, 40, (3, 3), (2, 2)),
            layer(40, 48, ((ROWS.stop - ROWS.start) // LOOK_FRAME, 1), padding=(0, 0)),
            layer(48, 48, (1, 5), padding=(0, 2)),
            layer(48, 48, (1, 3), padding=(0, 2), dilation=(1, 2)),
        )
        self.traits = nn.Conv2d(48, len(Trait), 1)

    def forward(self, strips: Tensor) -> Tensor:
        """From (batch, 1, height, width) to (batch, traits, frames)."""
        patches = functional.pixel_unshuffle(strips, PATCH)
        traits: Tensor = self.traits(self.layers(patches))
        return traits[:, :, 0]

    def exported(self, strips: Iterator[Array]) -> Array:
        graph = Graph()
        source = graph.add("SpaceToDepth", "strips", blocksize=PATCH)
        for each in self.eval().layers:
            source = graph.layer(source, each)
        traits = graph.convolution(source, self.traits)
        height = ROWS.stop - ROWS.start
        shapes = {"strips": [1, 1, height, "width"], traits: [1, len(Trait), 1, "frames"]}
        return eight_bit(graph.model(shapes), strips, exact=[traits])


def _line(face: Face, random: Random) -> tuple[Array, Array]:
    """Ink: (rows, columns) at ZOOM, and each column's traits; NaN where they aren't known."""
    em, stroke = ZOOM * WORD_EM, ZOOM * face.stroke
    inks, traits, look = [], [], (0.0, 0.0, False, False)
    words = [face.amount(random) for _ in range(5)] if random.random() < 0.08 else []
    for index, word in enumerate(words or face.prose(random, 12)[random.randrange(6) :][:6]):
        if not index or random.random() < CHANGE:
            thicker = random.choice([0, 0, random.uniform(0.1, 0.8) * min(stroke, 0.09 * em)])
            slant = random.uniform(0.15, 0.36) * (random.random() < 0.25) * (not face.is_italic)
            look = thicker, slant, random.random() < 0.17, random.random() < 0.1
        thicker, slant, underlined, struck = look
        ink = _thickened(cv2.resize(word.ink, None, None, ZOOM, ZOOM), thicker, random)
        inks.append(np.pad(ink, ((0, 0), (0, round(em * random.uniform(0.2, 0.5))))))
        own = np.zeros((len(Trait), inks[-1].shape[1]), np.float32)
        own[Trait.WEIGHT] = np.log((stroke + thicker) / (face.usual[0] * em))
        own[Trait.SIZE], own[Trait.ITALIC] = slant, bool(slant) or face.is_italic
        own[Trait.UNDERLINE], own[Trait.STRIKE] = underlined, struck
        traits.append(own)
        is_borrowed = any(c.isascii() and c.isalnum() for c in word.text) and not face.is_latin
        own[[Trait.WEIGHT, Trait.ITALIC], 0 if is_borrowed else ink.shape[1] :] = np.nan
    return _slanted(inks, traits), np.hstack(traits)


def _thickened(ink: Array, by: float, random: Random) -> Array:
    """All round, as a word processor does it, or only across, as a bold face is."""
    ink = np.pad(ink, ((0, 0), (int(by), int(by))))
    tall = random.random() < 0.6
    sides = (int(by * (1 if tall else 1.6)) + step for step in (1, 2))
    thin, thick = (
        cv2.dilate(ink, np.ones((side if tall else 1, side), np.uint8)) for side in sides
    )
    share = by * (1 if tall else 1.6) % 1
    return cv2.addWeighted(thin, 1 - share, thick, share, 0)


def _slanted(inks: list[Array], traits: list[Array]) -> Array:
    """Each word by the slant that stands in its traits' row of sizes."""
    starts = np.cumsum([0, *(ink.shape[1] for ink in inks)])
    line = np.zeros((len(inks[0]), starts[-1]), np.uint8)
    for ink, own, start in zip(inks, traits, starts, strict=False):
        slant = float(own[Trait.SIZE, 0])
        target = line[:, start : start + ink.shape[1] + ZOOM * WORD_EM // 2]
        shear = np.array([[1, -slant, slant * ZOOM * WORD_BASELINE], [0, 1, 0]])
        np.maximum(target, cv2.warpAffine(ink, shear, target.shape[::-1]), out=target)
    return line


def _ruled(ink: Array, traits: Array, centre: float, random: Random) -> None:
    """With its underlines and strikes, and perhaps a table's rules, which are neither."""
    em = ZOOM * WORD_EM
    baseline, pen = ZOOM * WORD_BASELINE, max(1, round(em * random.uniform(0.03, 0.08)))
    under = round(baseline + em * random.uniform(0.05, 0.3))
    through = round(centre + em * random.uniform(0, 0.17))
    for trait, row in (Trait.UNDERLINE, under), (Trait.STRIKE, through):
        ink[row : row + pen, traits[trait] > 0] = 255
    for depth in random.uniform(0.5, 0.7), -random.uniform(0.8, 1.2):
        if random.random() < 0.12:
            ink[round(baseline + em * depth) :][:pen] = 255


def strip(foundry: Foundry, random: Random) -> tuple[Array, Array]:
    """Darkness: (rows, WIDTH), and its traits: (traits, frames)."""
    face, em = foundry.family(random)[random.randrange(3)], ZOOM * WORD_EM
    ink, traits = _line(face, random)
    spread, centre = face.usual[0] * em, ZOOM * WORD_BASELINE + face.centre * em
    if random.random() < 0.6:
        pitch = round(spread * random.uniform(4.8, 8))
        for rows in pitch, -pitch:
            moved = np.roll(ink, (rows, random.randrange(999)), (0, 1))
            moved[slice(pitch) if rows > 0 else slice(-pitch, None)] = 0
            ink = np.maximum(ink, moved * (abs(np.arange(len(ink)) - centre) > 2 * spread)[:, None])
    _ruled(ink, traits, centre, random)
    scanned = min(random.uniform(2.6, 9) / spread, 1)  # px of the scan for each of ours
    page = cv2.resize(ink, None, None, scanned, scanned, cv2.INTER_AREA)
    page = _printed(page, scanned * em, random)
    traits[Trait.SIZE] = random.gauss(-0.05, 0.1)
    step = spread / (SPREAD_PX * np.exp(traits[Trait.SIZE, 0]))
    top = centre + spread * random.gauss(0, 0.17) - step * CENTRE_PX
    across, left = step * random.uniform(0.9, 1.15), -random.choice([0, 2 * spread])
    matrix = scanned * np.array([[across, step * random.gauss(0, 0.025), left], [0, step, top]])
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    paper = int(np.percentile(page, 70))
    cut = cv2.warpAffine(page, matrix, (WIDTH, HEIGHT_PX), None, flags, borderValue=(paper,))
    columns = (left + across * LOOK_FRAME * (np.arange(WIDTH // LOOK_FRAME) + 0.5)).astype(int)
    known = traits[:, columns.clip(0, traits.shape[1] - 1)]
    known[Trait.SIZE, np.isnan(known[Trait.WEIGHT])] = np.nan
    known[:, (columns < 0) | (columns >= traits.shape[1])] = [[np.nan]] * 3 + [[0]] * 2
    ground = cv2.morphologyEx(cut, cv2.MORPH_CLOSE, np.ones((19, 19), np.uint8))
    return darkness(cv2.divide(cut, ground, scale=255)), known


def _printed(ink: Array, em: float, random: Random) -> Array:
    grey = ink.astype(np.float32) / 255
    if random.random() < 0.5:
        grey = cv2.GaussianBlur(grey, (0, 0), random.uniform(0.3, 0.4 + 0.02 * em))
        grey /= max(float(np.percentile(grey[::2, ::2], 98)), 0.3)
        rough = random.uniform(0, 0.16) * noise(grey.shape, 2, random) * (grey > 0.05)
        grey = (0.5 + random.choice([3, 30]) * (grey + rough - random.uniform(0.3, 0.5))).clip(0, 1)
    return exposed((255 - 255 * grey).astype(np.uint8), em, random)


def _losses(network: Network, foundry: Foundry, seed: int) -> Iterator[tuple[Tensor, int]]:
    random = Random(seed)
    pool = [strip(foundry, random) for _ in range(4 * BATCH)]
    while True:
        pool = [*pool, *(strip(foundry, random) for _ in range(BATCH // USES))][-POOL:]
        strips, wanted = map(np.stack, zip(*random.sample(pool, BATCH), strict=True))
        found, truth = network(torch.from_numpy(strips[:, None])), torch.from_numpy(wanted)
        known, truth = ~truth.isnan(), truth.nan_to_num()
        errors = (found - truth)[:, : Trait.ITALIC] * known[:, : Trait.ITALIC]
        # Ink and light are alike over a page, so it is differences of weight that must be right.
        counts = known[:, Trait.WEIGHT].sum(1, keepdim=True).clamp(min=1)
        shared = errors[:, Trait.WEIGHT].sum(1, keepdim=True) / counts
        apart = (errors[:, Trait.WEIGHT] - shared) * known[:, Trait.WEIGHT]
        flags = slice(Trait.ITALIC, None)
        wrong = functional.binary_cross_entropy_with_logits(
            found[:, flags], truth[:, flags], known[:, flags].float()
        )
        yield 3 * wrong + 4 * errors.abs().mean() + 6 * apart.abs().mean(), BATCH


def trained(
    foundry: Foundry,
    minutes: float,
    checkpoint: Path,
    report: Callable[[float, str], None],
    card: Mapping[str, Any],
) -> Model:
    torch.manual_seed(0)
    network, random = Network(), Random("ranges")
    seen = descend(
        network,
        lambda seed: _losses(network, foundry, seed),
        seconds=60 * minutes,
        rate=RATE,
        checkpoint=checkpoint,
        report=report,
        unit="strips",
        last=network.traits.parameters(),
    )
    graph = network.exported(strip(foundry, random)[0] for _ in range(200))
    about = {**card, "recipe": {"minutes": minutes, "strips": seen}}
    return Model(
        States.classes([each.name.lower() for each in Trait]), {"network/onnx": graph}, about
    )
