"""Readers for image files, PDF and DjVu."""

from ocr_core import Register, hookimpl


@hookimpl
def register_readers(register: Register) -> None:
    register("image", "horof_images.raster:RasterReader")
    register("pdf", "horof_images.pdf:PdfReader")
    register("djvu", "horof_images.djvu:DjvuReader")
