"""The Devanagari script."""

from pathlib import Path

from horof_scripts import LATIN, PUNCTUATION, Brahmic

DEVANAGARI = Brahmic(
    name="devanagari",
    block=range(0x0901, 0x0973),
    unused="ऄऌऎऒऩऴऺऻॆॊॎॏ॒॑॓॔ॕॖॗ\u095fॡॢॣॱ",
    before="ि",
    reph="र",
    dotted="कखगजडढफ",
    unjoined="ऱ",
    respellings={
        "र्\u200d(?=[यह])": "ऱ्",  # Marathi's eyelash
        "अा": "आ",
        "ाे": "ो",
        "ाै": "ौ",
        r"(?<=[ँ-ॗ|])\||\|(?=\|)": "।",
        "।।": "॥",
    },
    borrowed=LATIN + PUNCTUATION,
    iso15924="Deva",
    language="hi-IN",
    tesseract="hin",
    font=Path(__file__).parent / "fonts/NotoSansDevanagari-Regular.ttf",
    stops="।॥",
    page_words=("पृष्ठ", "पृ", "पान"),
)
