"""The review page as the whole application, in Chromium."""

import ast
import re
import zipfile

import docx
import pytest
from PIL import Image
from playwright.sync_api import expect

from review_browser import browser_page, exported, png, press, reviewing, river, upload
from support import ROOT, SAMPLES, needs_program

pytestmark = needs_program("chromium")

TITLE = "নদীর ধারের পাঠাগার"


@pytest.fixture(scope="module")
def page():
    with browser_page() as page:
        yield page


def drop(page, files):
    given = [{"name": name, "mimeType": "", "buffer": content} for name, content in files.items()]
    page.set_input_files("#files", given)


def test_dropped_files_become_a_word_file_and_quit_stops_it(page, tmp_path):
    photos = {f"খাতা {n}.png": png(river(0.5 + n / 50)) for n in range(1, 4)}
    with reviewing(page, tmp_path):
        assert page.locator("button:visible").all_text_contents() == ["বাংলা", "Quit", "Choose files"]
        with page.expect_download(timeout=90_000) as download:
            drop(page, photos)
        assert download.value.suggested_filename == "খাতা 1.docx"
        with download.value.path().open("rb") as file:
            assert "\n".join(p.text for p in docx.Document(file).paragraphs).count("ভোরবেলা") == 3
        expect(page.locator("#converting")).to_contain_text("among your downloads")
        page.reload()
        page.get_by_text("Proofread").click()
        expect(page.locator(".row").first).to_have_text(TITLE)
        page.locator("aside .quit").click()
        expect(page.locator("#stopped")).to_be_visible()
        for _ in range(100):
            if not (tmp_path / ".running/address").exists():
                break
            page.wait_for_timeout(100)
        assert not (tmp_path / ".running/address").exists()


def test_the_time_left_follows_the_pace(page, tmp_path):
    summary = {"key": "a", "name": "বই", "pages": 62, "statuses": [], "visited": 0, "read": 1}
    page.clock.install()
    page.route("**/api/documents", lambda route: route.fulfill(json=[summary]))
    with reviewing(page, tmp_path):
        expect(page.locator("#converting small")).to_have_text("Read 1 of 62")
        page.clock.fast_forward(60_000)
        summary["read"] = 12
        expect(page.locator("#converting small")).to_have_text(
            "Read 12 of 62 · About 5 minutes left."
        )
        page.unroute("**/api/documents")


def test_errors_are_in_the_language_of_the_interface(page, tmp_path):
    with reviewing(page, tmp_path):
        page.locator("#home .language").click()
        expect(page.locator("#choose")).to_have_text("ফাইল বেছে নিন")
        drop(page, {"a 1.pdf": b"%PDF-1.4 cut", "b.doc": b"nothing"})
        expect(page.locator("#problems li")).to_have_text(
            ["a 1.pdf: PDF-টি অসম্পূর্ণ বা নষ্ট", re.compile("^b.doc: এটি ছবি নয়")]
        )


def messages_in(source):
    """Those of its errors and warnings, with a value in each gap."""
    for call in ast.walk(ast.parse(source.read_text("utf-8"))):
        if isinstance(call, ast.Call) and re.search(
            "(UsageError|InputError|Outdated|abort|warning)$", ast.unparse(call.func)
        ):
            for text in call.args:
                parts = text.values if isinstance(text, ast.JoinedStr) else [text]
                spelt = "".join(str(p.value) if isinstance(p, ast.Constant) else "7" for p in parts)
                if re.search("[a-z]{3}", spelt):
                    yield re.sub("%[sd]", "7", spelt)


def test_every_message_has_its_bangla(page, tmp_path):
    in_the_terminal = {"command.py", "claim.py", "privacy.py"}
    sources = [*ROOT.glob("plugins/horof_review/**/*.py"), *ROOT.glob("plugins/horof_images/*.py")]
    texts = [
        text
        for source in (*sources, ROOT / "ocr_core/limits.py")
        if source.name not in in_the_terminal
        for text in messages_in(source)
    ]
    with reviewing(page, tmp_path):
        page.locator("#home .language").click()
        expect(page.locator("html")).to_have_attribute("lang", "bn")
        shown = page.evaluate(
            "async texts => texts.map((await import('./static/language.js')).message)", texts
        )
    assert len(shown) > 40
    assert [text for text in shown if not re.search("[ক-হ]", text)] == []


def test_looks_and_formulas_are_shown_and_edited(page, tmp_path):
    field, row = page.locator("#field"), page.locator("#text .row").nth(1)
    with reviewing(page, tmp_path):
        upload(page, {"a.png": river()})
        row.click()
        field.evaluate("field => field.setSelectionRange(0, 10)")
        press(page, "Control+b")
        expect(row.locator(".bold")).to_have_text(["ভোরবেলা", "নদীর"])
        expect(page.get_by_label("Bold")).to_have_attribute("aria-pressed", "true")
        page.get_by_label("Italic").click()
        expect(row.locator(".bold.italic")).to_have_count(2)
        expect(field).to_be_editable()
        press(page, "End", "Control+m")
        expect(page.locator("#status")).to_contain_text("type it as x^2")
        page.keyboard.insert_text(" (x^2+1)/2")
        press(page, "Control+m")
        expect(row.locator(".formula sup")).to_have_text("2")
        expect(field).to_be_editable()
        press(page, "End", "Backspace", "3")
        text = exported(page, "md").read_text("utf-8")
        assert "***ভোরবেলা নদীর***" in text and r"$\frac{{x}^{2}+1}{3}$" in text
        assert b"<m:f>" in zipfile.ZipFile(exported(page, "docx")).read("word/document.xml")


def test_one_choice_gives_a_role_to_all_lines_of_a_style(page, tmp_path):
    with reviewing(page, tmp_path):
        upload(page, {"1.png": river(), "2.png": river(0.7)})
        page.click("#show-styles")
        style = page.locator("#styles li").filter(has_text=TITLE)
        expect(style).to_contain_text("Lines: 2")
        style.locator("select").select_option("heading-3")
        expect(page.locator("#status")).to_have_text("Lines changed: 2.")
        text = exported(page, "md").read_text("utf-8")
        assert re.findall("(?m)^#.*", text) == [f"### {TITLE}"] * 2
        page.click("#undo")
        expect(page.locator("#status")).to_have_text("Undone.")
        assert "###" not in exported(page, "md").read_text("utf-8")


def test_right_to_left_text_starts_on_the_right(page, tmp_path):
    with reviewing(page, tmp_path):
        upload(page, {"a.png": Image.open(SAMPLES / "quotations.jpg")})
        for line, direction in (3, "rtl"), (0, "ltr"):
            page.locator("#text .row").nth(line).click()
            for part in "#field", "#backdrop", ".row.selected":
                expect(page.locator(part)).to_have_css("direction", direction)
