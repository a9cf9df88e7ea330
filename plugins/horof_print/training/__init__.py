"""Training of line networks. Everything here needs the `train` extra."""

from ocr_core.moved import keep_paths

keep_paths(__name__, {"mixture_recipes": "horof_bangla_dct.recipes"})
