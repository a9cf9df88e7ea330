import io
import json
import re
import time

import pytest
from PIL import Image
from playwright.sync_api import expect

from horof_print.training.real_lines import transcribed_lines
from horof_review.app import create_app
from horof_review.corrections import corrected_line
from horof_review.desk import Desk
from ocr_core import Document, Line, Word
from ocr_core.datasets import load_examples
from review_browser import browser_page, serving
from support import SAMPLES, grey, needs_program

HOSTILE = "<img src=x onerror=document.title=1>"


@needs_program("chromium")
def test_upload_correct_restart_export_and_draw(tmp_path):
    with browser_page() as page:
        requested, errors = [], []
        page.on("request", lambda request: requested.append(request.url))
        page.on("pageerror", lambda e: "isn't answering" in e.message or errors.append(e))
        with serving(tmp_path) as address:
            page.goto(address)
            expect(page.locator("#format option")).not_to_have_count(0)
            upload = {
                "name": f"{HOSTILE}.jpg",
                "mimeType": "image/jpeg",
                "buffer": (SAMPLES / "river.jpg").read_bytes(),
            }
            page.set_input_files("#files", upload)
            expect(page.locator(".row").first).to_contain_text("নদীর ধারের পাঠাগার")
            page.locator("polygon.line").first.click()
            expect(page.locator(".editor input")).to_be_focused()
            page.keyboard.press("End")
            ime = page.context.new_cdp_session(page)
            page.keyboard.type(" ")
            ime.send(
                "Input.imeSetComposition", {"text": "bo", "selectionStart": 2, "selectionEnd": 2}
            )
            ime.send(
                "Input.dispatchKeyEvent",
                {"type": "rawKeyDown", "key": "ArrowDown", "windowsVirtualKeyCode": 229},
            )
            ime.send("Input.insertText", {"text": "বই"})
            with page.expect_response(lambda r: HOSTILE in (r.request.post_data or "")):
                page.keyboard.insert_text(f" {HOSTILE}")
            page.keyboard.press("ArrowDown")
            expect(page.locator("polygon.line").nth(1)).to_have_class("line selected")
        with serving(tmp_path) as address:
            page.goto(address)
            corrected = f"নদীর ধারের পাঠাগার বই {HOSTILE}"
            expect(page.locator(".row").first).to_have_text(corrected)
            expect(page.locator("#documents")).to_contain_text(HOSTILE)
            page.select_option("#format", "json")
            with page.expect_download() as download:
                page.click("#export")
            assert Document.load(download.value.path()).text.splitlines()[0] == corrected
            page.select_option("#rival", "bangla-dct")
            expect(page.locator("#comparison mark").first).to_be_visible()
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
        assert (page.title(), errors) == ("Horof review", [])
        assert all(re.match(r"(blob:)?http://127\.0\.0\.1:", url) for url in requested)


@needs_program("chromium")
def test_the_keys_go_to_a_doubtful_word_and_take_an_alternative(tmp_path):
    Image.fromarray(grey("columns.jpg")).resize((340, 241)).save(tmp_path / "small.png")
    with browser_page() as page, serving(tmp_path / "work") as address:
        page.goto(address)
        expect(page.locator("#format option")).not_to_have_count(0)
        page.set_input_files("#files", tmp_path / "small.png")
        doubtful = page.locator("#text mark").first.text_content()
        page.keyboard.press("F8")
        selected = "input => input.value.slice(input.selectionStart, input.selectionEnd)"
        assert page.locator(".editor input").evaluate(selected) == doubtful
        while not page.locator(".alternatives button").count():
            expect(page.locator("#status")).not_to_contain_text("No more")
            page.keyboard.press("F8")
        offered = page.locator(".alternatives button").first.text_content()[1:]
        page.keyboard.press("Alt+1")
        assert page.locator(".editor input").evaluate(selected) == offered


@pytest.fixture
def client(tmp_path):
    desk = Desk(tmp_path / "work", "bangla-print")
    desk.start_reading()
    return create_app(desk).test_client()


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "elsewhere.test"},
        {"Host": "localhost.elsewhere.test"},
        {"Origin": "http://elsewhere.test"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
)
def test_strangers_are_refused(client, headers):
    assert client.get("/api/documents").status_code == 200
    assert client.get("/api/documents", headers=headers).status_code == 403


@pytest.mark.parametrize(
    "path", ["/static/../app.py", "/static/%2e%2e/app.py", "/api/documents/../pages/1/picture"]
)
def test_nothing_else_is_served(client, path):
    assert client.get(path).status_code == 404


def test_a_bad_upload_leaves_nothing(client, tmp_path):
    for content, cause in (b"words", "not an image"), (b"P5 30000 30000 255 ", "past the limit"):
        answer = client.post("/api/documents?name=../x.png", data=content)
        assert (answer.status_code, cause in answer.json["error"]) == (400, True)
    assert list((tmp_path / "work").iterdir()) == []


def test_a_recognizer_is_never_a_file(client, tmp_path):
    (tmp_path / "r.toml").write_text('base = "bangla-chaincode"')
    answer = client.post(
        "/api/ink", json={"recognizer": str(tmp_path / "r.toml"), "strokes": [[[0, 0], [5, 5]]]}
    )
    assert "unknown name" in answer.json["error"]


def test_corrected_lines_are_data_to_train_on(client, tmp_path, bangla):
    Image.open(SAMPLES / "river.jpg").rotate(90, expand=True).save(stream := io.BytesIO(), "PNG")
    added = client.post("/api/documents?name=a.png", data=stream.getvalue()).json
    base = f"/api/documents/{added['key']}"
    while "lines" not in (page := client.get(f"{base}/pages/1").json):
        time.sleep(0.05)
    texts = [" ".join(word["text"] for word in line["words"]) for line in page["lines"]]
    for index in 1, 2, 5:
        client.put(f"{base}/pages/1/lines/{index}", json={"text": texts[index]})
    client.post(f"{base}/training")
    client.put(f"{base}/pages/1/lines/2", json={"text": None})
    assert client.post(f"{base}/training").json["lines"] == 2
    lines = transcribed_lines(load_examples(tmp_path / "work/training"), bangla)
    assert [bangla.front.script.decode(line.units) for line in lines] == [texts[1], texts[5]]
    for name in bangla.registry.names("writers"):
        assert client.get(f"{base}/export/{name}").status_code == 200


def test_corrected_words_keep_their_places():
    boxes = [((x, 0), (x + 40, 0), (x + 40, 9), (x, 9)) for x in (0, 50, 100)]
    line = Line(tuple(map(Word, ["a", "bbcc", "d"], boxes, [0.1] * 3)), boxes[0])
    words = corrected_line(line, "a bb cc d").words
    assert [(w.text, w.box.left, w.box.right) for w in words] == [
        ("a", 0, 40),
        ("bb", 50, 70),
        ("cc", 70, 90),
        ("d", 100, 140),
    ]
