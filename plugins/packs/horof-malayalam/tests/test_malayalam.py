from pathlib import Path

import horof_malayalam

from ocr_core import Registry
from ocr_core.testing import check_plugin, check_script

# Every letter and sign
EXAMPLES = """
    അ ആ ഇ ഈ ഉ ഊ ഋ എ ഏ ഐ ഒ ഓ ഔ ക ഖ ഗ ഘ ങ ച ഛ ജ ഝ ഞ ട ഠ ഡ ഢ ണ ത ഥ ദ ധ ന പ ഫ ബ ഭ മ യ ര റ ല ള
    ഴ വ ശ ഷ സ ഹ ൺ ൻ ർ ൽ ൾ ൿ കാ കി കീ കു കൂ കൃ കെ കേ കൈ കൊ കോ കൌ ക്ക ക്ഖ ക്ഗ ക്ഘ ക്ങ ക്ച
    ക്ഛ ക്ജ ക്ഝ ക്ഞ ക്ട ക്ഠ ക്ഡ ക്ഢ ക്ണ ക്ത ക്ഥ ക്ദ ക്ധ ക്ന ക്പ ക്ഫ ക്ബ ക്ഭ ക്മ ക്യ ക്ര
    ക്റ ക്ല ക്ള ക്ഴ ക്വ ക്ശ ക്ഷ ക്സ ക്ഹ
"""


def test_script():
    check_script(horof_malayalam.SCRIPT, EXAMPLES.split())


def test_it_writes_the_words_of_its_text():
    words = Path(__file__).with_name("words.txt").read_text("utf-8").split()
    assert words or not horof_malayalam.RECOGNIZER.model.exists(), "put real words in words.txt"
    check_script(horof_malayalam.SCRIPT, words)


def test_plugin():
    registry = Registry.discover()
    if "malayalam" not in registry.names("scripts"):  # not installed yet
        registry.add("horof_malayalam", horof_malayalam)
    check_plugin("horof_malayalam", registry)
