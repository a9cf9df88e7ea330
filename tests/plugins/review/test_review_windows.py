"""The review page loses no work: in Chromium, with two tabs and with an input method."""

import base64
import re
import socket
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect

from horof_review.claim import forwarding_page
from review_browser import browser_page, exported, png, press, reviewed_at, river, upload
from support import needs_program

pytestmark = needs_program("chromium")

TITLE = "নদীর ধারের পাঠাগার"
DROP = """files => {
    const dataTransfer = new DataTransfer();
    for (const [name, data] of files) {
        const bytes = Uint8Array.from(atob(data), (each) => each.charCodeAt(0));
        dataTransfer.items.add(new File([bytes], name));
    }
    dispatchEvent(new DragEvent("drop", { dataTransfer }));
}"""


@pytest.fixture(scope="module")
def context():
    with browser_page() as page:
        yield page.context


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("review")


@pytest.fixture(scope="module")
def address(folder):
    with reviewed_at(folder, "-j", "1") as address:
        yield address


@pytest.fixture
def new_tab(context):
    """No script may fail, though the server may be restarting, or refuse what is outdated."""
    errors = []
    with ExitStack() as tabs:

        def opened(address):
            tabs.callback((page := context.new_page()).close)
            page.on("pageerror", lambda error: errors.append(error.message))
            page.goto(address)
            expect(page.locator("#format option")).not_to_have_count(0)
            return page

        yield opened
    expected = re.compile("another window|isn't answering|a new address")
    assert [error for error in errors if not expected.search(error)] == []


@pytest.fixture
def tab(context, address, new_tab):
    """It shows a new document, which is the only one."""
    for document in context.request.get(f"{address}api/documents").json():
        context.request.delete(f"{address}api/documents/{document['key']}")
    upload(page := new_tab(address), {"a.png": river()})
    return page


@pytest.fixture
def other(tab, new_tab):
    expect(row(page := new_tab(tab.url), 0)).to_have_text(TITLE)
    page.wait_for_load_state("networkidle")
    return page


def row(page, index):
    return page.locator("#text .row").nth(index)


def compose(page, keys):
    """Gives a function that ends the composition with a word."""
    ime = page.context.new_cdp_session(page)
    for end in range(1, len(keys) + 1):
        composition = {"text": keys[:end], "selectionStart": end, "selectionEnd": end}
        ime.send("Input.imeSetComposition", composition)
    return lambda word: ime.send("Input.insertText", {"text": word})


def go_to_end(page, index):
    row(page, index).click()
    press(page, "End")


def append(page, index, word):
    go_to_end(page, index)
    press(page, "Space")
    compose(page, "shobdo")(word)
    expect(page.locator("#saved")).not_to_have_text("Saving…")


def lines(page):
    return list(filter(None, exported(page, "txt").read_text("utf-8").splitlines()))


def find(page, text, replacement):
    page.click("#find")
    page.fill("#wanted", text)
    page.fill("#replacement", replacement)
    expect(page.locator("#replace")).to_be_enabled()


@pytest.mark.parametrize(("choice", "kept"), [(0, "এক"), (1, "দুই")])
def test_one_line_is_corrected_in_two_tabs(tab, other, choice, kept):
    append(tab, 0, "এক")
    go_to_end(other, 0)
    press(other, "Space")
    commit = compose(other, "dui")
    versions = other.locator("#conflicts span")
    expect(versions).to_have_text([f"{TITLE} এক", TITLE])
    expect(other.locator("#field")).to_have_value(f"{TITLE} dui")
    commit("দুই")
    expect(other.locator("#field")).to_have_value(f"{TITLE} দুই")
    press(other, "Enter")
    expect(row(other, 0)).to_have_text(f"{TITLE} এক")
    other.reload()
    expect(versions).to_have_text([f"{TITLE} এক", f"{TITLE} দুই"])
    other.get_by_text("Keep this").nth(choice).click()
    expect(versions).to_have_count(0)
    expect(row(other, 0)).to_have_text(f"{TITLE} {kept}")
    assert lines(tab)[0] == f"{TITLE} {kept}"


def test_a_tab_that_is_behind_confirms_deletes_and_undoes_nothing_unseen(tab, other):
    for index, key in enumerate(["Enter", "Alt+Delete"]):
        append(tab, index, "নতুন")
        row(other, index).click()
        press(other, key)
        expect(row(other, index)).to_contain_text("নতুন")
    press(other, "Control+z")
    other.locator("#undoing").get_by_text("Cancel").click()
    assert [line.endswith("নতুন") for line in lines(tab)] == [True, True, False, False, False]
    row(other, 0).click()
    press(other, "Control+z")
    other.locator("#undoing .danger").click()
    expect(row(other, 1)).not_to_contain_text("নতুন")


def test_a_tab_catches_up_when_it_comes_to_the_front(tab, other):
    go_to_end(other, 1)
    append(tab, 0, "এক")
    other.evaluate("dispatchEvent(new Event('focus'))")
    expect(row(other, 0)).to_have_text(f"{TITLE} এক")
    other.keyboard.insert_text(" শেষে")
    assert lines(other)[1].endswith(" শেষে")


def test_a_correction_follows_its_line_or_brings_it_back(tab, other):
    row(tab, 0).click()
    press(tab, "Alt+Delete")
    expect(tab.locator("#text .row")).to_have_count(4)
    append(other, 2, "সরানো")
    assert lines(other)[1].endswith(" সরানো")
    append(other, 0, "মোছা")
    expect(other.locator("#conflicts span").first).to_have_text("(no text)")
    other.get_by_text("Keep this").last.click()
    expect(row(other, 0)).to_have_text(f"{TITLE} মোছা")


@pytest.mark.parametrize("is_touched", [False, True])
def test_read_by_is_changed_in_the_other_tab(tab, other, is_touched):
    if is_touched:
        append(other, 1, "আগে")
    go_to_end(other, 0)
    with tab.expect_response(lambda r: "assamese-print" in (r.request.post_data or "")):
        tab.select_option("#recognizer", "assamese-print")
    expect(tab.locator("#documents")).to_contain_text("Done: 0 of 1")
    press(other, "Space")
    compose(other, "pore")("পরে")
    expect(other.locator("#saved")).to_have_text("Saved")
    tab.reload()
    expect(tab.locator("#recognizer")).to_have_value("assamese-print")
    first, second, *_ = lines(tab)
    assert (first, second.endswith("আগে")) == (f"{TITLE} পরে", is_touched)


def test_an_unticked_match_stays_as_it_is(tab):
    append(tab, 0, "নদীর")
    find(tab, "নদীর", "")
    boxes = tab.locator("#matches input")
    expect(boxes).to_have_count(3)
    boxes.nth(1).uncheck()
    tab.focus("#replacement")
    compose(tab, "dighir")("ছোট দিঘির")
    with tab.expect_response("**/matches?*"):
        press(tab, "Enter")
    tab.click("#replace")
    expect(boxes).to_have_count(1)
    expect(boxes).not_to_be_checked()
    tab.click("#replace")
    expect(tab.locator("#status")).to_contain_text("Replaced: 0")
    assert lines(tab)[0] == "ছোট দিঘির ধারের পাঠাগার নদীর"
    boxes.check()
    tab.click("#replace")
    expect(boxes).to_have_count(0)


def test_a_replacement_confirms_no_line(tab, folder):
    find(tab, "নদীর", "দিঘির")
    tab.click("#replace")
    expect(tab.locator("#count")).to_contain_text("Found: 0")
    tab.reload()
    expect(tab.locator(".row.changed")).to_have_count(2)
    tab.select_option("#format", "training lines")
    tab.click("#export")
    expect(tab.locator("#status")).to_contain_text("Correct or confirm some lines first")
    row(tab, 0).click()
    press(tab, "Enter")
    tab.click("#export")
    expect(tab.locator("#status")).to_contain_text("training: 1.")
    [text] = folder.glob("training/*.gt.txt")
    assert text.read_text("utf-8") == "দিঘির ধারের পাঠাগার\n"


def test_an_empty_replacement_asks_first(tab):
    tab.check("#done")
    find(tab, "দীর", "")
    tab.click("#replace")
    expect(tab.locator("#deleting")).to_contain_text("(2)")
    press(tab, "Enter")
    assert lines(tab)[0] == TITLE
    tab.click("#replace")
    tab.locator("#deleting .danger").click()
    expect(tab.locator("#count")).to_contain_text("Found: 0")
    assert lines(tab)[0] == "ন ধারের পাঠাগার"
    expect(tab.locator("#done")).not_to_be_checked()


def test_dropped_photos_make_a_new_document(tab):
    """Each drop starts with the photo that an older document starts with."""
    append(tab, 0, "পুরনো")
    for count, zooms in enumerate([(0.6, 0.5), (0.6, 0.4, 0.3)], 2):
        photos = [base64.b64encode(png(river(zoom))).decode() for zoom in zooms]
        tab.evaluate(DROP, [(f"{n}.png", photo) for n, photo in enumerate(photos)])
        expect(tab.locator("#documents li")).to_have_count(count)
        expect(tab.locator("#chips button")).to_have_count(len(zooms))
        expect(row(tab, 0)).to_have_text(TITLE)
    expect(tab.locator("#documents small")).to_have_text([f"Done: 0 of {n}" for n in (1, 2, 3)])
    upload(tab, {"again.png": river()})
    expect(row(tab, 0)).to_have_text(f"{TITLE} পুরনো")


def test_an_export_shows_its_warnings_in_its_own_tab(tab, other):
    exported(tab, "xlsx")
    expect(tab.locator("#notices")).to_contain_text("no table was found")
    exported(other, "txt")
    expect(other.locator("#notices li")).to_have_count(0)
    tab.locator("#notices button").click()
    expect(tab.locator("#notices li")).to_have_count(0)


def test_a_done_page_that_loses_text_is_open_again(tab):
    done, chip = tab.locator("#done"), tab.locator("#chips button")
    done.check()
    append(tab, 0, "বাড়তি")
    expect(chip).to_have_class("done")
    for keys in ["Alt+Delete"], ["Control+a", "Delete"]:
        row(tab, 1).click()
        press(tab, *keys)
        expect(done).not_to_be_checked()
        expect(chip).to_have_class("started")
        press(tab, "Control+z")
        expect(done).to_be_checked()


def test_what_is_typed_during_a_restart_is_saved_at_the_new_address(new_tab, tmp_path):
    """The browser comes by the forwarding page, as it does when the command starts it."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = ["--port", str(free.getsockname()[1])]
    with reviewed_at(tmp_path, *port) as first:
        upload(tab := new_tab(forwarding_page(tmp_path, first).as_uri()), {"a.png": river()})
        go_to_end(tab, 0)
    tab.keyboard.insert_text(" পরে")
    with reviewed_at(tmp_path, *port) as second:
        expect(tab.locator("#status")).to_contain_text("new address")
        new_tab(second)
        expect(tab.locator("#saved")).to_have_text("Saved")
        assert lines(tab)[0] == f"{TITLE} পরে"
