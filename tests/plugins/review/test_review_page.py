"""The review page in Chromium, at 1366 × 768."""

import json
import re

import numpy as np
import pytest
from PIL import Image, ImageDraw
from playwright.sync_api import expect

from ocr_core import Document
from review_browser import browser_page, exported, from_menu, press, reviewing, river, upload
from support import ROOT, SAMPLES, grey, needs_program

pytestmark = needs_program("chromium")

HOSTILE = "<img src=x onerror=document.title=1>"
TITLE = "নদীর ধারের পাঠাগার"
SELECTED = "field => field.value.slice(field.selectionStart, field.selectionEnd)"


@pytest.fixture(scope="module")
def page():
    with browser_page() as page:
        yield page


def test_upload_correct_restart_export_compare_and_draw(page, tmp_path):
    corrected = f"{TITLE} বই {HOSTILE}"
    with reviewing(page, tmp_path):
        upload(page, {f"{HOSTILE}.png": river()})
        page.locator("polygon.line").first.click()
        expect(page.locator("#field")).to_be_focused()
        press(page, "End", "Space")
        ime = page.context.new_cdp_session(page)
        ime.send("Input.imeSetComposition", {"text": "bo", "selectionStart": 2, "selectionEnd": 2})
        arrow = {"type": "rawKeyDown", "key": "ArrowDown", "windowsVirtualKeyCode": 229}
        ime.send("Input.dispatchKeyEvent", arrow)
        ime.send("Input.insertText", {"text": "বই"})
        page.keyboard.insert_text(f" {HOSTILE}")
        with page.expect_response(lambda r: '"place":[1,2]' in (r.request.post_data or "")):
            press(page, "ArrowDown", "ArrowDown")
    with reviewing(page, tmp_path):
        expect(page.locator(".row").first).to_have_text(corrected)
        expect(page.locator("#field")).to_have_value(re.compile("^খুলতে"))
        expect(page.locator("#documents")).to_contain_text(HOSTILE)
        assert Document.load(exported(page, "json")).text.splitlines()[0] == corrected
        page.select_option("#rival", "assamese-print")
        expect(page.locator("#comparison tr").nth(1).locator("mark").last).to_be_visible()
        page.locator("#comparison tr").nth(4).click()
        expect(page.locator("#scan .selected")).to_be_in_viewport(ratio=0.99)
        page.click("#show-pad")
        page.select_option("#pad-recognizer", "bangla-chaincode")
        box = page.locator("canvas").bounding_box()
        for stroke in json.loads((SAMPLES / "bangla-letter.json").read_bytes())["strokes"]:
            for index, (x, y) in enumerate(stroke):
                page.mouse.move(box["x"] + 2 * x, box["y"] + 2 * y)
                if not index:
                    page.mouse.down()
            page.mouse.up()
        expect(page.locator("#answers b").first).to_have_text("ক")
        assert page.evaluate("[...document.fonts].some(font => font.status == 'loaded')")


def test_doubtful_words_are_in_view_and_stay_marked(page, tmp_path):
    small = np.array(Image.fromarray(grey("columns.jpg")).resize((340, 241)))
    field = page.locator("#field")
    with reviewing(page, tmp_path):
        upload(page, {"spread.png": Image.fromarray(np.pad(small, ((0, 0), (700, 0)), "median"))})
        marks = page.locator("#text mark").all_text_contents()
        for mark in marks[:6]:
            press(page, "F8")
            assert field.evaluate(SELECTED) == mark
            for part in "#word-picture", ".offers", "#line-picture", "#scan .word", ".row.selected":
                expect(page.locator(part)).to_be_in_viewport(ratio=0.97)
        assert page.locator("#scan .selected").bounding_box()["height"] > 18
        for mark in page.locator("#text mark").all():
            mark.click()
            if page.locator("#alternatives button").count():
                break
        assert field.evaluate(SELECTED) == mark.text_content()
        offered = page.locator("#alternatives button").first.text_content().removeprefix("Alt+1")
        press(page, "Alt+1")
        assert field.evaluate(SELECTED) == offered
        press(page, "F8", "Alt+0", "End")
        page.keyboard.insert_text(" লম্বা লাইন" * 30)
        assert field.evaluate("f => f.scrollHeight <= f.offsetHeight && f.offsetHeight > 60")
        expect(page.locator("#saved")).to_have_text("Saved")
        page.reload()
        expect(page.locator("#text mark")).to_have_count(len(marks) - 2)
        width = page.locator("#scan svg").bounding_box()["width"]
        page.click("#zoom-in")
        assert page.locator("#scan svg").bounding_box()["width"] > 1.3 * width


def test_the_layout_is_mended(page, tmp_path):
    report, rows = Image.open(SAMPLES / "report.jpg"), page.locator("#text .row")
    with reviewing(page, tmp_path):
        upload(page, {"report.png": report})
        page.get_by_text("কাগজ পড়েন।").click()
        box = page.locator("#scan .selected").bounding_box()
        press(page, "Alt+Delete")
        expect(page.locator("#text")).not_to_contain_text("কাগজ পড়েন।")
        page.click("#box")
        page.mouse.move(box["x"] - 5, box["y"] - 2)
        page.mouse.down()
        page.mouse.move(box["x"] + box["width"] + 9, box["y"] + box["height"] + 2, steps=3)
        page.mouse.up()
        expect(page.locator("#field")).to_have_value("কাগজ পড়েন।")
        count = rows.count()
        press(page, "End", "Control+ArrowLeft", "Control+ArrowLeft", "Shift+Enter")
        expect(rows).to_have_count(count + 1)
        press(page, "Alt+j", "Control+Enter")
        expect(page.locator(".block.selected")).to_have_text("কাগজ পড়েন।")
        page.select_option("#role", "heading-3")
        expect(page.locator(".block.selected")).to_have_attribute("data-role", "Heading 3")
        page.get_by_text("৯২০").click()
        from_menu(page, "table", "Add a row below")
        page.get_by_label("Empty cell").first.click()
        expect(page.locator("#field")).to_be_editable()
        page.keyboard.insert_text("কবিতা")
        assert "\n### কাগজ পড়েন।\n" in exported(page, "md").read_text("utf-8")
        assert "১৪৫\nকবিতা\nইতিহাস" in exported(page, "txt").read_text("utf-8")


def test_what_was_left_out_is_outlined_and_can_be_read(page, tmp_path):
    with reviewing(page, tmp_path):
        upload(page, {"a.png": river()})
        page.locator(".row").first.click()
        from_menu(page, "line", "Delete")
        expect(page.locator(".row")).to_have_count(4)
        page.click("#read-again")
        page.locator("polygon.unread").click()
        expect(page.locator(".row").first).to_have_text(TITLE)
        expect(page.locator("polygon.unread")).to_have_count(0)


def test_photos_are_worked_through_as_a_book(page, tmp_path):
    rows, chips = page.locator("#text .row"), page.locator("#chips button")
    second = river(0.7)
    ImageDraw.Draw(second).rectangle((0, 0, second.width, 130), int(np.median(second)))
    with reviewing(page, tmp_path):
        upload(page, {"p10.png": second, "p9.png": river()})
        expect(chips).to_have_count(2)
        rows.first.click()
        page.fill("#field", "দিঘির ধারের পাঠাগার")
        press(page, *["Enter"] * 5)
        expect(page.locator("#field")).to_have_value(re.compile("^ভোরবেলা নদীর"))
        expect(chips.first).to_have_class("done")
        expect(page.locator("#documents")).to_contain_text("Done: 1 of 2")
        press(page, "Escape")
        expect(rows.first).to_be_focused()
        page.get_by_text("নদীর → দিঘির").click()
        expect(page.locator("#matches li")).to_have_count(1)
        expect(page.locator("#matches img")).not_to_have_js_property("naturalWidth", 0)
        page.click("#replace")
        expect(page.locator("#count")).to_contain_text("Found: 0")
        page.click("#close-finding")
        expect(rows.first).to_contain_text("ভোরবেলা দিঘির")
        press(page, "Control+z")
        expect(rows.first).to_contain_text("ভোরবেলা নদীর")
        press(page, "Control+z")
        expect(page.locator("#number")).to_have_value("1")
        expect(chips.first).to_have_class("started")
        chips.first.drag_to(chips.last)
        expect(page.locator("#number")).to_have_value("2")
        assert exported(page, "txt").read_text("utf-8").startswith("ভোরবেলা")
        from_menu(page, "document", "Rename")
        page.fill("#new-name", "খাতা")
        press(page, "Enter")
        expect(page.locator("#documents span")).to_have_text("খাতা")
        page.click("#language")
        expect(page.locator("#documents small")).to_have_text("২টির ০টি শেষ")
        for answer, left in ("বাতিল", 1), ("মুছে ফেলুন", 0):
            from_menu(page, "document", "মুছে ফেলুন")
            page.locator("#removing").get_by_text(answer, exact=True).click()
            expect(page.locator("#documents li")).to_have_count(left)
        expect(page.locator("#welcome")).to_be_visible()


def test_it_learns_and_reads_the_untouched_page_again(page, tmp_path):
    (tmp_path / "mine.toml").write_text('base = "bangla-print"\ndecode = "beam:width=4"')
    (tmp_path / "words.txt").write_text("পাঠাগার", "utf-8")
    river(0.3).save(tmp_path / "2.png")
    flags = ["-r", tmp_path / "mine.toml", "--words", tmp_path / "words.txt", "-j", "1", "--join"]
    page.route("**/lesson", lambda route: route.continue_(post_data='{"minutes": 0.02}'))
    with reviewing(page, tmp_path / "work", SAMPLES / "river.jpg", tmp_path / "2.png", *flags):
        expect(page.locator("#recognizer")).to_have_value("mine")
        page.locator(".row").first.click()
        page.click("#learn")
        expect(page.locator("#lesson")).to_contain_text("at least 8 lines")
        page.fill("#field", f"{TITLE}।")
        press(page, *["Enter"] * 9)
        page.click("#learn")
        expect(page.locator("#learnt")).to_be_visible()
        expect(page.locator("#lesson")).to_contain_text("% after. Untouched", timeout=200_000)
        expect(page.locator("#documents")).to_contain_text("Done: 0 of 2")
        expect(page.locator(".row.corrected")).to_have_count(9)
        assert [path.name for path in tmp_path.glob("work/*/mine/*.former.json")] == [
            "2.former.json"
        ]


def test_every_text_has_its_bangla(page):
    static = ROOT / "plugins/horof_review/static"
    page.set_content((static / "index.html").read_text("utf-8"))
    shown = page.locator("body *:not([translate=no], h1 *)").evaluate_all(
        """all => all.flatMap(e => [e.title, e.ariaLabel, e.alt, e.placeholder,
            ...[...e.childNodes].map(node => node.data?.trim())])"""
    )
    scripts = "".join(path.read_text("utf-8") for path in static.glob("*.js"))
    texts = {text for text in shown if re.search("[a-z]", text or "")}
    texts |= set(re.findall(r'\bt\("(.+?)"', scripts))
    bangla = dict(re.findall(r'"(.+)": "(.+)",', (static / "bangla.js").read_text("utf-8")))
    assert texts <= bangla.keys()
    for pair in bangla.items():
        assert len({frozenset(re.findall(r"\{\w+\}", text)) for text in pair}) == 1
