import pytest

from ocr_core import LineWord, Pipeline, Registry, UsageError, hookimpl, read
from ocr_core.testing import check_line_reader, check_recognizer
from support import SAMPLES, cer, horof, needs_tesseract, truth


class Parrot:
    def read(self, region):
        return [LineWord("কোন্"), LineWord("Ωmega", 0.9)]


class Plugin:
    @hookimpl
    def register_line_readers(self, register):
        register("parrot", Parrot)


@pytest.fixture(scope="module")
def registry():
    (registry := Registry.discover()).add("parrot", Plugin())
    return registry


def test_a_line_readers_words_come_out_as_it_gives_them(registry, heading):
    pipeline = Pipeline.load("bangla-print", registry=registry, line_reader="parrot")
    first, second = read(heading[0], pipeline).pages[0].words
    assert [(w.text, w.confidence) for w in (first, second)] == [("কোন্", 1), ("Ωmega", 0.9)]
    assert first.box.right <= second.box.left


@pytest.mark.parametrize("change", [{"decode": "beam"}, {"model": "mine.horof"}])
def test_what_a_line_reader_has_no_use_for_is_refused(registry, change):
    with pytest.raises(UsageError, match=f"no use for {next(iter(change))}"):
        Pipeline.load("bangla-print", registry=registry, line_reader="parrot", **change)


def test_the_kit_takes_a_working_line_reader_and_no_other():
    class Careless:
        def read(self, region):
            return ["text"]

    check_line_reader(Parrot())
    with pytest.raises(AssertionError, match="LineWords"):
        check_line_reader(Careless())


@needs_tesseract
def test_tesseract_reads_columns_in_horofs_order():
    check_recognizer("tesseract")
    assert (
        cer(truth("columns.jpg"), horof("read", SAMPLES / "columns.jpg", "-r", "tesseract").out)
        < 0.05
    )


@needs_tesseract
def test_a_language_that_tesseract_lacks_is_named():
    flags = "-r", "tesseract", "--line-reader", "tesseract:languages=ben+xyz"
    assert "no data for xyz" in horof("read", SAMPLES / "columns.jpg", *flags, code=2).err


def test_a_missing_tesseract_is_named():
    flags = "--line-reader", "tesseract:program=no-such-program"
    assert "install Tesseract" in horof("read", SAMPLES / "columns.jpg", *flags, code=5).err
