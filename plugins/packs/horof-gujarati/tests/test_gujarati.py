from pathlib import Path

import horof_gujarati

from ocr_core import Registry
from ocr_core.testing import check_plugin, check_script

# Every letter and sign
EXAMPLES = """
    અ આ ઇ ઈ ઉ ઊ ઋ ઍ એ ઐ ઑ ઓ ઔ ક ખ ગ ઘ ઙ ચ છ જ ઝ ઞ ટ ઠ ડ ઢ ણ ત થ દ ધ ન પ ફ બ ભ મ ય ર લ ળ વ
    શ ષ સ હ ઽ ૐ કા કિ કી કુ કૂ કૃ કૄ કૅ કે કૈ કૉ કો કૌ ક્ક ક્ખ ક્ગ ક્ઘ ક્ઙ ક્ચ ક્છ ક્જ ક્ઝ
    ક્ઞ ક્ટ ક્ઠ ક્ડ ક્ઢ ક્ણ ક્ત ક્થ ક્દ ક્ધ ક્ન ક્પ ક્ફ ક્બ ક્ભ ક્મ ક્ય ક્ર ક્લ ક્ળ ક્વ
    ક્શ ક્ષ ક્સ ક્હ
"""


def test_script():
    check_script(horof_gujarati.SCRIPT, EXAMPLES.split())


def test_it_writes_the_words_of_its_text():
    words = Path(__file__).with_name("words.txt").read_text("utf-8").split()
    assert words or not horof_gujarati.RECOGNIZER.model.exists(), "put real words in words.txt"
    check_script(horof_gujarati.SCRIPT, words)


def test_plugin():
    registry = Registry.discover()
    if "gujarati" not in registry.names("scripts"):  # not installed yet
        registry.add("horof_gujarati", horof_gujarati)
    check_plugin("horof_gujarati", registry)
