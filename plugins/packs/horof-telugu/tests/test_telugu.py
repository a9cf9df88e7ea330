from pathlib import Path

import horof_telugu

from ocr_core import Registry
from ocr_core.testing import check_plugin, check_script

# Every letter and sign
EXAMPLES = """
    అ ఆ ఇ ఈ ఉ ఊ ఋ ఎ ఏ ఐ ఒ ఓ ఔ క ఖ గ ఘ ఙ చ ఛ జ ఝ ఞ ట ఠ డ ఢ ణ త థ ద ధ న ప ఫ బ భ మ య ర ఱ ల ళ
    వ శ ష స హ ఽ కా కి కీ కు కూ కృ కౄ కె కే కై కొ కో కౌ క్క క్ఖ క్గ క్ఘ క్ఙ క్చ క్ఛ క్జ క్ఝ
    క్ఞ క్ట క్ఠ క్డ క్ఢ క్ణ క్త క్థ క్ద క్ధ క్న క్ప క్ఫ క్బ క్భ క్మ క్య క్ర క్ఱ క్ల క్ళ
    క్వ క్శ క్ష క్స క్హ
"""


def test_script():
    check_script(horof_telugu.SCRIPT, EXAMPLES.split())


def test_it_writes_the_words_of_its_text():
    words = Path(__file__).with_name("words.txt").read_text("utf-8").split()
    assert words or not horof_telugu.RECOGNIZER.model.exists(), "put real words in words.txt"
    check_script(horof_telugu.SCRIPT, words)


def test_plugin():
    registry = Registry.discover()
    if "telugu" not in registry.names("scripts"):  # not installed yet
        registry.add("horof_telugu", horof_telugu)
    check_plugin("horof_telugu", registry)
