"""Images of single glyphs: clean-up, skeletons, features, and a two-stage perceptron."""

from ocr_core import Register, hookimpl


@hookimpl
def register_preprocessors(register: Register) -> None:
    register("glyph", "horof_glyphs.normalise:Glyph")
    register("restricted-mean", "horof_glyphs.cleaning:RestrictedMean")
    register("trim-headline", "horof_glyphs.cleaning:TrimHeadline")
    register("even-pen", "horof_glyphs.skeleton:EvenPen")
    register("skeleton-trace", "horof_glyphs.skeleton:SkeletonTrace")


@hookimpl
def register_features(register: Register) -> None:
    register("chaincode", "horof_glyphs.chaincode:Chaincode")
    register("gradients", "horof_glyphs.gradients:Gradients")


@hookimpl
def register_emissions(register: Register) -> None:
    register("mlp", "horof_glyphs.perceptron:Perceptrons")
