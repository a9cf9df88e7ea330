"""One HTML file with the table, and the lines on which recognizers differ."""

import zlib
from collections.abc import Iterator, Sequence
from html import escape
from itertools import groupby
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from ocr_core.errors import OutputError
from ocr_core.io.files import check_writable, read_bytes, replacing
from ocr_core.registry import Registry
from ocr_core.training.comparison.lines import differing
from ocr_core.training.comparison.pictures import clipping
from ocr_core.training.comparison.summary import Summary
from ocr_core.training.comparison.trials import Trial

_HEAD = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>Horof: errors of recognizers</title>
<style>
body { font: 16px/1.6 system-ui, sans-serif; max-width: 70em; margin: 2em auto; padding: 0 1em }
th, td { padding: .1em 1em .1em 0; text-align: left; vertical-align: baseline }
figure { margin: 0; padding: 1em 0; border-top: 1px solid #ccc }
figure th { font-weight: normal; color: #555; white-space: nowrap }
figure td { font-size: 1.25em }
img { max-width: 100% }
mark { background: #ffd6d6 }
</style>"""


def check_replaceable(path: Path) -> None:
    """Only an empty file is, or a report that nobody has changed."""
    check_writable(path)
    if path.exists() and (content := read_bytes(path)):
        body = content[: -len(_seal(b""))]
        if content != body + _seal(body):
            raise OutputError(
                f"{path}: it exists, and is not a report as Horof wrote it; give another name"
            )


def write_report(summary: Summary, path: Path, registry: Registry) -> None:
    body = "\n".join(_parts(summary, registry)).encode(errors="backslashreplace")
    with replacing(path) as stream:
        stream.write(body + _seal(body))


def _seal(body: bytes) -> bytes:
    return f"\n<!-- horof eval {zlib.crc32(body):08x} -->\n".encode()


def _parts(summary: Summary, registry: Registry) -> Iterator[str]:
    heads, *rows = summary.table()
    yield from (_HEAD, "<h1>Errors of recognizers</h1>", "<table>", _row("th", heads))
    yield from (_row("td", row) for row in rows)
    yield "</table>"
    yield from (f"<p>{escape(verdict)}</p>" for verdict in summary.verdicts())
    yield f"<h2>Lines {'on which they differ' if len(rows) > 1 else 'with errors'}</h2>"
    yield from list(_figures(summary.trials, registry)) or ["<p>There are none.</p>"]


def _row(tag: str, cells: Sequence[str]) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"


def _figures(trials: Sequence[Trial], registry: Registry) -> Iterator[str]:
    for outputs in zip(*(trial.outputs for trial in trials), strict=True):
        example = outputs[0].example
        for number, passages in groupby(differing(outputs), lambda passage: passage.page):
            opened = example.opened(registry)
            sample = opened.page(number)
            yield f"<h3>{escape(opened.label(number))}</h3>"
            for passage in passages:
                yield f'<figure><img alt="The line" src="{clipping(sample, passage.box)}"><table>'
                yield f'<tr><th>transcription</th><td lang="">{escape(passage.truth)}</td></tr>'
                for trial, text in zip(trials, passage.texts, strict=True):
                    marked = _marked(passage.truth, text) or "<i>nothing was read</i>"
                    yield f'<tr><th>{escape(trial.name)}</th><td lang="">{marked}</td></tr>'
                yield "</table></figure>"


def _marked(truth: str, text: str) -> str:
    """Wrong words are marked whole, since a tag inside a cluster would break its shaping."""
    words = text.split()
    edits = Levenshtein.editops(truth.split(), words)
    wrong = {edit.dest_pos for edit in edits if edit.tag != "delete"}
    return " ".join(
        f"<mark>{escape(word)}</mark>" if place in wrong else escape(word)
        for place, word in enumerate(words)
    )
