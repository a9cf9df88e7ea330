import io

import docx
import pytest

from horof_structure import PageStart, Structure
from lost_words import W
from ocr_core import Role
from typeset import block, body, document, lines, prose, texts, written

BODIES = [body(7 * i).text.replace("\n", " ") for i in range(12)]


def headed(heads, role=Role.RUNNING_HEAD, **looks):
    return [[block(head, 80, role, **looks), body(7 * i)] for i, head in enumerate(heads)]


def numbered(pages, numbers, role=Role.PAGE_NUMBER):
    return [[*p, block(n, 1300, role, left=490)] for p, n in zip(pages, numbers, strict=True)]


@pytest.mark.parametrize("roles", [(Role.RUNNING_HEAD, Role.PAGE_NUMBER), (Role.PARAGRAPH,) * 2])
def test_what_repeats_or_counts_at_the_edge_leaves_the_body(roles):
    pages = numbered(headed(["নদীর কথা"] * 4, roles[0]), ["১৯", "২০", "২১", "২২"], roles[1])
    pages[2][0] = block("নদীর কখা", 80, roles[0], confidence=0.6)  # misread
    assert texts(*pages) == BODIES[:4]
    starts = [part for part in Structure(document(*pages)) if isinstance(part, PageStart)]
    assert [start.label for start in starts] == ["১৯", "২০", "২১", "২২"]


@pytest.mark.parametrize(
    "heads",
    [
        ["প্রথম কথা", "আকাশের রং নীল", "বিদ্যালয়ে একদিন"],
        ["স্মারক নং ৪১৭", "স্মারক নং ৯৩২", "স্মারক নং ১৫৮"],
        ["রসিদ নং ৫০১", "রসিদ নং ৫০২", "রসিদ নং ৫০৩"],
        ["অনুশীলনী ১", "অনুশীলনী ২", "অনুশীলনী ৩"],
        ["পরিশিষ্ট ক", "পরিশিষ্ট খ", "পরিশিষ্ট গ"],
        ["Chapter II", "Chapter III", "Chapter IV"],
        ["জনাব রহিম উদ্দিন আহমেদ", "জনাব করিম উদ্দিন আহমেদ", "জনাব জসিম উদ্দিন আহমেদ"],
        ["৫৮০", "৭৮০", "৫৮০"],
    ],
)
def test_a_line_that_differs_from_page_to_page_stays(heads):
    assert texts(*headed(heads))[::2] == heads


def test_a_title_with_the_words_of_the_running_head_stays():
    pages = headed(["নদীর কথা"] * 4)
    pages[0][0] = block("নদীর কথা", 80, Role.HEADING, size=40)
    assert texts(*pages).count("নদীর কথা") == 1


def test_a_head_that_stays_does_not_cut_a_sentence():
    first, rest = prose(lines(4), 1100, full=True), prose(f"{lines(3, 50)}\nশেষ।", 200, indent=0)
    found = texts([first], [block("নদীর কথা", 80, Role.RUNNING_HEAD), rest])
    assert found == [f"{first.text} {rest.text}".replace("\n", " "), "নদীর কথা"]


def test_footnotes_that_begin_alike_stay():
    pages = [[body(7 * i), block("১ পূর্বোক্ত গ্রন্থ।", 1300, Role.FOOTNOTE)] for i in range(3)]
    assert texts(*pages)[1::2] == ["১ পূর্বোক্ত গ্রন্থ।"] * 3


@pytest.mark.parametrize("form", ["পৃষ্ঠা {}", "Page {} of 9", "নদীর কথা • {}"])
def test_a_number_that_is_marked_as_the_pages_leaves(form):
    assert texts(*headed([form.format(n) for n in (4, 5, 6)])) == BODIES[:3]


def test_in_a_book_a_head_may_end_in_the_pages_number():
    pages = [
        [block(f"নদীর কথা {n}", 80, Role.RUNNING_HEAD), prose(lines(5, n), 200, full=True)]
        for n in (4, 5, 6)
    ]
    assert not any("নদীর কথা" in text for text in texts(*pages))


def test_of_two_numbers_that_count_only_the_pages_own_leaves():
    pages = numbered(headed(["১", "২", "৩"], Role.PARAGRAPH), ["৪১", "৪২", "৪৩"])
    assert texts(*pages)[::2] == ["১", "২", "৩"]


def test_a_misread_number_between_two_that_count_leaves():
    pages = numbered([[body(7 * i)] for i in range(5)], ["৪০", "৪১", "8২", "৪৩", "৪৪"])
    assert texts(*pages) == BODIES[:5]


def test_word_has_each_chapters_heads_and_a_field_for_the_number():
    heads = [head for chapter in ("নদী", "আকাশ") for _ in range(3) for head in (chapter, "বইয়ের নাম")]
    pages = numbered(headed(heads), map(str, range(11, 23)))
    file = docx.Document(io.BytesIO(written(document(*pages), "docx")))
    assert [p.text for p in file.paragraphs] == BODIES
    assert [
        (each.header.paragraphs[0].text, each.even_page_header.paragraphs[0].text)
        for each in file.sections
    ] == [("নদী", "বইয়ের নাম"), ("আকাশ", "বইয়ের নাম")]
    first = file.sections[0]
    assert first.footer._element.find(f".//{W}fldSimple").get(f"{W}instr") == "PAGE"
    assert first._sectPr.find(f"{W}pgNumType").get(f"{W}start") == "11"


def test_a_letters_head_ends_with_the_letter():
    pages = headed(["স্মারক নং ৪১৭", "স্মারক নং ৪১৭", "স্মারক নং ৯৩২"])
    file = docx.Document(io.BytesIO(written(document(*pages), "docx")))
    assert [each.header.paragraphs[0].text for each in file.sections] == ["স্মারক নং ৪১৭", ""]
    assert file.paragraphs[-2].text == "স্মারক নং ৯৩২"
