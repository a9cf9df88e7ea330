"""Gradient descent, whatever the network."""

import pytest
import torch

from horof_print.training.descent import descend


@pytest.mark.parametrize(("limit", "threads"), [("1", 1), ("8", 2), ("0", 2), ("many", 2)])
def test_it_asks_for_no_more_threads_than_openmp_gives(monkeypatch, tmp_path, limit, threads):
    monkeypatch.setenv("OMP_THREAD_LIMIT", limit)
    network, before, seen = torch.nn.Linear(1, 1), torch.get_num_threads(), []

    def losses(_):
        seen.append(torch.get_num_threads())
        yield network(torch.ones(1)).sum(), 1

    how = {"seconds": 1, "rate": 1, "checkpoint": tmp_path / "c", "report": print, "unit": "lines"}
    torch.set_num_threads(2)
    try:
        descend(network, losses, last=[], **how)
    finally:
        torch.set_num_threads(before)
    assert seen == [threads]
