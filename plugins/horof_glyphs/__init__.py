"""Images of single glyphs: their standard size and their skeleton."""

from ocr_core import Register, hookimpl
from ocr_core.moved import keep_paths


@hookimpl
def register_preprocessors(register: Register) -> None:
    register("glyph", "horof_glyphs.normalise:Glyph")


keep_paths(
    __name__,
    {
        "chaincode": "horof_bangla_chaincode.chaincode",
        "cleaning": "horof_bangla_chaincode.cleaning",
        "perceptron": "horof_bangla_chaincode.perceptron",
        "perceptron_recipe": "horof_bangla_chaincode.recipe",
        "gradients": "horof_kannada_implicit.gradients",
    },
)
