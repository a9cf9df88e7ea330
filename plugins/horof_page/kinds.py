"""What the layout model's networks tell, in the order of their outputs."""

from enum import IntEnum, auto


class _FromZero(IntEnum):
    @staticmethod
    def _generate_next_value_(name: str, start: int, count: int, last_values: list[int]) -> int:
        return count


class Map(_FromZero):
    """The line network's values for each cell of CELL × CELL px."""

    RIDGE_UPPER = auto()  # logit of a Gaussian about a line's centre, for the cell's upper half
    RIDGE_LOWER = auto()
    RULE_ACROSS = auto()  # the same about a rule
    RULE_DOWN = auto()
    PICTURE = auto()  # logit
    FINE_PRINT = auto()  # logit of text too small to follow at this scale
    SIDEWAYS = auto()  # logit of text that runs up or down
    LIGHT_ON_DARK = auto()  # logit
    SPREAD = auto()  # log of the spread over NOMINAL_SPREAD
    BASELINE = auto()  # spreads from the centre down to the baseline
    WEIGHT = auto()  # log of the ink for each unit of length and of spread


CELL = 4  # px
NOMINAL_SPREAD = 3.0  # px


class Trait(_FromZero):
    """The looks network's values for each LOOK_FRAME px of a strip."""

    WEIGHT = auto()  # log of the strokes' width over the face's spread
    SIZE = auto()  # log of the face's spread over that which the strip was cut for
    ITALIC = auto()  # logits
    UNDERLINE = auto()
    STRIKE = auto()


LOOK_FRAME = 8


class Kind(_FromZero):
    """What the grouping network takes a piece of a line for."""

    PARAGRAPH = auto()
    HEADING = auto()
    LIST_ITEM = auto()
    CELL = auto()
    CAPTION = auto()
    FOOTNOTE = auto()
    RUNNING_HEAD = auto()
    RUNNING_FOOT = auto()
    PAGE_NUMBER = auto()
    PICTURE = auto()
    QUOTE = auto()  # a pull quote
    INITIAL = auto()  # a drop cap
    FACING = auto()  # on a facing page that the picture's edge cuts off


ASIDES = (Kind.PICTURE, Kind.CAPTION, Kind.QUOTE)  # a story's text flows past them
FURNITURE = (Kind.RUNNING_HEAD, Kind.RUNNING_FOOT, Kind.PAGE_NUMBER)


class Bond(_FromZero):
    """What two neighbouring pieces may share. Each lies within the next."""

    LINE = auto()
    BLOCK = auto()  # or cell
    COLUMN = auto()  # or table


class Link(_FromZero):
    """How a column may relate to a neighbouring one."""

    STORY = auto()  # they are of one story, or of one page of a book
    SEQUEL = auto()  # its text goes on there
