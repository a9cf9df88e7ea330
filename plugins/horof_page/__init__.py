"""Page clean-up and layout, for any script."""

from ocr_core import Register, hookimpl
from ocr_core.moved import keep_paths

YIELDED_NAMES = ("layout",)  # a plugin made for Horof 0.1 may have it


@hookimpl
def register_preprocessors(register: Register) -> None:
    register("flatten", "horof_page.flatten:Flatten")
    register("orient", "horof_page.orient:Orient")
    register("otsu", "horof_page.binarise:Otsu")
    register("sauvola", "horof_page.binarise:Sauvola")


@hookimpl
def register_segmenters(register: Register) -> None:
    register("layout", "horof_page.segmenters:Layout")
    register("ridges", "horof_page.segmenters:Ridges")
    register("projection", "horof_page.projection:Projection")
    register("whole", "horof_page.segmenters:Whole")


keep_paths(__name__, {"words": "horof_bangla_dct.words"})
