"""A review server and a headless Chromium."""

import re
import shutil
import subprocess
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

from support import COMMAND


@contextmanager
def serving(folder):
    """The address of a server that is killed, not stopped, at the end."""
    command = [*COMMAND, "review", "--port", "0", "--folder", folder]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+/", server.stderr.readline())[0]
        finally:
            server.kill()


@contextmanager
def browser_page():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        expect.set_options(timeout=30_000)
        yield browser.new_page(viewport={"width": 1400, "height": 820})
        browser.close()
