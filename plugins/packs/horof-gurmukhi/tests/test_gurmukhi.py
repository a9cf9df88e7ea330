from pathlib import Path

import horof_gurmukhi

from ocr_core import Registry
from ocr_core.testing import check_plugin, check_script

# Every letter and sign
EXAMPLES = """
    ਅ ਆ ਇ ਈ ਉ ਊ ਏ ਐ ਓ ਔ ਕ ਖ ਗ ਘ ਙ ਚ ਛ ਜ ਝ ਞ ਟ ਠ ਡ ਢ ਣ ਤ ਥ ਦ ਧ ਨ ਪ ਫ ਬ ਭ ਮ ਯ ਰ ਲ ਲ਼ ਵ ਸ਼ ਸ ਹ
    ਖ਼ ਗ਼ ਜ਼ ੜ ਫ਼ ੲ ੳ ੴ ਕਾ ਕਿ ਕੀ ਕੁ ਕੂ ਕੇ ਕੈ ਕੋ ਕੌ ਕ੍ਕ ਕ੍ਖ ਕ੍ਗ ਕ੍ਘ ਕ੍ਙ ਕ੍ਚ ਕ੍ਛ ਕ੍ਜ ਕ੍ਝ ਕ੍ਞ ਕ੍ਟ
    ਕ੍ਠ ਕ੍ਡ ਕ੍ਢ ਕ੍ਣ ਕ੍ਤ ਕ੍ਥ ਕ੍ਦ ਕ੍ਧ ਕ੍ਨ ਕ੍ਪ ਕ੍ਫ ਕ੍ਬ ਕ੍ਭ ਕ੍ਮ ਕ੍ਯ ਕ੍ਰ ਕ੍ਲ ਕ੍ਲ਼ ਕ੍ਵ ਕ੍ਸ਼ ਕ੍ਸ
    ਕ੍ਹ ਕ੍ਖ਼ ਕ੍ਗ਼ ਕ੍ਜ਼ ਕ੍ੜ ਕ੍ਫ਼
"""


def test_script():
    check_script(horof_gurmukhi.SCRIPT, EXAMPLES.split())


def test_it_writes_the_words_of_its_text():
    words = Path(__file__).with_name("words.txt").read_text("utf-8").split()
    assert words or not horof_gurmukhi.RECOGNIZER.model.exists(), "put real words in words.txt"
    check_script(horof_gurmukhi.SCRIPT, words)


def test_plugin():
    registry = Registry.discover()
    if "gurmukhi" not in registry.names("scripts"):  # not installed yet
        registry.add("horof_gurmukhi", horof_gurmukhi)
    check_plugin("horof_gurmukhi", registry)
