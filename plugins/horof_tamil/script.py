"""The Tamil script."""

from pathlib import Path

from horof_scripts import Brahmic

TAMIL = Brahmic(
    name="tamil",
    block=range(0x0B83, 0x0BD8),  # without the digits, which look like letters and are out of use
    unused="ௐ",
    before="ெேை",
    conjuncts=False,
    respellings={"ஶ்ரீ": "ஸ்ரீ"},  # fonts draw the two alike, and most text has the second
    iso15924="Taml",
    language="ta-IN",
    tesseract="tam",
    font=Path(__file__).parent / "fonts/NotoSansTamil-Regular.ttf",
    stops="।॥",
    page_words=("பக்கம்",),
)
