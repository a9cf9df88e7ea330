import io
import json
import zipfile
from dataclasses import replace

import numpy as np
import onnx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocr_core import Model, ModelError, Pipeline, States
from support import horof


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "small.horof"
    array = np.arange(6.0).reshape(2, 3).T
    arrays = {"a/b": array, "network/b": array}  # the second is stored without compression
    arrays |= {
        "language/c": np.frombuffer(b"in place" * 999, np.uint8),
        "language/d": array.astype("u1"),
    }
    Model(States.blank_separated("কখ"), arrays, {"x": "ক"}).save(path)
    return path


def rewritten(source, target, changes):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as new:
        for name, content in ({n: old.read(n) for n in old.namelist()} | changes).items():
            new.writestr(name, content)
    return target


def test_a_model_opens_whole(small):
    model = Model.load(small)
    assert (model.states.units, model.card) == (("ক", "খ"), {"x": "ক"})
    for array in model.part("a")["b"], model.part("network")["b"]:
        assert array.tolist() == [[0, 3], [1, 4], [2, 5]] and array.flags.aligned
    assert bytes(model.part("language")["c"]) == b"in place" * 999
    assert model.part("language")["d"].tolist() == [[0, 3], [1, 4], [2, 5]]


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("network/b", np.float64(5).tobytes(), np.float64(7).tobytes()),
        ("language/c", b"in pl", b"on pl"),
    ],
)
def test_a_changed_number_in_an_uncompressed_array_is_noticed(small, name, old, new):
    with pytest.raises(ModelError, match=f"{name} is damaged"):
        Model.load("m", small.read_bytes().replace(old, new)).arrays[name]


def test_a_newer_format_is_refused_by_name(small, tmp_path):
    header = json.loads(zipfile.ZipFile(small).read("model.json")) | {"version": 99}
    path = rewritten(small, tmp_path / "new.horof", {"model.json": json.dumps(header)})
    assert "new.horof: model format 99" in horof("read", "x.png", "--model", path, code=4).err


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return open, (str(self.path), "w")


def test_a_pickle_is_never_run(small, tmp_path):
    np.save(content := io.BytesIO(), np.array([Trap(tmp_path / "ran")]), allow_pickle=True)
    path = rewritten(small, tmp_path / "m.horof", {"states/start.npy": content.getvalue()})
    with pytest.raises(ModelError, match="states/start is damaged"):
        Model.load(path)
    assert not (tmp_path / "ran").exists()


def test_a_model_that_unpacks_past_the_limit(small, tmp_path, monkeypatch):
    monkeypatch.setattr("ocr_core.models.model.MAX_MODEL_BYTES", 1 << 20)
    path = rewritten(small, tmp_path / "m.horof", {"big.npy": bytes(2 << 20)})
    with pytest.raises(ModelError, match="limit of 1 MiB"):
        Model.load(path)


@given(st.floats(0, 0.999), st.integers(1, 255), st.booleans(), st.sampled_from(["a", "network"]))
def test_damage_is_refused_or_harmless(small, place, bits, cut, part):
    content = bytearray(small.read_bytes())
    content[at := int(place * len(content))] ^= bits
    try:
        array = Model.load("m", bytes(content[:at] if cut else content)).part(part).get("b")
    except ModelError:
        return
    assert array is None or array.tolist() == [[0, 3], [1, 4], [2, 5]]


def external_weights(graph):
    graph.initializer[0].external_data.add(key="location", value="weights.bin")


def looping(graph):
    graph.node[-1].op_type = "Loop"


@pytest.mark.parametrize("name", ["network/onnx", "network/quick"])
@pytest.mark.parametrize(("spoil", "said"), [(external_weights, "other files"), (looping, "Loop")])
def test_a_network_may_only_do_arithmetic(bangla, name, spoil, said):
    network = onnx.load_from_string(bangla.model.arrays[name].tobytes())
    spoil(network.graph)
    spoilt = {name: np.frombuffer(network.SerializeToString(), "u1")}
    model = replace(bangla.model, arrays={**bangla.model.arrays, **spoilt})
    with pytest.raises(ModelError, match=said):
        Pipeline(bangla.recognizer, model, bangla.registry)


@pytest.mark.parametrize(
    ("script", "name", "layers"),
    [("bangla", "quick", 20), *((script, "onnx", 11) for script in ("bangla", "kannada", "tamil"))],
)
def test_products_cannot_overflow_on_cpus_without_vnni(script, name, layers):
    """They add two products of an 8-bit activation and a weight in 16 bits."""
    graph = onnx.load_from_string(
        Pipeline.load(f"{script}-print").model.arrays[f"network/{name}"].tobytes()
    ).graph
    arrays = map(onnx.numpy_helper.to_array, graph.initializer)
    kernels = [array.astype(int) for array in arrays if array.ndim == 4]
    assert len(kernels) == layers
    assert 2 * 255 * max(abs(kernel).max() for kernel in kernels) < 2**15
