"""Page clean-up and layout, for any script."""

from ocr_core import Register, hookimpl


@hookimpl
def register_preprocessors(register: Register) -> None:
    register("flatten", "horof_page.clean.flatten:Flatten")
    register("orient", "horof_page.clean.orient:Orient")
    register("otsu", "horof_page.clean.binarise:Otsu")
    register("sauvola", "horof_page.clean.binarise:Sauvola")


@hookimpl
def register_segmenters(register: Register) -> None:
    register("layout", "horof_page.segmenters:Layout")
    register("projection", "horof_page.segmenters:Projection")
    register("whole", "horof_page.segmenters:Whole")
