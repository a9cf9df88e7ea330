"""Whole pages with exact answers, laid out by Chromium and so by none of the training code.

python -m benchmarks.web_pages FONTS TEXT OUT [COUNT [SEED]]

FONTS are folders; the Bangla families that training leaves out are used. Each kind of page gets
a folder with the files that the scorers read, and NAME.roles.json.
"""

import base64
import json
import shutil
import sys
from html import escape
from pathlib import Path
from random import Random

import cv2
import numpy as np
from playwright.sync_api import sync_playwright

from benchmarks.compose import noise, photographed, scanned
from benchmarks.synthetic_pages import unseen_paragraphs
from horof_bangla.faces import HELD_OUT
from horof_print.synthesis.fonts import find_fonts

DIGITS = str.maketrans("0123456789", "০১২৩৪৫৬৭৮৯")
RULINGS = {
    "ruled": "td {border: 1px solid}",
    "heavy": "td {border: 2px solid} tr:first-child {background: #222; color: white}",
    "rows": "td {border-top: 1px solid; border-bottom: 1px solid; padding: .3em 1em}",
    "columns": "table {border: 1px solid} td {border-left: 1px solid; padding: .45em .5em}"
    "tr:first-child {border-bottom: 1px solid}",
    "three rules": "table {border-block: 2px solid} td {padding: .45em 1em}"
    "tr:first-child {border-bottom: 1px solid}",
    "striped": "tr:nth-child(odd) {background: #e2e2e2} td {padding: .4em 1em}",
    "open": "td {padding: .5em 1.1em} tr:first-child {font-weight: bold}",
}


class Writer:
    """Writes HTML in reading order, and notes the truth as it goes."""

    def __init__(self, random, paragraphs):
        self.random, self._paragraphs = random, paragraphs
        self.blocks, self.tables, self.passages = [], [], []

    def prose(self):
        return self.random.choice(self._paragraphs)

    def words(self, least, most=None):
        words = [
            word for word in self.prose().split() if all("\u0980" < c < "\u09e0" for c in word)
        ]
        return " ".join(words[: self.random.randint(least, most or least)])

    def number(self, most=99):
        return str(self.random.randint(1, most)).translate(DIGITS)

    def block(self, role, text, style="", tag="p"):
        self.blocks.append((role, text))
        return f'<{tag} style="{style}">{escape(text)}</{tag}>'

    def row(self, role, parts, style=""):
        """One line from (text, style) parts. One without text is a blank or a leader."""
        self.blocks.append((role, " ".join(text for text, _ in parts if text)))
        spans = "".join(f'<span style="{css}">{escape(text)}</span>' for text, css in parts)
        return f'<div style="display:flex; align-items:baseline; gap:.4em; {style}">{spans}</div>'

    def heading(self, size=1.5, align="center"):
        style = f"font-size:{size}em; font-weight:bold; text-align:{align}; line-height:1.3; margin:.4em 0; text-indent:0"
        return self.block("heading", self.words(2, 5), style)

    def paragraphs(self, count, style=""):
        return "".join(self.block("paragraph", self.prose(), style) for _ in range(count))

    def picture(self, style):
        seed = self.random.getrandbits(30)
        blots = sum(grain**0.7 * noise((160, 200), grain, seed + grain) for grain in (3, 12, 50))
        pixels = cv2.normalize(blots, None, 0, 230, cv2.NORM_MINMAX, cv2.CV_8U)
        data = base64.b64encode(cv2.imencode(".png", pixels)[1]).decode()
        return f'<img style="{style}" src="data:image/png;base64,{data}">'

    def table(self, spans):
        random = self.random
        makers = [lambda: self.number(90000), lambda: self.words(1, 2), lambda: self.words(2, 9)]
        columns = [None, makers[2], *random.choices(makers, [3, 2, 1], k=random.randint(1, 3))]
        rows = [[(self.words(1, 2), "") for _ in columns]]
        for row in range(1, random.randint(4, 8)):
            texts = [make() if make else f"{row}.".translate(DIGITS) for make in columns]
            rows.append(
                [(t if i < 2 or random.random() > 0.1 else "", "") for i, t in enumerate(texts)]
            )
        if spans:
            rows[-1][:2] = [(self.words(1, 2), ' colspan="2"')]
            rows[1][-1] = rows[1][-1][0], ' rowspan="2"'
            rows[2].pop()
        self.blocks += [("cell", text) for row in rows for text, _ in row if text]
        cells = ("".join(f"<td{span}>{escape(text)}</td>" for text, span in row) for row in rows)
        self.tables.append("<table>" + "".join(f"<tr>{row}</tr>" for row in cells) + "</table>")
        return self.tables[-1]


def tables(w):
    ruling = w.random.choice(["ruled", "ruled", *RULINGS])
    align = w.random.choice(["top", "top", "middle"] if ruling == "ruled" else ["top"])
    css = f"table {{border-collapse:collapse; margin:1em auto}} td {{padding:.15em .4em; vertical-align:{align}; text-align:left}}"
    body = w.heading() + w.paragraphs(1) + w.table(ruling == "ruled")
    body += w.heading(1.1, "left") + w.table(False) + w.paragraphs(1)
    return (
        44,
        css + RULINGS[ruling],
        body + w.block("page-number", w.number(), "text-align:center; margin-top:3em"),
    )


def office(w):
    random, dots = w.random, "flex:1; border-bottom:2px dotted"
    body = w.heading(1.6) + w.block("paragraph", w.words(4, 6), "text-align:center")
    body += w.row(
        "paragraph",
        [(f"{w.words(2)} {w.number(9999)}", "flex:1"), (f"তারিখ: {w.number(28)} {w.words(1)}", "")],
        "margin:1em 0",
    )
    for part in random.sample(["form", "contents", "exam", "prose"], 3):
        body += w.heading(1.1, "left")
        width, leader = random.choice(["", "width:15em"]), random.choice([dots, "flex:1"])
        for row in range(1, random.randint(4, 7) if part != "prose" else 0):
            mark = (f"{row}।".translate(DIGITS), "width:2em")
            if part == "form":
                value = (w.words(1, 3), "") if random.random() < 0.5 else ("", dots)
                body += w.row("list-item", [mark, (w.words(1, 3), width), (":", ""), value])
            elif part == "contents":
                body += w.row(
                    "list-item", [mark, (w.words(2, 5), ""), ("", leader), (w.number(300), "")]
                )
            elif row < 4:
                body += w.row("list-item", [mark, (f"{w.words(4, 8)}?", "")])
                for pair in "কখ", "গঘ":
                    options = [(f"({letter}) {w.words(1, 3)}", "width:45%") for letter in pair]
                    body += w.row("list-item", options, "margin-left:2.4em")
        body += w.paragraphs(2 * (part == "prose"))
    signed = "".join(
        w.block("paragraph", w.words(2), "text-align:center; margin:0") for _ in range(3)
    )
    return 42, "", f'{body}<div style="margin:3em 0 0 62%">{signed}</div>'


def books(w):
    random, columns = w.random, w.random.choice([1, 1, 2, 3])
    head = w.block("running-head", w.words(2, 3)) + w.block("page-number", w.number(400))
    body = f'<div style="display:flex; justify-content:space-between; font-size:.85em; margin-bottom:1.5em">{head}</div>'
    body += w.heading(1.8) if random.random() < 0.6 else ""
    flow = w.paragraphs(columns + 1)
    if random.random() < 0.5:
        caption = w.block(
            "caption", w.words(3, 6), "text-align:center; font-size:.85em; text-indent:0"
        )
        flow += f'<div style="break-inside:avoid; margin:.8em 0; text-align:center">{w.picture("width:75%; height:9em")}{caption}</div>'
    flow += (w.heading(1.15, "left") if random.random() < 0.5 else "") + w.paragraphs(columns + 1)
    body += f'<div style="columns:{columns}; column-gap:{random.uniform(1.2, 2.5)}em">{flow}</div>'
    if random.random() < 0.5:
        body += '<hr style="width:30%; margin:1.2em 0 .4em; border:0; border-top:1px solid">'
        for mark in "১২":
            body += w.block(
                "footnote", f"{mark}. {w.words(4, 16)}", "font-size:.8em; text-indent:0"
            )
    return [30, 42, 54][columns - 1], "p {margin:0; text-indent:1.8em}", body


def _story(w, columns):
    random, first = w.random, len(w.blocks)
    html = w.heading(1.3 + 0.45 * columns, random.choice(["left", "center"]))
    flow = ""
    for _ in range(random.randint(columns, 2 * columns)):
        if random.random() < 0.2:
            shape = random.choice(["", "shape-outside:ellipse(); border-radius:50%"])
            flow += w.picture(
                f"float:{random.choice(['left', 'right'])}; width:48%; height:7em; margin:.4em; {shape}"
            )
        elif random.random() < 0.12:
            flow += w.picture("width:100%; height:9em; margin:.4em 0")
        flow += w.paragraphs(1)
    w.passages.append(" ".join(text for _, text in w.blocks[first:]))
    if columns > 1 and random.random() < 0.3:
        html += w.picture("width:100%; height:12em") + w.block(
            "caption", w.words(5, 9), "font-size:.85em; font-weight:bold; margin-bottom:.6em"
        )
    box = random.choice(
        [
            "",
            "",
            "border-top:1px solid",
            "background:#ddd; padding:.6em",
            "border:1px solid; padding:.6em",
        ]
    )
    rule = random.choice(["", "", "column-rule:1px solid"])
    return f'<div style="margin-bottom:1em; {box}">{html}<div style="columns:{columns}; column-gap:1.1em; {rule}">{flow}</div></div>'


def news(w):
    body = ""
    for _ in range(2):
        widths = w.random.choice([(3, 2), (1, 4), (2, 1, 2), (1, 3, 1), (5,), (2, 3)])
        stacks = (
            f'<div style="flex:{n}">{"".join(_story(w, n) for _ in range(w.random.choice([1, 1, 2])))}</div>'
            for n in widths
        )
        body += f'<div style="display:flex; gap:1.3em">{"".join(stacks)}</div>'
    return 78, "body {line-height:1.3} p {margin:0; text-indent:1em}", body


def render(browser_page, kind, writer, font, bold):
    """The page's pixels, as printed."""
    width, css, body = kind(writer)
    em = writer.random.uniform(19, 25) if kind is news else writer.random.uniform(24, 36)
    faces = "".join(
        f"@font-face {{font-family:own; font-weight:{weight}; src:url(data:font/ttf;base64,{base64.b64encode(path.read_bytes()).decode()})}}"
        for weight, path in (("normal", font), ("bold", bold))
    )
    common = f"body {{font:{em}px/{writer.random.uniform(1.35, 1.7)} own, serif; width:{width}em; margin:0; padding:3em; text-align:justify}} p {{margin:.5em 0}}"
    browser_page.set_content(
        f"<!DOCTYPE html><meta charset=utf-8><style>{faces}{common}{css}</style><body>{body}"
    )
    browser_page.evaluate("document.fonts.ready")
    shot = browser_page.locator("body").screenshot()
    return cv2.imdecode(np.frombuffer(shot, np.uint8), cv2.IMREAD_GRAYSCALE)


def write_truth(name, writer):
    if writer.passages:
        Path(f"{name}.passages.txt").write_text("\n".join(writer.passages), "utf-8")
    else:
        Path(f"{name}.gt.txt").write_text("\n".join(text for _, text in writer.blocks), "utf-8")
    if writer.tables:
        Path(f"{name}.tables.html").write_text("\n".join(writer.tables), "utf-8")
    Path(f"{name}.roles.json").write_text(json.dumps(writer.blocks, ensure_ascii=False), "utf-8")


def write_pages(faces, paragraphs, out, count, seed=0):
    """`faces` are pairs of font files, regular and bold."""
    wears = [
        lambda pixels, _: pixels,
        scanned,
        lambda pixels, seed: photographed(pixels, seed, 0.012, 2.0),
    ]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page()
        for kind in tables, office, books, news:
            (out / kind.__name__).mkdir(parents=True, exist_ok=True)
            for index in range(count):
                writer = Writer(Random(f"{seed} {kind.__name__} {index}"), paragraphs)
                pixels = render(page, kind, writer, *faces[index % len(faces)])
                name = out / kind.__name__ / f"{kind.__name__}-{index:02}"
                cv2.imwrite(f"{name}.png", wears[index % len(wears)](pixels, index))
                write_truth(name, writer)


def main(fonts, text, out, count="30", seed="0"):
    fonts = [f for f in find_fonts(map(Path, fonts.split(","))) if f.family in HELD_OUT]
    faces = [
        (
            font.path,
            next(
                (f.path for f in fonts if f.family == font.family and "-Bold" in f.path.name),
                font.path,
            ),
        )
        for font in fonts
        if "Regular" in font.path.name
    ]
    paragraphs = [
        p
        for p in unseen_paragraphs(Path(text))
        if p.endswith("।") and not any(map(str.isascii, filter(str.isalnum, p)))
    ]
    write_pages(faces, paragraphs, Path(out), int(count), int(seed))


if __name__ == "__main__":
    main(*sys.argv[1:])
