"""What people check first and prose has little of: numbers, dates, references and addresses."""

import string
import unicodedata
from collections.abc import Sequence
from random import Random

_ROMAN = "i ii iii i ii iii iv v vi vii viii ix x xi xii xiii xiv"
_MONTHS = "January Feb March April May June July Aug Sept October Nov December"
_DOMAINS = ["com", "org", "net", "gov.bd", "edu.bd", "co.in", "com.bd", "gov.in"]


class Numbers:
    """Each method gives a word or a few, which the script may still be unable to write."""

    def __init__(self, units: Sequence[str], stop: str) -> None:
        own = "".join(unit for unit in units if unit.isdecimal() and not unit.isascii())
        self.own_digits = own
        self._digits = [digits for digits in (own, own, "0123456789") if digits]
        self._currencies = [unit for unit in units if unicodedata.category(unit[0]) == "Sc"]
        # Bangla print uses the visarga for a colon.
        self.colons = [":", *(u for u in units if unicodedata.name(u[0], "").endswith("VISARGA"))]
        self.stop = stop

    def draw(self, random: Random) -> str:
        kinds = {
            self._plain: 8,
            self._list_mark: 2.5,
            self._date: 3,
            self._time: 1.5,
            self._amount: 3,
            self._reference: 2,
            self._sum: 1.2,
            self._dial_code: 0.3,
        }
        pattern = random.choices(list(kinds), list(kinds.values()))[0](random)
        digits = random.choice(self._digits)
        return "".join(random.choice(digits) if each == "9" else each for each in pattern)

    def footnote(self, word: str, random: Random) -> list[str]:
        """Mostly in the digits of the word's own script."""
        own = [digits for digits in self._digits if digits[0].isascii() == word.isascii()]
        digits = random.choice(own if own and random.random() < 0.85 else self._digits)
        return random.choices(digits, k=random.choice([1, 1, 2]))

    def _plain(self, random: Random) -> str:
        joined = random.choice("--/.,") + _figure(random) if random.random() < 0.25 else ""
        return _figure(random) + joined + random.choice(["", "", "", "", ".", "%", self.stop])

    def _list_mark(self, random: Random) -> str:
        mark = random.choice(["9", "9", "99", roman(random), random.choice("abcd")])
        forms = ["({})", "({})", "[{}]", "{})", "{}.", ".{}", "{}" + self.stop]
        return random.choice(forms).format(mark)

    def _date(self, random: Random) -> str:
        parts = (
            random.choice(["9", "99"]),
            random.choice(["9", "99"]),
            random.choice(["99", "9999"]),
        )
        if random.random() < 0.12:
            return f"{parts[0]} {random.choice(_MONTHS.split())}{random.choice(['', ','])} 9999"
        return random.choice("//-.").join(parts)

    def _time(self, random: Random) -> str:
        return random.choice(["9", "99"]) + random.choice(self.colons) + random.choice(["9", "99"])

    def _amount(self, random: Random) -> str:
        figure = random.choice(["9", "99", "999", "9,999", "99,999", "9,99,999", "99,99,999"])
        before = random.choice(["", "", "", "-", "+", *self._currencies, *self._currencies[:1] * 2])
        after = random.choice(["", ".99", ".99", ".9", "/-", "/=", "%", "°", "½", "¼", "¾"])
        return before + random.choice(["", "", "", " "]) * bool(before) + figure + after

    def _reference(self, random: Random) -> str:
        """A memo's or a telephone's number."""
        joints = random.choice([".", "..-", "-", "/", "/-", "./("])
        text = random.choice(["", "", "+", "#"]) + _figure(random)
        for _ in range(random.randint(1, 4)):
            joint = random.choice(joints)
            text += joint + _figure(random) + ")" * (joint == "(")
        return text

    def _dial_code(self, random: Random) -> str:
        return "".join(f"*{_figure(random)[:3]}" for _ in range(random.randint(1, 3))) + "#"

    def _sum(self, random: Random) -> str:
        signs = random.choice("×÷+-<>×÷"), random.choice("==<>")
        parts = [_figure(random)[:3], signs[0], _figure(random)[:2], signs[1], _figure(random)]
        return random.choice(["", " ", " "]).join(parts[: random.choice([3, 5])])


def roman(random: Random) -> str:
    numeral = random.choice(_ROMAN.split())
    return numeral.upper() if random.random() < 0.25 else numeral


def _figure(random: Random) -> str:
    return "9" * random.choice([1, 1, 2, 2, 2, 3, 4, 4, 6])


def address(words: Sequence[str], random: Random) -> str:
    """Of a mailbox, a web page or a file, made of English words."""
    names = ["".join(filter(str.isalnum, word))[:8] or "x" for word in words]
    first, second, third = (random.choice(names) for _ in range(3))
    site, number = f"{second}.{random.choice(_DOMAINS)}".lower(), random.randrange(100)
    return random.choice(
        [
            f"{first}{random.choice('_._-')}{third}@{site}".lower(),
            f"{first}_{number}@{site}".lower(),
            f"www.{site}",
            f"{random.choice(['http', 'https'])}://{random.choice(['', 'www.'])}{site}/",
            f"{site}/{first[:3]}?{third[:2]}={number}&{first[0]}={number % 7}".lower(),
            f"{random.choice('CDE')}:\\{first.title()}\\{third}_{number}",
        ]
    )


def acronym(random: Random) -> str:
    letters = "".join(random.choices(string.ascii_uppercase, k=random.randint(2, 6)))
    cut = random.randrange(1, len(letters))
    joint = random.choice(["", "", "", "", "/", "-", "&", "."])
    return letters[:cut] + joint + letters[cut:]
