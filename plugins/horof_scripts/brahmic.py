"""Brahmic scripts: clusters of consonants with signs around them, drawn out of logical order."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property, lru_cache
from itertools import dropwhile

from horof_scripts.alphabet import LATIN, PUNCTUATION, respelt, tidy, unwritable
from horof_scripts.conventions import Conventions
from ocr_core import UsageError

ZWNJ, ZWJ = "\u200c", "\u200d"


class Role(Enum):
    """The part that a unit plays in a cluster."""

    CONSONANT = auto()
    JOINED = auto()  # virama + consonant: a later member of a conjunct
    JOINED_BEFORE = auto()  # one that is drawn before the first member
    REPH = auto()
    SIGN_BEFORE = auto()
    SIGN = auto()
    VIRAMA = auto()  # one that shows
    VOWEL = auto()
    NASAL = auto()  # candrabindu, anusvara and their like, which end a cluster
    OTHER = auto()


_NASALS = "CANDRABINDU", "ANUSVARA", "BINDI", "TIPPI", "ADDAK"
_IN_CLUSTER = {Role.CONSONANT, Role.JOINED, Role.REPH, Role.SIGN}
_MAY_FOLLOW = {
    Role.JOINED: {Role.CONSONANT, Role.JOINED},
    Role.REPH: {Role.CONSONANT, Role.JOINED},
    Role.SIGN: {Role.CONSONANT, Role.JOINED, Role.REPH},
    Role.VIRAMA: {Role.CONSONANT, Role.JOINED, Role.REPH},
    Role.NASAL: _IN_CLUSTER | {Role.VOWEL, Role.NASAL},
}


def _role_in_unicode(character: str) -> Role:
    name = unicodedata.name(character)
    if "VOWEL SIGN" in name or "LENGTH MARK" in name:
        return Role.SIGN
    is_variant = name.endswith(("BAR VIRAMA", "CIRCULAR VIRAMA"))
    if unicodedata.combining(character) == 9 and not is_variant:
        return Role.VIRAMA
    if name.endswith(_NASALS) and not character.isalpha():
        return Role.NASAL
    if re.search(r"LETTER (VOCALIC \w+|(SHORT |CANDRA )?[AEIOU]+)$", name):
        return Role.VOWEL
    if "LETTER" in name and not re.search("KHANDA|CHILLU", name):
        return Role.CONSONANT
    return Role.OTHER


@dataclass
class _Cluster:
    """A cluster being gathered from units in drawn order."""

    consonants: str = ""
    early: str = ""  # the member that was drawn first
    reph: str = ""
    signs: str = ""
    nasals: str = ""


@dataclass(frozen=True, eq=False)
class Brahmic(Conventions):
    """A Brahmic script. What each character is comes from Unicode's data."""

    name: str
    block: range
    unused: str = ""  # characters of the block that print doesn't use
    before: str = ""  # vowel signs drawn before their cluster; two-part signs split by themselves
    on_base: str = ""  # vowel signs that join the first consonant, before those written below it
    reph: str = ""  # the letter that becomes a mark after the conjunct that it begins
    conjuncts: bool = True  # whether a virama joins consonants, or always shows
    dotted: str = ""  # consonants that also come with a nukta
    vowel_conjuncts: tuple[str, ...] = ()  # vowel + virama + consonant spellings in use
    respellings: Mapping[str, str] = field(default_factory=dict)  # pattern: its standard form
    borrowed: str = "।॥" + LATIN + PUNCTUATION
    unjoined: str = ""  # consonants that only ever begin a conjunct
    joined_before: str = ""  # consonants that are drawn before the one that they are joined to
    with_virama: str = ""  # vowel signs that a virama may follow
    suffixes: tuple[str, ...] = ()  # signs that stand without a letter, after a number

    def __post_init__(self) -> None:
        if Role.VIRAMA not in self._characters.values():
            raise UsageError(f"the block of {self.name} has no virama; is it an Alphabet?")
        super().__post_init__()

    @cached_property
    def _characters(self) -> dict[str, Role]:
        assigned = (c for c in map(chr, self.block) if unicodedata.name(c, ""))
        return {c: _role_in_unicode(c) for c in assigned if c not in self.unused}

    @cached_property
    def virama(self) -> str:
        return next(c for c, role in self._characters.items() if role is Role.VIRAMA)

    @cached_property
    def _nukta(self) -> str:
        return next((c for c in self._characters if unicodedata.combining(c) == 7), "")

    @cached_property
    def _dotted(self) -> str:
        """Those whose dot stays apart in NFC."""
        return "".join(c for c in self.dotted if unicodedata.is_normalized("NFC", c + self._nukta))

    @cached_property
    def _candras(self) -> str:
        """Signs for English vowels, which Marathi also sets on a vowel letter."""
        return "".join(c for c in self._characters if "SIGN CANDRA " in unicodedata.name(c))

    @cached_property
    def _semivowels(self) -> str:
        """They end a conjunct, also after a consonant that is drawn before it."""
        return "".join(c for c in self._characters if re.search(" [YV]A$", unicodedata.name(c)))

    @cached_property
    def _chillus(self) -> dict[str, str]:
        """Letters that used to be typed as a consonant, a virama and a joiner."""
        names = {c: unicodedata.name(c).replace("CHILLU RR", "CHILLU R") for c in self._characters}
        return {
            unicodedata.lookup(name.replace("CHILLU ", "") + "A") + self.virama + ZWJ: letter
            for letter, name in names.items()
            if "CHILLU" in name
        }

    @cached_property
    def roles(self) -> dict[str, Role]:
        """Every unit and its role."""
        roles = {" ": Role.OTHER}
        for character, role in self._characters.items():
            # A letter stays whole if NFC leaves it so, as it does ऱ and not ड़.
            is_whole = character.isalpha() and unicodedata.is_normalized("NFC", character)
            splits = not is_whole and unicodedata.decomposition(character)
            if not splits and character != self._nukta:
                roles[character] = Role.SIGN_BEFORE if character in self.before else role
        roles |= {letter + self._nukta: Role.CONSONANT for letter in self._dotted}
        if self.conjuncts:
            consonants = [unit for unit, role in roles.items() if role is Role.CONSONANT]
            roles |= {self.virama + c: Role.JOINED for c in consonants if c not in self.unjoined}
            roles |= {self.virama + c: Role.JOINED_BEFORE for c in self.joined_before}
        if self.reph:
            roles[self.reph + self.virama] = Role.REPH
        return roles | dict.fromkeys([*self.suffixes, *self.borrowed], Role.OTHER)

    @cached_property
    def units(self) -> tuple[str, ...]:
        return tuple(self.roles)

    @cached_property
    def _cluster_pattern(self) -> re.Pattern[str]:
        def one_of(wanted: Role) -> str:
            found = "".join(c for c, role in self._characters.items() if role is wanted)
            return f"[{found}]" if found else "(?:(?!))"

        dotted = f"[{self._dotted}]{self._nukta}|" if self._dotted else ""
        consonant = f"(?:{dotted}{one_of(Role.CONSONANT)})"
        hosts = "".join(f"|{text[0]}(?={text[1:]})" for text in self.vowel_conjuncts)
        reph = f"{self.reph}{self.virama}(?={consonant})" if self.reph else "(?!)"
        joins = f"(?![{self.unjoined}])" if self.unjoined else ""
        joined = f"(?:{ZWJ}?{self.virama}{joins}{consonant})*" if self.conjuncts else ""
        candra = f"[{self._candras}]" if self._candras else "(?!)"
        killed = f"[{self.with_virama}]{self.virama}|" if self.with_virama else ""
        lone = "|".join([*self.suffixes, "(?s:.)"])
        return re.compile(
            f"(?:(?P<reph>{reph})?(?P<base>{consonant}{hosts})(?P<joined>{joined})"
            f"(?:(?P<sign>{killed}{one_of(Role.SIGN)})|(?P<virama>{self.virama}){ZWNJ}?)?"
            f"|(?P<vowel>{one_of(Role.VOWEL)})(?P<candra>{candra})?)"
            f"(?P<nasals>{one_of(Role.NASAL)}{{0,2}})|{lone}"
        )

    def normalise(self, text: str) -> str:
        text = respelt(tidy(text), self.respellings)
        if ZWJ in text or ZWNJ in text:
            text = respelt(text, self._chillus)
            # Only two joiners change what is drawn: one keeps a virama showing, one stops a reph.
            stops_reph = f"(?<={self.reph})[{ZWJ}{ZWNJ}]+(?={self.virama})" if self.reph else "(?!)"
            consonants = "".join(c for c, r in self._characters.items() if r is Role.CONSONANT)
            shows = f"(?<={self.virama}){ZWNJ}(?=[{consonants}])" if self.conjuncts else "(?!)"
            text = re.sub(
                f"({stops_reph})|({shows})|[{ZWJ}{ZWNJ}]",
                lambda found: ZWJ if found[1] else found[2] or "",
                text,
            )
        return tidy(text)

    def clusters(self, text: str) -> list[str]:
        """Normalised text cut into the pieces that are drawn as one."""
        return [found[0] for found in self._cluster_pattern.finditer(text)]

    def encode(self, text: str) -> list[str]:
        clusters = self._cluster_pattern.finditer(self.normalise(text))
        return [unit for cluster in clusters for unit in self._drawn(cluster)]

    def _drawn(self, cluster: re.Match[str]) -> Iterator[str]:
        if cluster["nasals"] is None:
            if self.roles.get(cluster[0]) is not Role.OTHER:
                raise unwritable(self.name, cluster[0])
            yield cluster[0]
            return
        signs = unicodedata.normalize("NFD", cluster["sign"] or cluster["candra"] or "")
        joined = (cluster["joined"] or "").replace(ZWJ, "").split(self.virama)[1:]
        yield from (sign for sign in signs if sign in self.before)
        if (at := self._place_of_early(joined)) and joined[at - 1] in self.joined_before:
            yield self.virama + joined.pop(at - 1)
        if misplaced := set(joined).intersection(self.joined_before):
            raise unwritable(self.name, min(misplaced))
        yield cluster["base"] or cluster["vowel"]
        yield from (sign for sign in signs if sign in self.on_base)
        yield from (self.virama + consonant for consonant in joined)
        last = [sign for sign in signs if sign not in self.before + self.on_base]
        reph = [cluster["reph"]] if cluster["reph"] else []
        yield from last + reph if self.on_base else reph + last
        yield from (cluster["virama"] or "") + cluster["nasals"]

    def _place_of_early(self, joined: Sequence[str]) -> int:
        """Among a conjunct's later members, that after the one which is drawn first."""
        return len(list(dropwhile(self._semivowels.__contains__, reversed(joined))))

    def decode(self, units: Sequence[str]) -> str:
        """Logical order. A mark that has nothing to attach to is dropped."""
        return _decoded(self, tuple(units))

    def _in_logical_order(self, units: Sequence[str]) -> str:
        clusters: list[_Cluster] = []
        waiting = _Cluster()
        for unit in units:
            role = self.roles[unit]
            if role is Role.SIGN_BEFORE:
                waiting.signs = unit
            elif role is Role.JOINED_BEFORE:
                waiting.early = unit[1:]
            elif role in (Role.CONSONANT, Role.VOWEL, Role.OTHER):
                if role is Role.CONSONANT and self.conjuncts and clusters:
                    last = clusters[-1]
                    last.signs += ZWNJ * (last.signs == self.virama and not last.nasals)
                clusters.append(waiting if role is Role.CONSONANT else _Cluster())
                clusters[-1].consonants, waiting = unit, _Cluster()
            elif clusters:
                self._attach(clusters[-1], unit, role)
        text = "".join(c.reph + self._conjunct(c) + c.signs + c.nasals for c in clusters)
        return unicodedata.normalize("NFC", text)

    def _conjunct(self, cluster: _Cluster) -> str:
        if not cluster.early:
            return cluster.consonants
        base, *joined = cluster.consonants.split(self.virama)
        joined.insert(self._place_of_early(joined), cluster.early)
        return self.virama.join([base, *joined])

    def _attach(self, cluster: _Cluster, unit: str, role: Role) -> None:
        base = self.roles[cluster.consonants[0]]
        if role is Role.NASAL:
            if base is not Role.OTHER and len(cluster.nasals) < 2 and unit not in cluster.nasals:
                cluster.nasals += unit
        elif base is not Role.CONSONANT and len(cluster.consonants) == 1:
            if cluster.consonants + unit in self.vowel_conjuncts:
                cluster.consonants += unit
            elif base is Role.VOWEL and unit in self._candras:
                cluster.signs = unit
        elif role is Role.JOINED:
            cluster.consonants += ZWJ * (cluster.consonants == self.reph) + unit
        elif role is Role.REPH:
            cluster.reph = unit if base is Role.CONSONANT else ""
        elif (sign := unicodedata.normalize("NFC", cluster.signs + unit)) in self._characters or (
            role is Role.VIRAMA and cluster.signs in self.with_virama
        ):
            cluster.signs = sign

    @cached_property
    def _sign_parts(self) -> list[str]:
        signs = (c for c, role in self._characters.items() if role is Role.SIGN)
        return [unicodedata.normalize("NFD", sign) for sign in signs]

    def may_follow(self, previous: str, unit: str) -> bool:
        before, role = self.roles[previous], self.roles[unit]
        if before in (Role.SIGN_BEFORE, Role.JOINED_BEFORE):
            return role is Role.CONSONANT or (role is Role.JOINED_BEFORE and role != before)
        if role is Role.VIRAMA and previous in self.with_virama:
            return True
        if self.on_base and before is Role.SIGN and role in (Role.JOINED, Role.REPH):
            return role is Role.REPH or previous in self.on_base
        if before is role is Role.SIGN:
            return any(previous + unit in parts for parts in self._sign_parts)
        if before is Role.VOWEL and unit in self._candras:
            return True
        if before is Role.VOWEL and role is Role.JOINED:
            return previous + unit in self.vowel_conjuncts
        return role not in _MAY_FOLLOW or before in _MAY_FOLLOW[role]


_decoded = lru_cache(maxsize=8192)(Brahmic._in_logical_order)  # a book repeats its words
