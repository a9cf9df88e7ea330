"""The setting `keep`, which mixes the first weights into the trained ones."""

from dataclasses import replace

import pytest
import torch

from horof_print.training import fit
from horof_print.training.network import LineNetwork
from ocr_core import Training, UsageError


@pytest.mark.parametrize("keep", [0, 0.3])
def test_that_share_of_the_way_is_taken_back(monkeypatch, tmp_path, keep):
    def one_step(network, *_, **__):
        network.states.bias.data += 1

    monkeypatch.setattr(fit, "descend", one_step)
    network = LineNetwork(40, 5)
    before = network.states.bias.clone()
    fit.fit(network, None, seconds=1, rate=1, checkpoint=tmp_path / "c", report=print, keep=keep)
    assert torch.allclose(network.states.bias, before + 1 - keep)


@pytest.mark.parametrize(("keep", "has_base"), [(1.0, True), (-0.1, True), (0.3, False)])
def test_it_must_be_a_share_of_a_model(bangla, tmp_path, keep, has_base):
    recognizer = replace(bangla.recognizer, settings={"keep": keep})
    base = bangla.model if has_base else None
    with pytest.raises(UsageError, match="keep is a share"):
        Training(recognizer=recognizer, output=tmp_path / "m", base=base).run()
