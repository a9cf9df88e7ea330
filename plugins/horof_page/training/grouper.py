"""The two graph networks: of pieces, which finds blocks and columns, and of columns."""

from collections.abc import Iterator, Sequence
from itertools import islice
from random import Random
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from horof_page.group.graph import Graph, graph_of_columns, graph_of_pieces
from horof_page.group.network import ROUNDS, judge
from horof_page.kinds import Kind, Link
from horof_page.training.synthesis.faces import Foundry
from horof_page.training.synthesis.pages import compose
from horof_page.training.synthesis.plans import answer, columns_of
from ocr_core import Array

NODE_WIDTH, EDGE_WIDTH = 80, 24
BATCH = 6  # pages
POOL = 600
USES = 2  # of each page, on average
LEVEL_SLOTS, LEVEL_EMPHASIS = 4, 2.0  # a mistake between pieces side by side scrambles the order
MISTAKEN_KINDS = 0.04  # the share of pieces whose kind the column network is told wrongly


class Lesson(NamedTuple):
    graph: Graph
    kinds: Array  # (nodes,); -1 where nothing is asked
    relations: Array  # (nodes, slots, relations)
    weights: Array  # (nodes, slots)


class _Judge(nn.ParameterDict):
    """The weights of `horof_page.group.network.judge`."""

    def __init__(self, lesson: Lesson) -> None:
        super().__init__()
        node, edge = NODE_WIDTH, EDGE_WIDTH
        (_, slots, edge_features), relations = lesson.graph.edges.shape, lesson.relations.shape[2]
        matrices = {
            "nodes": (node, lesson.graph.nodes.shape[1]),
            "edges": (edge, edge_features),
            "node_logits": (len(Kind), node),
            "edge_logits": (relations, edge),
        }
        biases: dict[str, tuple[int, ...]] = {
            "nodes": (node,),
            "slots": (slots, edge),
            "node_logits": (len(Kind),),
            "edge_logits": (relations,),
        }
        for round_ in range(ROUNDS):
            matrices |= {f"{name}{round_}": (node, node) for name in ("kept", "learnt")}
            matrices |= {f"{name}{round_}": (edge, node) for name in ("own", "other")}
            matrices |= {f"heard{round_}": (node, slots * edge), f"edge{round_}": (edge, edge)}
            biases |= {f"thought{round_}": (node,), f"slots{round_}": (slots, edge)}
        for name, shape in matrices.items():
            self[name] = nn.Parameter(0.6 * torch.randn(shape) / shape[1] ** 0.5)
        for name, size in biases.items():
            self[f"{name}_bias"] = nn.Parameter(torch.zeros(size))

    def loss(self, lessons: Sequence[Lesson]) -> Tensor:
        starts = np.cumsum([0] + [len(lesson.kinds) for lesson in lessons])
        shifted = (
            (*graph[:2], np.where(graph.neighbours < 0, -1, graph.neighbours + start), *rest)
            for (graph, *rest), start in zip(lessons, starts, strict=False)
        )
        nodes, edges, neighbours, kinds, relations, weights = (
            torch.from_numpy(np.concatenate(parts)) for parts in zip(*shifted, strict=True)
        )
        node_logits, edge_logits = judge(dict(self.items()), nodes, edges, neighbours)
        errors = functional.binary_cross_entropy_with_logits(
            edge_logits, relations.float(), reduction="none"
        )
        of_kinds = functional.cross_entropy(node_logits, kinds, ignore_index=-1, reduction="none")
        share = weights[:, LEVEL_SLOTS:].amax(dim=1)
        return (
            0.3 * (errors.sum(dim=2) * weights).sum() + (of_kinds * share).sum()
        ) / share.sum().clip(min=1e-3)


class Grouper(nn.Module):
    def __init__(self, example: tuple[Lesson, Lesson]) -> None:
        super().__init__()
        self.pieces, self.columns = map(_Judge, example)

    def outputs(self) -> list[Tensor]:
        return [p for name, p in self.named_parameters() if "logits" in name or "bias" in name]


def lessons(foundry: Foundry, seed: int) -> Iterator[tuple[Lesson, Lesson]]:
    """For each page: the lesson on its pieces, and that on its columns."""
    random = Random(seed)
    while True:
        sheet = compose(foundry, random)
        known = answer(sheet)
        story, column, block, line, kinds = np.array(known.places).T
        graph = graph_of_pieces(known.plan)
        bonds = np.column_stack([line, block, column])
        same = bonds[graph.neighbours] == bonds[:, None]
        weights = _weights(graph, known.known)
        weights[:, :LEVEL_SLOTS] *= LEVEL_EMPHASIS
        of_pieces = Lesson(graph, np.where(known.known, kinds, -1), same, weights)

        columns, sequels = columns_of(sheet, known)
        told = [random.choice(list(Kind)[:5]) if sheet.chance(MISTAKEN_KINDS) else k for k in kinds]
        graph, firsts = (
            graph_of_columns(known.plan, columns, np.array(told)),
            [c[0] for c in columns],
        )
        links = np.zeros((*graph.neighbours.shape, len(Link)), bool)
        links[..., Link.STORY] = story[firsts][graph.neighbours] == story[firsts][:, None]
        for one, other in sequels:
            links[one, graph.neighbours[one] == other, Link.SEQUEL] = True
        yield (
            of_pieces,
            Lesson(graph, np.full(len(columns), -1), links, _weights(graph, known.known[firsts])),
        )


def _weights(graph: Graph, known: Array) -> Array:
    """A newspaper's thousand lines must not drown a letter's thirty."""
    asked = (graph.neighbours >= 0) & known[:, None] & known[graph.neighbours]
    return (asked * len(known) ** -0.5).astype(np.float32)


def losses(
    network: Grouper, fresh: Iterator[tuple[Lesson, Lesson]], seed: int
) -> Iterator[tuple[Tensor, int]]:
    random, pool = Random(seed), list(islice(fresh, 5 * BATCH))
    while True:
        pool = [*pool, *islice(fresh, BATCH // USES)][-POOL:]
        pieces, columns = zip(*random.sample(pool, BATCH), strict=True)
        yield network.pieces.loss(pieces) + 0.5 * network.columns.loss(columns), BATCH
