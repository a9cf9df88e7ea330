from pathlib import Path

import horof_odia

from ocr_core import Registry
from ocr_core.testing import check_plugin, check_script

# Every letter and sign
EXAMPLES = """
    ଅ ଆ ଇ ଈ ଉ ଊ ଋ ଏ ଐ ଓ ଔ କ ଖ ଗ ଘ ଙ ଚ ଛ ଜ ଝ ଞ ଟ ଠ ଡ ଢ ଣ ତ ଥ ଦ ଧ ନ ପ ଫ ବ ଭ ମ ଯ ର ଲ ଳ ଵ ଶ ଷ
    ସ ହ ଽ ଡ଼ ଢ଼ ୟ ୱ କା କି କୀ କୁ କୂ କୃ କେ କୈ କୋ କୌ କ୍କ କ୍ଖ କ୍ଗ କ୍ଘ କ୍ଙ କ୍ଚ କ୍ଛ କ୍ଜ କ୍ଝ କ୍ଞ
    କ୍ଟ କ୍ଠ କ୍ଡ କ୍ଢ କ୍ଣ କ୍ତ କ୍ଥ କ୍ଦ କ୍ଧ କ୍ନ କ୍ପ କ୍ଫ କ୍ବ କ୍ଭ କ୍ମ କ୍ଯ କ୍ର କ୍ଲ କ୍ଳ କ୍ଵ କ୍ଶ
    କ୍ଷ କ୍ସ କ୍ହ କ୍ଡ଼ କ୍ଢ଼ କ୍ୟ କ୍ୱ
"""


def test_script():
    check_script(horof_odia.SCRIPT, EXAMPLES.split())


def test_it_writes_the_words_of_its_text():
    words = Path(__file__).with_name("words.txt").read_text("utf-8").split()
    assert words or not horof_odia.RECOGNIZER.model.exists(), "put real words in words.txt"
    check_script(horof_odia.SCRIPT, words)


def test_plugin():
    registry = Registry.discover()
    if "odia" not in registry.names("scripts"):  # not installed yet
        registry.add("horof_odia", horof_odia)
    check_plugin("horof_odia", registry)
