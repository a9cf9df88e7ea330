"""The Kannada script."""

from pathlib import Path

from horof_scripts import Brahmic

KANNADA = Brahmic(
    name="kannada",
    block=range(0x0C82, 0x0CF0),
    unused="಄ಌ಼ೄೝೡೢೣ",
    on_base="ಾಿೆೌುೂ",
    reph="ರ",
    vowel_conjuncts=("ಆ್ಯ", "ಅ್ಯ"),
    iso15924="Knda",
    language="kn-IN",
    tesseract="kan",
    font=Path(__file__).parent / "fonts/NotoSansKannada-Regular.ttf",
    stops="।॥",
    page_words=("ಪುಟ",),
)
