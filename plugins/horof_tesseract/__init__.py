"""An installed Tesseract as a line reader, under Horof's layout and writers."""

from ocr_core import Recognizer, Register, hookimpl

RECOGNIZER = Recognizer(
    name="tesseract",
    script="bangla",
    summary="Printed Bangla pages, by an installed Tesseract under Horof's layout",
    preprocess=("draw", "orient"),
    segment="layout:sizes=0",
    line_reader="tesseract",
    min_confidence=0.2,
    auto=False,
)


@hookimpl
def register_line_readers(register: Register) -> None:
    register("tesseract", "horof_tesseract.reader:Tesseract")


@hookimpl
def register_recognizers(register: Register) -> None:
    register(RECOGNIZER.name, RECOGNIZER)
