"""The Arabic script and its recognizer."""

from pathlib import Path

from horof_print import print_recognizer
from ocr_core import Register, hookimpl

# Books are set in Naskh, and South Asian Qurans in faces like PakType's.
FAMILIES = {
    **dict.fromkeys(["Amiri", "Scheherazade", "Scheherazade New", "Noto Naskh Arabic"], 3),
    **dict.fromkeys(["Lateef", "Amiri Quran", "PakType Naskh Basic", "KacstBook", "FreeSerif"], 2),
    **dict.fromkeys(["Almarai", "Tajawal", "Harmattan", "Noto Sans Arabic", "Tholoth"], 0.4),
    **dict.fromkeys(["Nice", "Furat", "AlArabiya", "KacstOffice", "KacstOne", "DejaVu Sans"], 0.4),
}
PRINTING = {
    "families": FAMILIES,
    "spelling": "horof_arabic.spelling:respelt",
    "foreign": 0.12,
    "sizes": 0.07,
    "gentle": 0.65,
    "restless": 0.1,
    "ngrams": 500_000,
}
RECOGNIZER = print_recognizer(
    "arabic",
    Path(__file__).parent / "models/arabic-print.horof",
    # The shipped line network takes vowel marks for lines of their own, and passes over words.
    segment="layout:model=horof_arabic:models/arabic-layout.horof,clippings=true",
    finds_lines=True,
    # A narrow letter needs a frame for each of its marks too.
    features="line-pixels:below=8,squeeze=1.3",
    settings=PRINTING,
)


@hookimpl
def register_scripts(register: Register) -> None:
    register("arabic", "horof_arabic.script:ARABIC")


@hookimpl
def register_recognizers(register: Register) -> None:
    register(RECOGNIZER.name, RECOGNIZER)
