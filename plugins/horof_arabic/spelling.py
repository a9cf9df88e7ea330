"""The ways in which books print what the training text has in one way."""

from random import Random

import regex

from horof_arabic.script import DIGITS, MARKS

FATHA, DAMMA, KASRA, SHADDA, SUKUN = "\u064e\u064f\u0650\u0651\u0652"
SMALL_ALEF, LOW_ALEF, TURNED_DAMMA, MADDA = "\u0670\u0656\u0657\u0653"

_END = r"(?![\w\u064b-\u0670])"
_SOUTH_ASIAN = {
    f"(?<={KASRA}ي|{DAMMA}و|{KASRA}{SHADDA}ي|{DAMMA}{SHADDA}و)(?![{MARKS}])": SUKUN,
    f"(?<=ن)(?![{MARKS}اى])": SUKUN,
    f"[أإ](?=[{FATHA}{DAMMA}{KASRA}])": "ا",
    f"(?<=لل){FATHA}{SHADDA}(?=ه)": SHADDA + SMALL_ALEF,
    f"{FATHA}(?=ى{_END})": SMALL_ALEF,
    f"(?<={FATHA}ه){DAMMA}{_END}": TURNED_DAMMA,
    f"(?<={KASRA}ه){KASRA}{_END}": LOW_ALEF,
    f"(?<={FATHA})ا(?=[ءئ]| ا[{FATHA}{KASRA}])": "آ",
    f"(?<=[يو]{SUKUN})(?= ا[{FATHA}{KASRA}])": MADDA,
}
_BLESSING = regex.compile("".join(f"{letter}[{MARKS}]*" for letter in "صلى الله عليه وسلم"))


def respelt(text: str, random: Random) -> str:
    kind = random.random()
    if kind < 0.4:
        for pattern, marks in _SOUTH_ASIAN.items():
            text = regex.sub(pattern, marks, text)
        text = regex.sub(
            f"{FATHA}ا", lambda found: random.choice([found[0]] * 4 + [SMALL_ALEF]), text
        )
    elif kind < 0.8:  # only the marks that a reader needs
        share = random.uniform(0.05, 0.5)
        text = regex.sub(f"[{MARKS}]", lambda found: found[0] * (random.random() < share), text)
        text = regex.sub(f"ى{_END}", "ى" + SMALL_ALEF * (random.random() < 0.2), text)
    if random.random() < 0.5:
        text = text.replace("\u064bا", "ا\u064b")
    if random.random() < 0.1:  # as in Egypt
        text = regex.sub(f"ي{_END}", "ى", text)
    text = regex.sub(r"\d+\|\d+\|", "", text)  # a verse's place, in a file of the Quran
    words = _BLESSING.sub("ﷺ", text).split()
    return " ".join(_with_stop(word, random) if random.random() < 0.14 else word for word in words)


def _with_stop(word: str, random: Random) -> str:
    number = "".join(random.choices(DIGITS, k=random.randint(1, 3)))
    forms = ["{}،"] * 6 + [
        "{} ،",
        "{}:",
        "{}؛",
        "{}؟",
        "«{}",
        "{}»",
        "﴿{}",
        "{}﴾",
        "{} ﷺ",
        "({}",
        "{})",
    ]
    forms += ["{} ﴿{}﴾", "{} \u06dd{}", "{} ({})"]
    return random.choice(forms).format(word, number)
