"""What a proofreader's hands do in Chromium, and must be able to count on."""

import re

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from review_browser import browser_page, exported, from_menu, press, reviewing, river, upload
from support import grey, needs_program

pytestmark = needs_program("chromium")

TITLE = "নদীর ধারের পাঠাগার"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with browser_page() as page, reviewing(page, tmp_path_factory.mktemp("work")):
        yield page


@pytest.fixture
def page(server):
    """Each test starts with no document."""
    yield server
    server.unroute_all()
    server.reload()
    from_menu(server, "document", "Remove…")
    server.locator("#removing .danger").click()
    expect(server.locator("#home")).to_be_visible()


def typing_in_the_title(page):
    upload(page, {"a.png": river()})
    page.locator(".row").first.click()
    field = page.locator("#field")
    field.evaluate("field => field.setSelectionRange(4, 4)")
    return field


def blurred():
    return Image.fromarray(np.array(Image.fromarray(grey("columns.jpg")).resize((340, 241))))


def test_an_action_that_is_not_possible_is_disabled_or_says_why(page):
    typing_in_the_title(page)
    for keys, reason in [
        ("Control+Enter", "starts at this line already"),
        ("Alt+ArrowUp", "no further"),
    ]:
        press(page, keys)
        expect(page.locator("#status")).to_contain_text(reason)
    from_menu(page, "block", "Join with the one before")
    expect(page.locator("#status")).to_contain_text("no block before")
    from_menu(page, "block", "rows of a table")
    from_menu(page, "table", "Unmerge")
    expect(page.locator("#status")).to_contain_text("not a merged one")
    for name in "earlier", "later", "remove-page":
        expect(page.locator(f"#{name}")).to_be_disabled()


def test_undo_keeps_the_cursor_and_the_keys_that_follow(page):
    field, held = typing_in_the_title(page), []
    page.keyboard.type("xy")
    page.route("**/undo*", lambda route: held.append(route))
    with page.expect_request("**/undo*"):
        press(page, "Control+z", "a", "b")
    page.wait_for_timeout(50)
    held[0].continue_()
    expect(field).to_have_value("নদীরab ধারের পাঠাগার")
    press(page, "c")
    assert exported(page, "txt").read_text("utf-8").startswith("নদীরabc ধারের পাঠাগার\n")


def test_each_finished_composition_is_one_step(page):
    field, ime = typing_in_the_title(page), page.context.new_cdp_session(page)

    def compose(*stages):
        for text in stages:
            ime.send(
                "Input.imeSetComposition", {"text": text, "selectionStart": 1, "selectionEnd": 1}
            )

    for word in "বই", "ঘর":
        compose("b", "bo")
        ime.send("Input.insertText", {"text": word})
    compose("k", "ka")
    for left in "বইঘর", "বই", "":
        press(page, "Control+z")
        expect(field).to_have_value(f"নদীর{left} ধারের পাঠাগার")
    press(page, "Control+y")
    expect(page.locator(".row").first).to_have_text("নদীরবই ধারের পাঠাগার")


def test_typing_goes_on_after_zooming_and_panning(page):
    field = typing_in_the_title(page)
    page.click("#zoom-in")
    press(page, "a")
    box = page.locator("#scan").bounding_box()
    page.mouse.move(box["x"] + 200, box["y"] + 60)
    page.mouse.down()
    page.mouse.move(box["x"] + 120, box["y"] + 50, steps=3)
    page.mouse.up()
    press(page, "b")
    expect(field).to_have_value("নদীরab ধারের পাঠাগার")


def test_doubtful_words_are_settled_one_at_a_time_until_none_is_left(page):
    upload(page, {"a.png": blurred()})
    marks, status = page.locator("#text mark"), page.locator("#status")
    count = marks.count()
    page.locator("#text .row").last.click()
    for _ in range(count + 1):
        press(page, "F8")
        expect(page.locator("#keep")).to_be_visible()
        expect(status).not_to_contain_text("No more")
    page.dblclick("#keep")
    expect(marks).to_have_count(count - 1)
    for mark in marks.all():
        mark.click()
        if page.locator("#alternatives button").count():
            break
    expect(page.locator("#alternatives kbd").first).to_have_text("Alt+1")
    for left in reversed(range(count - 1)):
        expect(page.locator("#keep")).to_be_visible()
        press(page, "Alt+0")
        expect(marks).to_have_count(left)
    expect(status).to_have_text("No more doubtful words.")


def test_pages_are_found_moved_and_removed_with_undo(page):
    upload(page, {f"{n}.png": river(zoom) for n, zoom in [(1, 0.6), (2, 0.5), (3, 0.55)]})
    chips, number = page.locator("#chips button"), page.locator("#number")

    def expect_files(*names):
        expect(chips).to_have_count(len(names))
        for chip, name in zip(chips.all(), names, strict=True):
            expect(chip).to_have_attribute("title", re.compile(f"{name}.png"))

    number.fill("২")
    press(page, "Enter")
    expect(chips.nth(1)).to_have_attribute("aria-current", "page")
    from_menu(page, "document", "Move this page later")
    expect_files(1, 3, 2)
    page.click("#undo")
    expect_files(1, 2, 3)
    from_menu(page, "document", "Remove this page")
    expect_files(1, 3)
    assert exported(page, "txt").read_text("utf-8").count(TITLE) == 2
    page.click("#undo")
    expect_files(1, 2, 3)
    expect(number).to_have_value("2")


def test_a_page_reads_no_worse_after_one_box_was_read(page):
    upload(page, {"a.png": river()})
    rows, status = page.locator("#text .row"), page.locator("#status")
    first = rows.all_text_contents()
    page.select_option("#reader", "bangla-hand")
    box = page.locator("polygon.line").first.bounding_box()
    page.click("#box")
    page.mouse.move(box["x"] - 8, box["y"] - 5)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] + 8, box["y"] + box["height"] + 5, steps=3)
    with page.expect_response("**/box*"):
        page.mouse.up()
    expect(page.locator("#reader")).to_have_value("auto")
    with page.expect_response("**/reading*"):
        page.click("#read-again")
    expect(status).to_be_empty()
    expect(rows).to_have_text(first)


def test_all_matches_are_ticked_or_none(page):
    typing_in_the_title(page)
    page.click("#find")
    page.fill("#wanted", "র")
    boxes, ticked = page.locator("#matches input"), page.locator("#matches input:checked")
    expect(boxes.nth(5)).to_be_checked()
    page.click("#all")
    expect(ticked).to_have_count(0)
    boxes.first.check()
    expect(page.locator("#all")).to_have_js_property("indeterminate", True)
    page.click("#all")
    expect(ticked).to_have_count(boxes.count())
