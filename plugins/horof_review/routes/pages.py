"""One page: its lines and pictures, and every change to it."""

import secrets
from dataclasses import replace
from itertools import accumulate, count
from typing import Any

from flask import Blueprint, Response, abort, request

from horof_review import pictures
from horof_review.background import Wanted
from horof_review.comparing import level_rows
from horof_review.corrections import (
    DOUBTFUL,
    CorrectedLine,
    corrected,
    is_confirmed,
    is_formula,
    marks_of,
    settled,
    text_of,
)
from horof_review.drafts import Draft
from horof_review.editing import actions, conflicts, finding, rereading
from horof_review.editing.blocks import Spot
from horof_review.editing.history import Change, Outdated
from horof_review.folder import Conflict, Folder
from horof_review.places import lies_in
from horof_review.roles import with_roles
from horof_review.routes.asking import (
    desk,
    field,
    folder_of,
    numbers,
    polygon,
    text_field,
    texts,
    window,
)
from horof_writers.originals import at_size_of
from ocr_core import Array, Box, Line, Page, Picture, Sample, UsageError
from ocr_core.kit.results import direction_of, line_of, shifted_runs

ALTERNATIVES = 4

api = Blueprint("pages", __name__, url_prefix="/api/documents/<key>/pages/<int:number>")


def _is_read(folder: Folder, recognizer: str, number: int) -> bool:
    """If it isn't, it is the next to be."""
    if not (done := (wanted := Wanted(folder, recognizer, number)).done):
        desk().want(wanted)
    return done


def _meant(folder: Folder, number: int) -> tuple[str, Draft]:
    """The recognizer that the window knows of, and the draft that its request is for."""
    recognizer = request.args.get("recognizer", folder.recognizer)
    known = recognizer in (folder.recognizer, *desk().recognizers.names())
    if not (known and (folder.has_draft(number) or number in folder.read_pages(recognizer))):
        abort(404, "There is no such line.")
    return recognizer, folder.draft(number, request.args.get("stamp"), recognizer)


def _is_in_view(draft: Draft) -> bool:
    """Whether the window has the same lines, if not the same text in them."""
    return request.args.get("stamp") in (None, draft.stamp)


def _line(draft: Draft, index: int) -> Line:
    if index >= len(draft.lines):
        abort(404, "There is no such line.")
    return draft.lines[index]


def _apply(folder: Folder, number: int, change: Change, line: int = -1) -> Draft:
    """Give the draft as it is afterwards."""
    stamp, burst = request.args.get("stamp"), request.args.get("burst", "")
    with folder.lock:
        recognizer, _ = _meant(folder, number)
        desk().history(folder).change(
            {number: change}, recognizer, stamp=stamp, line=line, burst=burst, window=window()
        )
        return folder.draft(number, stamp, recognizer)


def _change(folder: Folder, number: int, change: Change, line: int = -1) -> Draft:
    """For a window that shows the page as it is: the request has its `texts`."""
    seen = texts("texts")
    with folder.lock:
        if not _is_in_view(draft := _meant(folder, number)[1]):
            raise Outdated("the page was changed in another window")
        conflicts.check_texts(draft, seen)
        return _apply(folder, number, change, line)


def _turns(draft: Draft) -> int:
    return pictures.quarter_turns(draft.page) if draft.turns is None else draft.turns


def _shown(folder: Folder, draft: Draft) -> dict[str, Any]:
    page, numbering = draft.page, count()
    recognizer = request.args.get("recognizer", folder.recognizer)
    blocks = [
        {
            "role": block.role,
            "level": block.level,
            "cell": block.cell and block.cell._asdict(),
            "outline": block.outline,
            "lines": [next(numbering) for _ in block.lines],
        }
        for block in page.all_blocks
    ]
    return {
        "recognizer": folder.recognizer if draft.is_touched else recognizer,
        "read_by": draft.read_by,
        "stamp": draft.stamp,
        "done": draft.done,
        "lines": [_shown_line(line, not i) for b in page.blocks for i, line in enumerate(b.lines)],
        "blocks": blocks,
        "direction": page.direction,
        "unread": page.unread,
        "notes": [page.error] if page.error else page.warnings,
        "width": page.width,
        "height": page.height,
        "turns": _turns(draft),
    }


def _shown_line(line: Line, opens: bool) -> dict[str, Any]:
    words = [
        {
            "text": word.linear,
            "polygon": word.polygon,
            "doubtful": word.confidence < DOUBTFUL,
            "looks": [name for name, has in word.look._asdict().items() if has],
            "runs": list(shifted_runs(word.text, word.raised, word.lowered)),
            "formula": is_formula(word),
            "alternatives": [other.text for other in word.alternatives[:ALTERNATIVES]],
        }
        for word in line.words
    ]
    return {
        "polygon": line.polygon,
        "opens": opens,
        "correction": line.correction if isinstance(line, CorrectedLine) else None,
        "confirmed": is_confirmed(line),
        "marks": marks_of(line),
        "direction": direction_of(text_of(line)),
        "words": words,
    }


@api.get("")
def page(key: str, number: int) -> dict[str, Any]:
    folder = folder_of(key, number)
    with folder.lock:
        if folder.has_draft(number):
            return _shown(folder, folder.draft(number))
    desk().want(Wanted(folder, folder.recognizer, number))
    return {"waiting": True}


@api.get("/roles")
def roles(key: str, number: int) -> list[tuple[str, int]]:
    """Those that its exports will give the blocks. They take longer to find than the page."""
    recognizer, draft = _meant(folder := folder_of(key, number), number)
    if not _is_in_view(draft):
        return []
    return [
        (block.role, block.level) for block in with_roles(draft.page, number, folder, recognizer)
    ]


@api.patch("")
def mark_done(key: str, number: int) -> dict[str, Any]:
    done = field("done", bool)
    _change(folder_of(key, number), number, lambda draft: replace(draft, done=done))
    return {"done": done}


@api.put("/lines/<int:index>")
def correct(key: str, number: int, index: int) -> dict[str, Any]:
    """`marks` are the doubtful words that are still to be checked.

    The window says what the line `was`, and where. If it has been changed elsewhere, the text
    is kept as a conflict, in place of any earlier one from the same `edit`.
    """
    text, marks = text_field("text", str | None), numbers("marks", default=[])
    was, place = field("was", str | None, None), polygon("polygon")
    confirms, edit = field("confirms", bool, True), field("edit", str, secrets.token_hex(8))
    with (folder := folder_of(key, number)).lock:
        _, before = _meant(folder, number)
        if _is_in_view(before):
            at: int | None = index
            place = _line(before, index).polygon
        else:
            at = conflicts.line_at(before, place) if place and was is not None else None
        try:
            new = conflicts.corrected_if_seen(before, at, was, text, marks, confirms=confirms)
        except Outdated:
            if place and text not in (None, was):
                folder.conflicts[edit] = Conflict(number, place, text)
                folder.save()
            raise
        after = _apply(folder, number, lambda _: new, index if at is None else at)
    return {"done": after.done}


@api.get("/lines/<int:index>/recurring")
def recurring(key: str, number: int, index: int) -> list[dict[str, Any]]:
    """The line's corrections whose misreading is in unconfirmed lines too."""
    offers = []
    line = _line(_meant(folder := folder_of(key, number), number)[1], index)
    for wrong, right in dict(finding.misreadings(line)).items():
        if places := list(finding.unchecked(folder, finding.find(folder, wrong, whole=True))):
            offers.append({"wrong": wrong, "right": right, "count": len(places)})
    return offers


@api.post("/structure")
def rearrange(key: str, number: int) -> dict[str, Any]:
    """`at` is a block, a line in it and a word in that, from which so many `words` are selected."""
    _, before = _meant(folder := folder_of(key, number), number)
    action, at = field("action", str), Spot(*numbers("at", 3))
    at = at._replace(words=field("words", int, 1))
    line = sum(len(block.lines) for block in before.page.all_blocks[: at.block]) + at.line
    after = _change(folder, number, lambda draft: actions.rearranged(draft, action, at), line)
    spot = actions.spot_after(before.page, at, after.page)
    return _shown(folder, after) | {"at": spot and spot[:3]}


def _pixels(folder: Folder, page: Page) -> Array:
    return at_size_of(page, desk().pixels(folder, page.number))


def _read(folder: Folder, number: int, sample: Sample, *, is_upright: bool) -> tuple[str, Page]:
    """With the recognizer that the request names."""
    name = field("recognizer", str, folder.recognizer)
    pipeline = desk().recognizers.for_document(folder, name)
    with desk().reader.alone:
        return name, (rereading.never_turning(pipeline) if is_upright else pipeline).read(
            sample, number
        )


@api.post("/box")
def read_box(key: str, number: int) -> dict[str, Any]:
    _, before = _meant(folder := folder_of(key, number), number)
    box, turns = rereading.box_within(before.page, Box(*numbers("box", 4)).corners), _turns(before)
    picture = rereading.upright_picture(_pixels(folder, before.page), box, turns)
    _, reading = _read(folder, number, picture, is_upright=True)
    after = _change(folder, number, lambda draft: rereading.with_box(draft, box, turns, reading))
    new = [i for i, line in enumerate(after.lines) if line not in before.lines]
    own = (i for i in new if lies_in(box.corners, after.lines[i].polygon))
    return _shown(folder, after) | {"line": next(own, min(new, default=-1))}


@api.post("/reading")
def read_again(key: str, number: int) -> dict[str, Any]:
    """`turn` is by how many quarter turns clockwise. A corrected page is then only turned."""
    _, before = _meant(folder := folder_of(key, number), number)
    turn = field("turn", int, 0)
    turns = (_turns(before) - turn) % 4 if turn else before.turns
    if turn and (before.rearranged or before.corrections):
        return _shown(folder, _change(folder, number, lambda draft: replace(draft, turns=turns)))
    if before.page.error or not isinstance(sample := desk().sample(folder, number), Picture):
        sample, turns = desk().sample(folder, number), None
    else:
        picture = rereading.upright_picture(
            _pixels(folder, before.page), before.page.box, turns or 0
        )
        sample = replace(picture, dpi=before.page.dpi)
    name, reading = _read(folder, number, sample, is_upright=turns is not None)

    def change(draft: Draft) -> Draft:
        insists = name != (draft.read_by or folder.recognizer)
        new = rereading.with_reading(draft, reading, insists=insists)
        return replace(new, turns=turns, read_by=name)

    return _shown(folder, _change(folder, number, change))


@api.get("/picture")
def page_picture(key: str, number: int) -> Response:
    pixels = desk().pixels(folder_of(key, number), number)
    return Response(pictures.page_jpeg(pixels), mimetype="image/jpeg")


@api.get("/lines/<int:index>/picture")
def line_picture(key: str, number: int, index: int) -> Response:
    """Or that of a `word` as it was read, or of the words from `start` to `end` of its text."""
    _, draft = _meant(folder := folder_of(key, number), number)
    line = _line(draft, index)
    word, start, end = (request.args.get(name, type=int) for name in ("word", "start", "end"))
    words = [] if word is None else list(line.words[word : word + 1])
    if start is not None and end is not None:
        every = settled(line).words
        ends = zip(every, accumulate(len(each.linear) + 1 for each in every), strict=True)
        words = [each for each, stop in ends if start < stop and stop - len(each.linear) <= end]
    picture = pictures.line_png(_pixels(folder, draft.page), line_of(words) if words else line)
    return Response(picture, mimetype="image/png")


@api.get("/compare")
def compare(key: str, number: int) -> dict[str, Any]:
    folder = folder_of(key, number)
    names = folder.recognizer, request.args.get("with", "")
    if not names[1]:
        raise UsageError("name the recognizer to compare with")
    desk().pipeline(names[1])
    if False in [_is_read(folder, name, number) for name in names]:
        return {"waiting": True}
    own, other = corrected(folder.draft(number).page), folder.page(names[1], number)
    return {"names": names, "error": other.error, "rows": level_rows(own, other)}
