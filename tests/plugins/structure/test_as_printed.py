"""The Word file looks like the page, by styles, tab stops and sections."""

import io
from dataclasses import replace

import docx
import pytest
from docx.enum.section import WD_SECTION_START
from docx.enum.text import WD_ALIGN_PARAGRAPH as Align
from docx.enum.text import WD_TAB_ALIGNMENT, WD_TAB_LEADER

from lost_words import W
from ocr_core import Role, Rule
from typeset import block, body, document, lines, passages, prose, written


def word_file(book):
    return docx.Document(io.BytesIO(written(book, "docx")))


def after_prose(*blocks, rules=()):
    book = document([body(0), *blocks])
    return word_file(replace(book, pages=(replace(book.pages[0], rules=rules),))).paragraphs[1:]


def setting(paragraph, name):
    own = getattr(paragraph.paragraph_format, name)
    return getattr(paragraph.style.paragraph_format, name) if own is None else own


@pytest.mark.parametrize(("dpi", "inches"), [(125, 8), (160, 6.25)])
def test_the_paper_and_its_margins_are_those_of_the_scan(dpi, inches):
    book = document([body(0)])
    [section] = word_file(replace(book, pages=(replace(book.pages[0], dpi=dpi),))).sections
    assert section.page_width.inches == pytest.approx(inches, abs=0.01)
    assert section.page_height.inches == pytest.approx(1.4 * inches, abs=0.01)
    assert section.left_margin.inches == pytest.approx(inches / 10, abs=0.02)


def test_prose_is_justified_and_indented_by_its_style():
    [paragraph] = word_file(document([body(0)])).paragraphs
    form, size = paragraph.style.paragraph_format, paragraph.style.font.size
    assert (paragraph.style.name, form.alignment) == ("Body Text", Align.JUSTIFY)
    assert form.first_line_indent / size == pytest.approx(2, abs=0.5)
    assert (paragraph.alignment, paragraph.paragraph_format.first_line_indent) == (None, None)


@pytest.mark.parametrize(("left", "way"), [(420, Align.CENTER), (744, Align.RIGHT)])
def test_a_short_line_keeps_its_side(left, way):
    [paragraph] = after_prose(block("আজ এখানেই শেষ হল।", 600, left=left))
    assert setting(paragraph, "alignment") == way


def test_a_memo_number_and_its_date_share_a_line():
    [paragraph] = after_prose(block("স্মারক নং ৪১৭", 600), block("তারিখ: ১২ মাঘ", 600, left=774))
    assert paragraph.text == "স্মারক নং ৪১৭\tতারিখ: ১২ মাঘ"
    assert [tab.alignment for tab in paragraph.paragraph_format.tab_stops] == [
        WD_TAB_ALIGNMENT.RIGHT
    ]


@pytest.mark.parametrize(
    ("dotted", "leader"), [(True, WD_TAB_LEADER.DOTS), (False, WD_TAB_LEADER.LINES)]
)
def test_a_blank_is_a_tab_leader(dotted, leader):
    blank = Rule((230, 618), (700, 618), dotted)
    [paragraph] = after_prose(block("পিতার নাম:", 600), rules=(blank,))
    assert paragraph.text == "পিতার নাম:\t"
    assert [tab.leader for tab in paragraph.paragraph_format.tab_stops] == [leader]


def test_a_loosely_justified_line_gets_no_tabs():
    first = block("নদীর ধারে ছোট", 600)
    words = (
        block(word.text, 600, left=100 + 380 * i) for i, word in enumerate(first.lines[0].words)
    )
    loose = replace(first.lines[0], words=tuple(each.lines[0].words[0] for each in words))
    paragraph = replace(first, lines=(loose, *prose(f"{lines(2)}\nশেষ।", 630, indent=0).lines))
    assert not any("\t" in each.text for each in after_prose(paragraph))


def test_verse_keeps_its_lines_indents_and_stanzas():
    rows = [
        "আমাদের ছোট নদী চলে বাঁকে বাঁকে,",
        "বৈশাখ মাসে তার হাঁটু জল থাকে।",
        "পার হয়ে যায় গোরু, পার হয় গাড়ি,",
        "দুই ধার উঁচু তার, ঢালু তার পাড়ি।",
    ]

    def stanza(top):
        own = [block(row, top + 30 * i, left=160 + 60 * (i % 2)) for i, row in enumerate(rows)]
        return replace(own[0], lines=tuple(each.lines[0] for each in own))

    paragraphs = after_prose(stanza(500), stanza(660))
    assert [(each.style.name, each.text) for each in paragraphs] == [("Verse", r) for r in rows * 2]
    indents = [setting(p, "left_indent") + setting(p, "first_line_indent") for p in paragraphs]
    assert [each > min(indents) for each in indents] == [False, True] * 4
    assert [setting(p, "space_before") > 0 for p in paragraphs] == [True, False, False, False] * 2


def test_a_chapter_starts_a_page():
    full = [prose(f"{lines(36)}\nশেষ।", 100)]
    title = block("শীতের মেলা", 100, Role.HEADING, size=40, left=400)
    paragraphs = word_file(document(full, [body(9)], [title, body(20)])).paragraphs
    assert [p.text for p in paragraphs if p.paragraph_format.page_break_before] == ["শীতের মেলা"]


def test_two_columns_stay_so_under_their_title():
    text = "\n".join(" ".join(row.split()[:6]) for row in lines(12).split("\n")) + "\nশেষ।"
    title = block("বার্ষিক পরীক্ষার প্রথম দিনের প্রশ্ন", 100, Role.HEADING, size=36, left=200)
    sides = prose(text, 200, right=480), prose(text, 200, left=520)
    first, second = word_file(document([title, *sides])).sections
    assert [s._sectPr.find(f"{W}cols").get(f"{W}num") for s in (first, second)] == ["1", "2"]
    assert second.start_type == WD_SECTION_START.CONTINUOUS


def items(*marks):
    return [
        block(f"{mark} নদীর ধারে ছোট একটি গ্রাম আছে।", 500 + 40 * i, Role.LIST_ITEM, left=left)
        for i, (mark, left) in enumerate(marks)
    ]


def test_items_are_nested_by_their_marks_and_indents():
    marks = ("১.", 100), ("(ক)", 150), ("(i)", 200), ("(ii)", 200), ("(খ)", 150), ("২.", 100)
    found = [each.item[:3] for each in passages([body(0), *items(*marks)])[1:]]
    assert found == [(0, "১", 1), (1, "ক", 1), (2, "i", 1), (2, "i", 2), (1, "ক", 2), (0, "১", 2)]


def test_word_numbers_only_what_it_would_print_the_same():
    marks = "3.", "4.", "7.", "08.", "৯."
    paragraphs = after_prose(*items(*((mark, 100) for mark in marks)))
    assert [p.text.split()[0] for p in paragraphs] == ["নদীর"] * 3 + ["08.", "৯."]
    keys = [p._p.pPr.numPr.numId.val for p in paragraphs[:3]]
    lists = paragraphs[0].part.numbering_part.element
    starts = [lists.num_having_numId(k).find(f".//{W}startOverride").get(f"{W}val") for k in keys]
    assert (starts, keys[0] == keys[1]) == (["3", "3", "7"], True)


def test_a_deeper_number_is_a_lower_heading_in_the_same_type():
    titles = "২.১ গ্রামের কথা", "২.১.১ নদীর ঘাট", "২.২ হাটের কথা"
    pages = [[block(t, 130, Role.HEADING, size=28), body(9 * i)] for i, t in enumerate(titles)]
    assert [each.level for each in passages(*pages) if each.level] == [1, 2, 1]


def test_entries_with_no_leaders_each_keep_their_page():
    titles = [
        "নদীর ধারের গ্রাম ও তার মানুষের কথা",
        "বর্ষার শেষে চরের ঘাস আর গরুর পাল",
        "হাটের দিনের বেচাকেনা",
        "খেয়াঘাটের মাঝি ও তার পুরনো নৌকার গল্প",
    ]
    entries = [(title, str(100 + 3 * index)) for index, title in enumerate(titles * 6)]
    left, right = (
        block("\n".join(texts), 200, left=x)
        for texts, x in zip(zip(*entries, strict=True), (100, 620), strict=True)
    )
    rows = (
        replace(a, words=a.words + b.words) for a, b in zip(left.lines, right.lines, strict=True)
    )
    made = word_file(document([replace(left, lines=tuple(rows))]))
    assert [each.text for each in made.paragraphs] == list(map("\t".join, entries))
