import pytest

from horof_structure import Note, plain
from ocr_core import Role
from typeset import block, body, lines, passages, prose, texts


def marked(*words):
    return prose(f"{lines(2)} {' '.join(words)}\n{lines(2, 30)}\nশেষ।", 200)


def footnote(text, role=Role.FOOTNOTE, size=16):
    return block(text, 1250, role, size=size)


def notes(*pages):
    """Each one's word, mark and text."""
    return [
        (plain(passage.inlines[:index]).split()[-1], inline.mark, plain(inline.inlines))
        for passage in passages(*pages)
        for index, inline in enumerate(passage.inlines)
        if isinstance(inline, Note)
    ]


@pytest.mark.parametrize(
    ("word", "mark"), [("গ্রাম↑১", "১"), ("গ্রাম↑1", "১"), ("গ্রাম*", "*"), ("গ্রাম†,", "†")]
)
@pytest.mark.parametrize("role", [Role.FOOTNOTE, Role.PARAGRAPH])
def test_a_footnote_is_tied_to_a_raised_mark_or_a_sign(word, mark, role):
    page = [marked(word), footnote(f"{mark} নদীর ধারে।", role)]
    assert (notes(page), len(passages(page))) == ([("গ্রাম", mark, "নদীর ধারে।")], 1)


@pytest.mark.parametrize("word", ["ধারা (১)", "ধারা(১)", "ধারা১", "[১]", "গ্রাম↑২"])
@pytest.mark.parametrize("opening", ["১", "(১)"])
def test_without_its_raised_mark_a_note_stays_where_it_is(word, opening):
    text, note = marked(word), footnote(f"{opening} নদীর ধারে।")
    assert texts([text, note]) == [text.text.replace("\n", " "), note.text]


def test_a_clause_at_the_foot_is_no_note_of_a_raised_number():
    clause = footnote("(২) নদীর ধারে।", Role.LIST_ITEM, size=20)
    assert notes([marked("গ্রাম↑২"), clause]) == []


def test_an_exponent_is_the_last_choice():
    assert notes([marked("x↑2", "গ্রাম↑2"), footnote("2 ধারে।")]) == [("গ্রাম", "2", "ধারে।")]
    assert notes([marked("x↑2"), footnote("2 ধারে।", Role.LIST_ITEM)]) == []


@pytest.mark.parametrize("between", ["\n", " "])
def test_notes_in_one_block_are_told_apart(between):
    page = [marked("গ্রাম↑১", "নদী↑২"), footnote(f"১. প্রথম কথা।{between}২. পরের কথা।")]
    assert notes(page) == [("গ্রাম", "১", "প্রথম কথা।"), ("নদী", "২", "পরের কথা।")]


def test_a_number_inside_a_note_does_not_cut_it():
    text = "সংবিধানের (২) দফা এবং ২ ধারা।"
    assert notes([marked("গ্রাম↑১", "নদী↑২"), footnote(f"১ {text}")]) == [("গ্রাম", "১", text)]


def test_a_note_goes_on_at_the_foot_of_the_next_page():
    start = block(f"১ {lines(1)}", 1250, Role.FOOTNOTE, size=16, right=900)
    [(_, _, text)] = notes([marked("গ্রাম↑১"), start], [body(9), footnote("বাকি কথা।")])
    assert text.split() == f"{lines(1)} বাকি কথা।".split()
