import pickle

from ocr_core import Registry, hookimpl
from ocr_core.registry.contracts import completed, lacking
from ocr_core.stages import Preprocessor


class Plain:
    takes = "image"

    def apply(self, sample):
        return sample + 1


def test_a_stage_gets_the_members_that_it_leaves_out():
    stage = pickle.loads(pickle.dumps(completed(Plain(), Preprocessor)))
    assert (stage.gives, list(stage.guesses(1)), isinstance(stage, Plain)) == (None, [2], True)
    assert (lacking(Plain(), Preprocessor), lacking(1, Preprocessor)) == ([], ["apply", "takes"])


def test_an_installed_plugin_outranks_a_bundled_one():
    class Plugin:
        @hookimpl
        def register_preprocessors(self, register):
            register("flatten", Plain)

    registry = Registry.discover()
    registry.add("mine", Plugin())
    assert (registry.get("preprocessors", "flatten"), registry.clashes()) == (Plain, [])
    registry.add("another", Plugin())
    assert "mine and another" in registry.clashes()[0]
