"""How Linotype set Bangla: signs beside their letters, and conjuncts built from reduced forms."""

from random import Random

from horof_bangla.script import BANGLA
from horof_print.synthesis import Sort
from ocr_core import UnwritableText

HASANTA = "্"
BELOW = "ুূৃ"
PHALAS = ("্র", "্য")
CAST_WHOLE = ("ক্ষ", "জ্ঞ", "ত্ত", "ক্ত", "ঞ্চ", "ঞ্জ", "ট্ট", "ত্থ", "ত্ম")


def cast(word: str, random: Random) -> list[Sort]:
    """The sorts for a word, in drawn order."""
    try:
        return [sort for cluster in BANGLA.clusters(word) for sort in _cast(cluster, random)]
    except UnwritableText:
        return [Sort(word)]


def _cast(cluster: str, random: Random) -> list[Sort]:
    units = BANGLA.encode(cluster)
    # A sign that is shaped alone forms no ligature, as গু and রু otherwise do.
    signs = [Sort(unit) for unit in units if unit in BELOW]
    nasals = [Sort(unit) for unit in units if signs and unit in "ঁং"]
    body = [unit for unit in units if Sort(unit) not in signs + nasals]
    joined = [i for i, unit in enumerate(body) if len(unit) > 1 and unit[0] == HASANTA]
    if cluster.startswith(("ক্ষ্ণ", "ক্ষ্ম")) and random.random() < 0.75:
        small = Sort(cluster[4], random.uniform(0.5, 0.66), raised=-0.08)
        before, after = body[: joined[0] - 1], body[joined[1] + 1 :]
        return [*map(Sort, before), Sort("ক্ষ"), small, *map(Sort, after), *signs, *nasals]
    if not joined or body[joined[0]] in PHALAS or cluster.startswith(CAST_WHOLE):
        return [Sort(BANGLA.decode(body)), *signs, *nasals]
    if random.random() < 0.25:
        return [Sort(BANGLA.decode(body)), *signs, *nasals]
    at = joined[0]
    before, first, second, rest = body[: at - 1], body[at - 1], body[at][1:], body[at + 1 :]
    scale = random.uniform(0.6, 0.78)
    if second in "বমনণ" and not rest and first not in "মসশ":
        letters = [Sort(first), Sort(second, scale * 0.85, raised=-0.08)]
    else:
        last = BANGLA.decode([second, *(unit for unit in rest if unit != "ৗ")])
        letters = [Sort(first, scale, raised=0.6 * (1 - scale)), Sort(last)]
        letters += [Sort("ৗ")] * ("ৗ" in rest)
    return [*map(Sort, before), *letters, *signs, *nasals]
