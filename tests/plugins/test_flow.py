from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from horof_writers.flow import Flow, Note, PageStart, Passage
from horof_writers.flow.parts import plain
from ocr_core import Role
from support import truth
from typeset import block, document, prose, written

WORDS = [word for word in truth("river.jpg").split() if word[-1] not in "।,?!’”"]


def lines(count, start=0):
    """Of nine words each, with no stops."""
    rows = (range(start + 9 * row, start + 9 * row + 9) for row in range(count))
    return "\n".join(" ".join(WORDS[i % len(WORDS)] for i in row) for row in rows)


def body(start):
    return prose(f"{lines(6, start)}\nএখানে শেষ।", 200)


def passages(*pages):
    return [part for part in Flow(document(*pages)) if isinstance(part, Passage)]


def texts(*pages):
    return [plain(passage.inlines) for passage in passages(*pages)]


@pytest.mark.parametrize("roles", [(Role.RUNNING_HEAD, Role.PAGE_NUMBER), (Role.PARAGRAPH,) * 2])
def test_what_repeats_or_counts_at_the_edge_leaves_the_body(roles, caplog):
    heads = ["নদীর কথা", "নদীর কথা", "নদীর কখা", "নদীর কথা"]  # one is misread
    pages = [
        [block(head, 80, roles[0], left=450), body(7 * i), block(number, 1300, roles[1], left=490)]
        for i, (head, number) in enumerate(zip(heads, ["১৯", "২০", "২১", "২২"], strict=True))
    ]
    parts = list(Flow(document(*pages)))
    assert [plain(p.inlines) for p in parts if isinstance(p, Passage)] == [
        body(7 * i).text.replace("\n", " ") for i in range(4)
    ]
    assert [part.label for part in parts if isinstance(part, PageStart)] == ["১৯", "২০", "২১", "২২"]
    assert "left 8 running heads and page numbers out of the text, such as “নদীর কথা”" in caplog.text


def test_a_line_at_the_top_that_never_repeats_stays():
    tops = ["প্রথম কথা", "আকাশের রং নীল", "বিদ্যালয়ে একদিন"]
    pages = [[block(top, 80, Role.RUNNING_HEAD), body(7 * i)] for i, top in enumerate(tops)]
    assert texts(*pages)[::2] == tops


def test_a_title_with_the_words_of_the_running_head_stays():
    pages = [[block("নদীর কথা", 80, Role.RUNNING_HEAD), body(7 * i)] for i in range(4)]
    pages[0][0] = block("নদীর কথা", 80, Role.HEADING, size=40)
    assert texts(*pages).count("নদীর কথা") == 1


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
    assert texts([body(0), block(text, 600)])[1] == text.replace("\n", " ")


def test_speech_after_a_dash_is_no_list():
    speech = block(f"— {lines(2)}", 600, Role.LIST_ITEM)
    assert passages([body(0), speech])[1].role == Role.PARAGRAPH


@pytest.mark.parametrize("marked", ["গ্রাম↑১", "গ্রাম(১)", "গ্রাম (১)", "গ্রাম১"])
def test_a_footnote_is_tied_to_its_mark(marked):
    text = prose(f"{lines(2)} {marked}\n{lines(2, 30)}\nশেষ।", 200)
    [passage] = passages([text, block("১ নদীর ধারে।", 1250, Role.FOOTNOTE, size=16)])
    [at] = [i for i, inline in enumerate(passage.inlines) if isinstance(inline, Note)]
    note = passage.inlines[at]
    assert (note.mark, plain(note.inlines)) == ("১", "নদীর ধারে।")
    assert plain(passage.inlines[:at]).endswith(" গ্রাম")


def test_a_footnote_whose_mark_is_missing_is_kept():
    assert texts([body(0), block("২ নদীর ধারে।", 1250, Role.FOOTNOTE)])[1] == "২ নদীর ধারে।"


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


TEXT_ROLES = [role for role in Role if role not in (Role.CELL, Role.PICTURE)]
BLOCKS = st.tuples(
    st.sampled_from(TEXT_ROLES), st.integers(1, 4), st.integers(0, 90), st.booleans()
)


@given(st.lists(st.lists(BLOCKS, max_size=5), min_size=1, max_size=3))
def test_no_letter_between_the_edges_is_ever_lost(plans):
    edges = ["প্রথম সারি", "bottom row"]
    pages = [
        [
            block(edges[0], 20),
            *(
                prose(lines(n, at), 200 + 200 * i, full=True)
                if full
                else block(lines(n, at), 200 + 200 * i, role)
                for i, (role, n, at, full) in enumerate(plan)
            ),
            block(edges[1], 1350),
        ]
        for plan in plans
    ]
    inner = "".join("".join(each.text.split()) for page in pages for each in page[1:-1])
    text = written(document(*pages), "txt:clean=true").decode()
    assert not Counter(inner) - Counter(text)
