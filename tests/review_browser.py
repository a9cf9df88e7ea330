"""A review server, a headless Chromium, and a client of the routes."""

import io
import re
import shutil
import subprocess
import time
from contextlib import contextmanager

from PIL import Image
from playwright.sync_api import expect, sync_playwright

from horof_review.app import create_app
from horof_review.desk import Desk
from support import COMMAND, SAMPLES


@contextmanager
def reviewed_at(folder, *arguments):
    """The address of a server that is killed, not stopped, at the end."""
    port = [] if "--port" in arguments else ["--port", "0"]
    command = [*COMMAND, "review", *port, "--folder", folder, *arguments]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            found = (re.search(r"http://127\.0\.0\.1:\d+/\w+/", line) for line in server.stderr)
            yield next(filter(None, found))[0]
        finally:
            server.kill()


@contextmanager
def browser_page():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        expect.set_options(timeout=30_000)
        yield browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
        browser.close()


@contextmanager
def reviewing(page, folder, *arguments):
    """No script may fail, and no other host be asked."""
    requested, errors = [], []
    page.on("request", lambda request: requested.append(request.url))
    page.on("pageerror", lambda error: errors.append(error.message))
    with reviewed_at(folder, *arguments) as address:
        page.goto(address)
        expect(page.locator("#home:visible, #stage:visible")).to_have_count(1)
        yield
        assert (page.title(), errors) == ("Horof review", []), errors
        page.goto("about:blank")
    assert all(re.match(r"(blob:)?http://127\.0\.0\.1:", url) for url in requested)


def from_menu(page, menu, item):
    page.click(f"[popovertarget={menu}-menu]")
    page.locator(f"#{menu}-menu").get_by_text(item).click()


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def upload(page, images):
    files = [{"name": n, "mimeType": "image/png", "buffer": png(i)} for n, i in images.items()]
    if page.locator("#home").is_visible():
        with page.expect_download():
            page.set_input_files("#files", files)
        page.get_by_text("Proofread").first.click()
    else:
        page.set_input_files("#files", files)
    expect(page.locator(".row").first).to_be_visible()


def exported(page, name):
    page.select_option("#format", name)
    with page.expect_download() as download:
        page.click("#export")
    return download.value.path()


class Book:
    """A document, through the routes."""

    def __init__(self, client, key):
        self.client, self.key, self.path = client, key, f"/api/documents/{key}"

    @classmethod
    def of(cls, client, first, *others):
        """From images."""
        book = cls(client, client.post("/api/documents?name=1.png", data=png(first)).json["key"])
        for number, image in enumerate(others, 2):
            client.post(f"{book.path}/files?name={number}.png", data=png(image))
        book.rest()
        return book

    @property
    def summary(self):
        return next(d for d in self.client.get("/api/documents").json if d["key"] == self.key)

    def rest(self):
        """Wait until all is read and learnt."""
        for _ in range(4000):
            now = self.summary
            assert not now["problem"]
            is_learning = now["lesson"] and now["lesson"]["running"]
            if now["read"] == now["pages"] and not (now["outdated"] or is_learning):
                return now
            time.sleep(0.05)
        raise TimeoutError

    def ask(self, method, rest="", code=200, **body):
        answer = self.client.open(self.path + rest, method=method, json=body)
        assert answer.status_code == code, answer.json
        return answer.json

    def page(self, number=1):
        return self.ask("GET", f"/pages/{number}")

    def texts(self, number=1):
        return [text_of(line) for line in self.page(number)["lines"]]

    def export(self, name):
        answer = self.client.get(f"{self.path}/export/{name}")
        assert answer.status_code == 200, answer.json
        return answer.data


def text_of(line):
    read = " ".join(word["text"] for word in line["words"])
    return read if line["correction"] is None else line["correction"]


def png(image):
    image.save(stream := io.BytesIO(), "PNG", compress_level=1)
    return stream.getvalue()


def client_of(folder, recognizer="bangla-print", **options):
    desk = Desk(folder, recognizer, **options)
    desk.start_reading()
    return create_app(desk).test_client()


def river(zoom=0.6):
    """Its heading and first paragraph."""
    image = Image.open(SAMPLES / "river.jpg").convert("L").crop((0, 100, 1416, 505))
    return image.resize(
        (round(zoom * image.width), round(zoom * image.height)), Image.Resampling.BOX
    )
