"""A graph network: boxes pass messages to their neighbours, and then judge themselves and them."""

from collections.abc import Mapping
from typing import Any

ROUNDS = 6


def judge(weights: Mapping[str, Any], nodes: Any, edges: Any, neighbours: Any) -> tuple[Any, Any]:
    """Logits for each node: (nodes, outputs) and for each edge: (nodes, slots, outputs).

    Reading passes numpy arrays and training torch tensors, so both run this very code.
    """
    present = (neighbours >= 0)[..., None]

    def through(values: Any, name: str) -> Any:
        """As one product; numpy would work out one for each node."""
        flat = values.reshape(-1, values.shape[-1]) @ weights[name].T
        return flat.reshape(*neighbours.shape, -1)

    nodes = nodes @ weights["nodes"].T + weights["nodes_bias"]
    edges = (through(edges, "edges") + weights["slots_bias"]).clip(min=0) * present
    normal = _normalised(nodes)
    for round_ in range(ROUNDS):
        heard = edges.reshape(len(edges), -1) @ weights[f"heard{round_}"].T
        thought = normal @ weights[f"kept{round_}"].T + weights[f"thought{round_}_bias"]
        nodes = nodes + (heard + thought).clip(min=0) @ weights[f"learnt{round_}"].T
        normal = _normalised(nodes)
        own, others = normal @ weights[f"own{round_}"].T, normal @ weights[f"other{round_}"].T
        message = through(edges, f"edge{round_}") + own[:, None] + others[neighbours]
        edges = (0.5 * edges + message + weights[f"slots{round_}_bias"]).clip(min=0) * present
    node_logits = normal @ weights["node_logits"].T + weights["node_logits_bias"]
    return node_logits, through(edges, "edge_logits") + weights["edge_logits_bias"]


def _normalised(nodes: Any) -> Any:
    return nodes * ((nodes * nodes).mean(-1)[:, None] + 1e-4) ** -0.5
