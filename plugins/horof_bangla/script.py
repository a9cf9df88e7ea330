"""The Bangla script, and Assamese, which is written in it with another ra and a wa."""

from dataclasses import replace
from pathlib import Path

from horof_scripts import Brahmic

_RESPELLINGS = {
    "ত্\u200d": "ৎ",  # how it was typed before Unicode 4.1
    "(?<!্)ত্(?=[কখপফশষস])": "ৎ",  # fonts draw these as ৎ, which is how they are spelt
    "অা": "আ",
    r"\u09f7|(?<=[ঁ-ৗ|])\||\|(?=\|)": "।",  # a bar that stands alone is meant as one
    "।।": "॥",
    "ঁ([া-ৌ])": r"\1ঁ",
    "্ৱ": "্ব",  # in a conjunct they are drawn alike, and so are the two ras
}

BANGLA = Brahmic(
    name="bangla",
    block=range(0x0981, 0x09F4),
    unused="ঌৄৠৡৢৣ৲",
    before="িেৈ",
    reph="র",
    dotted="ডঢযজফ",
    vowel_conjuncts=("অ্য", "এ্য"),
    respellings={**_RESPELLINGS, "্ৰ": "্র", "ৰ(?=\u200d?্[ক-হ])": "র"},
    unjoined="ৰৱ",
    iso15924="Beng",
    language="bn-BD",
    tesseract="ben",
    font=Path(__file__).parent / "fonts/NotoSansBengali-Regular.ttf",
    stops="।॥",
    colons="ঃ",
    speaker_marks="॥",
    page_words=("পৃষ্ঠা", "পৃঃ", "পৃ", "পাতা", "পেজ"),
)

ASSAMESE = replace(
    BANGLA,
    name="assamese",
    reph="ৰ",
    respellings={**_RESPELLINGS, "্র": "্ৰ", "র(?=\u200d?্[ক-হৰ])": "ৰ"},
    unjoined="রৱ",
    language="as-IN",
    tesseract="asm",
)
