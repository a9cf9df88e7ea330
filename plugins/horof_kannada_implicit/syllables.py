"""Section 4: a character is a base shape and the modifiers to its right."""

import unicodedata

from horof_scripts import Labels

MODIFIERS = "ುೂೕಂಃ"


class Syllables(Labels):
    """ಕೋ is ಕೆ + ೂ + ೕ, as Unicode's own decomposition has it."""

    name = "kannada-syllables"
    iso15924, language = "Knda", "kn-IN"

    def encode(self, text: str) -> list[str]:
        units: list[str] = []
        for character in unicodedata.normalize("NFD", self.normalise(text)):
            if units and unicodedata.category(character)[0] == "M" and character not in MODIFIERS:
                units[-1] = unicodedata.normalize("NFC", units[-1] + character)
            else:
                units.append(character)
        return units


SYLLABLES = Syllables()
