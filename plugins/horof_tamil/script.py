"""The Tamil script."""

from horof_scripts import Brahmic

TAMIL = Brahmic(
    name="tamil",
    block=range(0x0B83, 0x0BD8),  # without the digits, which look like letters and are out of use
    unused="ௐ",
    before="ெேை",
    conjuncts=False,
    respellings={"ஶ்ரீ": "ஸ்ரீ"},  # fonts draw the two alike, and most text has the second
)
