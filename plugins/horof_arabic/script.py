"""The Arabic script, with the marks of South Asian Qurans."""

from pathlib import Path

from horof_scripts import LATIN, PUNCTUATION, Alphabet

LETTERS = "ءآأؤإئابةتثجحخدذرزسشصضطظعغفقكلمنهوىي"
# The vowels, shadda and sukun; madda, the small alef under and over a letter, and the turned damma
MARKS = "\u064b\u064c\u064d\u064e\u064f\u0650\u0651\u0652\u0653\u0656\u0670\u0657"
DIGITS = "٠١٢٣٤٥٦٧٨٩"

ARABIC = Alphabet(
    name="arabic",
    letters=LETTERS + MARKS + DIGITS + "،؛؟٪«»﴾﴿\u06ddﷺ",
    borrowed=LATIN + PUNCTUATION,
    respellings={"\u0640": "", "ی": "ي", "ک": "ك", "ٱ": "ا", "\u06e1": "\u0652"},
    iso15924="Arab",
    language="ar-SA",
    tesseract="ara",
    font=Path(__file__).parent / "fonts/NotoNaskhArabic-Regular.ttf",
    stops="؟",
    page_words=("صفحة", "ص"),
    doubt=0.7,
)
