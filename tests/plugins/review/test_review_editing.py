"""Changes to lines, blocks and tables, on pages that are made up."""

import io
from collections import Counter
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from horof_review.comparing import level_rows
from horof_review.corrections import (
    as_formula,
    corrected,
    corrected_line,
    marks_of,
    text_of,
    with_text,
)
from horof_review.drafts import Draft
from horof_review.editing.actions import ACTIONS, rearranged, spots
from horof_review.editing.blocks import Spot
from horof_review.editing.finding import misreadings
from horof_review.editing.placing import with_line
from horof_review.editing.rereading import upright_picture, with_reading
from horof_review.records import record, store
from ocr_core import Block, Box, Cell, Document, Page, Role, UsageError, Word, write
from ocr_core.document.page import line_of

LOSING = {"delete-line", "delete-block", "delete-row", "delete-column", "picture"}


def line(text, top, left=0):
    """A word in capitals is doubtful."""
    boxes = (Box(x, top, x + 40, top + 20).corners for x in range(left, 1000, 50))
    return line_of([Word(w, next(boxes), 0.5 if w.isupper() else 1) for w in text.split()])


def cell(text, row, column):
    left, top = 200 * column, 200 + 40 * row
    lines = (line(text, top + 10, left + 10),) if text else ()
    outline = Box(left, top, left + 200, top + 40).corners
    return Block(lines, Role.CELL, cell=Cell(1, row, column), outline=outline)


def page_of(*blocks):
    return Page((), 600, 800).with_blocks(blocks)


DRAFT = Draft(
    page_of(
        Block((line("one TWO three", 20), line("four FIVE", 50))),
        Block((line("six seven", 120),)),
        *(cell(text, *divmod(i, 2)) for i, text in enumerate(["a b", "c", "", "d"])),
        Block((), Role.PICTURE, outline=Box(0, 300, 200, 400).corners),
        Block((line("eight nine", 450),)),
    )
).corrected(1, "fourth FIVE", [1])


def after(*steps):
    draft = DRAFT
    for action, *at in steps:
        draft = rearranged(draft, action, Spot(*at))
    return corrected(draft.page)


def written(page, name):
    write(Document((page,)), stream := io.BytesIO(), name, original=np.zeros((800, 600), np.uint8))
    return stream.getvalue()


@pytest.mark.parametrize(
    ("steps", "start"),
    [
        ([("split-line", 0, 1, 1)], "one TWO three\nfourth\nFIVE\n\nsix"),
        ([("join-lines", 0, 1)], "one TWO three\nfourth FIVE six seven\n\na b"),
        ([("line-up", 0, 1)], "fourth FIVE\none TWO three\n\nsix"),
        ([("line-down", 0, 1)], "one TWO three\n\nfourth FIVE\nsix"),
        ([("delete-line", 0, 0)], "fourth FIVE\n\nsix"),
        ([("split-block", 0, 1)], "one TWO three\n\nfourth FIVE\n\nsix"),
        ([("join-blocks", 1)], "one TWO three\nfourth FIVE\nsix"),
        ([("block-up", 3), ("block-up", 1)], "a b\tc\n\td\n\none"),
        ([("delete-block", 0), ("to-text", 1)], "six seven\n\na b\nc\n\nd\n\neight"),
    ],
)
def test_lines_and_blocks(steps, start):
    assert after(*steps).text.startswith(start)


@pytest.mark.parametrize(
    ("steps", "rows"),
    [
        ([("row-after", 2)], [["a b", "c"], ["", ""], ["", "d"]]),
        ([("column-before", 3)], [["a b", "", "c"], ["", "", "d"]]),
        ([("delete-row", 3)], [["", "d"]]),
        ([("delete-column", 2)], [["c"], ["d"]]),
        ([("merge-right", 2)], [["a b\nc"], ["", "d"]]),
        ([("merge-down", 3), ("unmerge", 3)], [["a b", "c\nd"], ["", ""]]),
        ([("merge-right", 2), ("column-after", 3)], [["a b\nc"], ["", "", "d"]]),
        ([("block-down", 1), ("to-table", 5)], [["a b", "c"], ["", "d"], ["six seven", ""]]),
    ],
)
def test_a_table(steps, rows):
    [table] = after(*steps).tables
    assert [[block.text for _, block in row] for row in table.rows] == rows


def words_of(draft):
    return Counter(
        (word.text, word.polygon, word.confidence) for word in corrected(draft.page).words
    )


@settings(max_examples=80)
@given(
    st.lists(
        st.tuples(st.sampled_from(sorted(ACTIONS)), st.integers(0, 20)), min_size=8, max_size=14
    )
)
def test_no_change_moves_a_word_or_leaves_a_hole_in_a_grid(tmp_path_factory, steps):
    draft = DRAFT
    for action, choice in steps:
        before, places = words_of(draft), list(spots(draft.page)) or [Spot(0)]
        with suppress(UsageError):
            draft = rearranged(draft, action, places[choice % len(places)]._replace(word=1))
        assert words_of(draft) <= before if action in LOSING else words_of(draft) == before
        for number, table in enumerate(draft.page.tables, 1):
            covered = np.zeros(table.shape, int)
            for own, row, column, rows, columns in (block.cell for block in table.cells):
                covered[row : row + rows, column : column + columns] += own == number
            assert (covered == 1).all()
    store(path := tmp_path_factory.getbasetemp() / "draft.json", **draft.table(with_page=True))
    with record(path) as table:
        assert Draft.of(table) == draft
    html = written(corrected(draft.page), "html").decode()
    body = (b for b in corrected(draft.page).blocks if not b.role.startswith(("running", "page")))
    assert all(word in html for block in body for word in block.text.split())


@pytest.mark.parametrize(
    ("role", "shown"),
    [
        ("heading-3", "\n### six seven\n"),
        ("running-head", "FIVE\n\n|"),
        ("paragraph", "\n\nsix seven"),
    ],
)
def test_a_writer_keeps_to_the_role_that_a_person_chose(role, shown):
    assert shown in written(after((role, 1)), "md").decode()


def test_a_mark_stays_until_its_own_word_is_changed():
    read = line("ONE two THREE", 0)
    assert marks_of(with_text(read, "ONE 2 extra THREE", marks_of(read))) == (0, 2)
    assert marks_of(with_text(read, "1 two THREE", marks_of(read))) == (2,)
    assert marks_of(with_text(read, read.text)) == ()


def test_corrected_words_keep_their_places_and_their_raised_numbers():
    read = line("a bbcc d1", 0)
    read = replace(read, words=(*read.words[:2], replace(read.words[2], raised=(1,))))
    words = corrected_line(read, "a bb cc d1").words
    assert [(w.text, w.box.left, w.box.right, w.raised) for w in words] == [
        ("a", 0, 40, ()),
        ("bb", 50, 70, ()),
        ("cc", 70, 90, ()),
        ("d1", 100, 140, (1,)),
    ]


def test_a_misreading_is_without_the_punctuation_round_it():
    mended = with_text(line("“বাডি, আর ন দী।", 0), "“বাড়ি, আর নদী।")
    assert list(misreadings(mended)) == [("বাডি", "বাড়ি"), ("ন দী", "নদী")]


@pytest.mark.parametrize(
    ("new", "around"),
    [
        (line("X", 80), "FIVE\nX\n\nsix"),
        (line("X", 120, 110), "seven\nX\n\na b"),
        (line("X", 250, 20), "c\nX\td"),
        (line("X", 600), "nine\n\nX"),
        (line("X", 20, 50), "one X three\nfourth"),
    ],
)
def test_a_new_line_goes_where_it_lies(new, around):
    assert around in corrected(with_line(DRAFT.page, new)).text


@pytest.mark.parametrize("turns", range(4))
def test_a_turned_picture_knows_its_place(turns):
    pixels = np.arange(80, dtype=np.uint8).reshape(8, 10)
    picture = upright_picture(pixels, Box(1, 2, 7, 6), turns)
    rows, columns = np.indices(picture.pixels.shape).reshape(2, -1)
    x, y = picture.locate(np.column_stack([columns, rows]) + 0.5).astype(int).T
    assert (pixels[y, x] == picture.pixels.ravel()).all() and picture.input_size == (7, 6)


READING = page_of(Block((line("1 2 3", 22), line("4 5 more", 52), line("6 7", 121))))


def test_a_new_reading_gives_way_to_corrections():
    texts = map(text_of, with_reading(DRAFT, READING).lines)
    assert list(texts) == ["1 2 3", "fourth FIVE", "more", "6 7"]


def test_a_new_reading_keeps_a_mended_layout_and_shows_what_lies_outside_it():
    mended = rearranged(rearranged(DRAFT, "delete-line", Spot(0)), "block-up", Spot(1))
    page = with_reading(mended, READING).page
    assert corrected(page).text.startswith("6 7\n\nfourth FIVE\n\na b\tc")
    assert [Box.around(polygon)[:2] for polygon in page.unread] == [(0, 22), (100, 52)]


def test_compared_rows_are_level():
    own = page_of(Block((line("a b", 0), line("c d", 40))))
    other = page_of(Block((line("a", 0), line("x", 0, 50), line("y", 20, 300), line("c d", 40))))
    assert [row["sides"] for row in level_rows(own, other)] == [
        ([("a", False), ("b", True)], [("a", False), ("x", True)]),
        ([], [("y", True)]),
        ([("c", False), ("d", False)], [("c", False), ("d", False)]),
    ]


@given(st.data(), st.text("xg2১+", min_size=2, max_size=6))
def test_a_formula_comes_back_from_its_plain_text(data, text):
    shifts = [0, *(data.draw(st.sampled_from([0, 1, -1])) for _ in text[1:])]
    raised, lowered = (tuple(i for i, s in enumerate(shifts) if s == way) for way in (1, -1))
    word = Word(text, (), 1.0, raised=raised, lowered=lowered)
    assert as_formula(Word(word.linear, (), 1.0), stacked=False).linear == word.linear


@pytest.mark.parametrize(
    ("typed", "text", "fraction"),
    [
        ("(a+b)/2", "(a+b)/2", (0, 5, 7)),
        ("√(1/x²)", "√(1/x2)", (2, 3, 6)),
        ("x^(1/2)", "x1/2", None),
        ("1/2/3", "1/2/3", None),
    ],
)
def test_a_typed_fraction_is_stacked_at_its_one_bar(typed, text, fraction):
    word = as_formula(Word(typed, (), 1.0), stacked=True)
    assert (word.text, word.fraction) == (text, fraction)


def test_only_a_word_that_was_a_formula_is_read_as_one():
    plain, power = line("a 102", 0).words
    both = line_of([plain, replace(power, raised=(2,))])
    typed, raised = corrected_line(both, "my_file 10^3").words
    assert (typed.text, typed.lowered, raised.text, raised.raised) == ("my_file", (), "103", (2,))
