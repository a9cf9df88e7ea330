from dataclasses import replace

import pytest

from horof_structure import PageStart, Passage, Run, Structure, plain
from ocr_core import Block, Box, Role
from typeset import block, body, document, lines, passages, prose, texts


def test_a_paragraph_goes_on_over_a_page_and_remembers_where():
    first, second = prose(lines(4), 1100, full=True), prose(f"{lines(3, 50)}\nশেষ।", 100, indent=0)
    [passage] = passages([first], [second])
    assert plain(passage.inlines).split() == f"{first.text} {second.text}".split()
    at = next(i for i, inline in enumerate(passage.inlines) if isinstance(inline, PageStart))
    assert plain(passage.inlines[at:]).split() == second.text.split()


def test_a_paragraph_goes_on_in_the_next_column():
    short = "নদীর ধারে ছোট গ্রাম\nসেখানে অনেক মানুষ থাকে\nতারা সকালে মাঠে যায়"
    left = prose(short, 200, full=True, right=480)
    assert len(texts([left, prose(f"{short}\nশেষ।", 200, indent=0, left=520)])) == 1
    assert len(texts([left, prose(f"{short}\nশেষ।", 200, left=520)])) == 2


@pytest.mark.parametrize(
    ("end", "start", "whole"),
    [
        ("বিশ্ব-", "বিদ্যালয়ের", "বিশ্ববিদ্যালয়ের"),
        ("সর-", "কারের", "সরকারের"),
        ("বাবা-", "মায়ের", "বাবা-মায়ের"),
        ("বিদ্যা", "লয়ের", "বিদ্যালয়ের"),
        ("আমার", "বাড়ি", "আমার বাড়ি"),
        ("কোন", "দিন", "কোন দিন"),
    ],
)
def test_a_broken_word_is_mended_if_the_language_prefers_that(end, start, whole):
    [text] = texts([prose(f"{lines(2)} {end}\n{start} {lines(1, 30)}\nশেষ।", 200)])
    assert f" {whole} " in text


@pytest.mark.parametrize(
    "text",
    [
        "আমাদের ছোট নদী চলে বাঁকে বাঁকে,\nবৈশাখ মাসে তার হাঁটু জল থাকে।\nপার হয়ে যায় গোরু,\nদুই ধার উঁচু তার।",
        "প্রধান শিক্ষক\nগ্রামের প্রাথমিক বিদ্যালয়\nখুলনা",
    ],
    ids=["verse", "address"],
)
def test_lines_that_were_broken_on_purpose_stay_so(text):
    assert texts([body(0), block(text, 600)])[1] == text


def test_verse_of_even_lines_keeps_its_breaks():
    """No line leaves room for the next word; only their stops tell."""
    text = "নদীর ধারে গ্রাম,\nসেখানে মানুষ থাকে।\nসকালে মাঠে যায়,\nরাতের বেলা ফেরে।"
    assert texts([block(text, 600)]) == [text]


def test_ragged_prose_round_a_picture_is_no_verse():
    text = "নদীর ধারে ছোট একটি গ্রাম\nআছে। সেখানে\nমানুষ থাকে। তারা\nসকালে\nমাঠে যায়। রাতে\nফেরে।"
    picture = Block((), Role.PICTURE, outline=Box(170, 590, 900, 790).corners)
    assert texts([body(0), block(text, 600), picture])[1] == text.replace("\n", " ")


def test_speech_after_a_dash_is_no_list():
    speech = block(f"— {lines(2)}", 600, Role.LIST_ITEM)
    assert passages([body(0), speech])[1].role == Role.PARAGRAPH


def test_headings_have_the_levels_of_the_whole_book():
    sizes = [40, 28, 28, 41, 27, 29]
    names = ["নদী", "আকাশের রং", "বিদ্যালয়", "শীতের মেলা", "খেয়াঘাট", "উৎসব"]
    pages = [
        [block(name, 120, Role.HEADING, size=size), body(7 * i)]
        for i, (name, size) in enumerate(zip(names, sizes, strict=True))
    ]
    assert [p.level for p in passages(*pages) if p.level] == [1, 2, 2, 1, 2, 2]


@pytest.mark.parametrize(("text", "role"), [("তিন", "heading"), ("শেষ।", "paragraph")])
def test_a_centred_line_that_opens_prose_is_a_heading(text, role):
    line = block(text, 600, left=485)
    assert passages([body(0), line, prose(f"{lines(3)}\nশেষ।", 700)])[1].role == role


def test_a_paragraph_never_goes_on_over_a_page_that_failed():
    first, last = prose(lines(4), 1100, full=True), prose(f"{lines(3, 50)}\nশেষ।", 100, indent=0)
    book = document([first], [], [last])
    pages = book.pages[0], replace(book.pages[1], error="damaged"), book.pages[2]
    parts = list(Structure(replace(book, pages=pages)))
    assert [type(part) for part in parts] == [PageStart, Passage, PageStart, PageStart, Passage]


def test_a_note_in_the_margin_stays_out_of_the_sentence():
    first, rest = prose(lines(4), 200, full=True), prose(f"{lines(2, 50)}\nশেষ।", 320, indent=0)
    note = block("নদীর\nকথা", 300, Role.MARGIN_NOTE, left=10)
    assert texts([first, note, rest]) == [f"{first.text} {rest.text}".replace("\n", " "), "নদীর কথা"]


def with_unread(blocks, *boxes):
    book = document(blocks)
    return replace(book, pages=(replace(book.pages[0], unread=tuple(b.corners for b in boxes)),))


def test_a_gap_is_marked_where_it_is():
    """In a line, where two words make one picture; and between paragraphs."""
    line = block("তিনি বললেন", 600).lines[0]
    line = replace(line, words=(*line.words, *block("এই কথা", 600, left=500).lines[0].words))
    blocks = [body(0), replace(block("", 0), lines=(line,)), block("শেষ কথা", 900)]
    gaps = Box(260, 600, 350, 620), Box(360, 600, 490, 620), Box(100, 750, 700, 770)
    found = [
        plain(p.inlines) for p in Structure(with_unread(blocks, *gaps)) if isinstance(p, Passage)
    ]
    assert [text.split() for text in found[1:]] == [
        ["তিনি", "বললেন", "[unread]", "এই", "কথা"],
        ["[unread]"],
        ["শেষ", "কথা"],
    ]


def test_a_raised_digit_is_kept_off_the_number_after_it():
    assert plain([Run("x"), Run("৭", shift=1), Run("২"), Run("3", shift=1)]) == "x^(৭)২³"
