"""Changes to a document, which can be undone and redone while the server runs."""

import json
import zlib
from collections import deque
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from horof_review.drafts import Draft
from horof_review.folder import Folder
from ocr_core import UsageError

STEPS = 500

Change: TypeAlias = Callable[[Draft], Draft]


class Outdated(UsageError):
    """A change that was meant for a page which has since been changed."""


class Foreign(UsageError):
    """The step to undo was made in another window."""

    def __init__(self, window: str) -> None:
        super().__init__("the last change was made in another window")
        self.window = window


class Step(NamedTuple):
    recognizer: str
    before: dict[int, bytes]  # by page; packed, as one step may span a book
    after: dict[int, bytes]
    line: int  # where to look, on the first page
    burst: str  # changes that follow one another with the same one are a single step
    window: str
    orders: tuple[Sequence[int], Sequence[int]] | None = None  # of the pages, before and after


def _packed(draft: Draft) -> bytes:
    return zlib.compress(json.dumps(draft.table(with_page=True)).encode(), 1)


def _reopened(before: Draft, after: Draft) -> Draft:
    """A page that has lost words is no longer done. Joining two words loses none."""
    old, new = (" ".join(draft.texts).split() for draft in (before, after))
    has_lost = len(new) < len(old) and len("".join(new)) < len("".join(old))
    return replace(after, done=False) if has_lost else after


class History:
    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self.done: deque[Step] = deque(maxlen=STEPS)
        self.undone: deque[Step] = deque()

    def change(
        self,
        changes: Mapping[int, Change],
        recognizer: str = "",
        *,
        stamp: str | None = None,
        line: int = -1,
        burst: str = "",
        window: str = "",
    ) -> None:
        """`changes` are by page. The `recognizer` and `stamp` are of the page that was in view."""
        with (folder := self._folder).lock:
            step = Step(recognizer or folder.recognizer, {}, {}, line, burst, window)
            try:
                for number, change in changes.items():
                    before = folder.draft(number, stamp, recognizer)
                    if (after := _reopened(before, change(before))) != before:
                        folder.save_draft(
                            number, after, recognizer if before.stamp == stamp else ""
                        )
                        step.before[number], step.after[number] = _packed(before), _packed(after)
            finally:
                if step.after:
                    self._remember(step)

    def reorder(self, order: Sequence[int], window: str) -> None:
        """Pages that it lacks are removed."""
        with self._folder.lock:
            if (before := list(self._folder.order)) != list(order):
                self._folder.reorder(order)
                self._remember(Step("", {}, {}, -1, "", window, (before, order)))

    def _remember(self, step: Step) -> None:
        last = self.done[-1] if self.done and not self.undone else None
        if last and step.burst and (last.burst, last.after) == (step.burst, step.before):
            step = step._replace(before=self.done.pop().before)
        self.done.append(step)
        self.undone.clear()

    def undo(self, windows: Collection[str] = ("",)) -> Step:
        """Only a step of one of these `windows`."""
        with self._folder.lock:
            if not self.done:
                raise UsageError("there is nothing to undo")
            if self.done[-1].window not in windows:
                raise Foreign(self.done[-1].window)
            self._restore(self.done[-1], forwards=False)
            self.undone.append(self.done.pop())
            return self.undone[-1]

    def redo(self) -> Step:
        with self._folder.lock:
            if not self.undone:
                raise UsageError("there is nothing to redo")
            self._restore(self.undone[-1], forwards=True)
            self.done.append(self.undone.pop())
            return self.done[-1]

    def _restore(self, step: Step, *, forwards: bool) -> None:
        for number, packed in (step.after if forwards else step.before).items():
            draft = Draft.of(json.loads(zlib.decompress(packed)))
            self._folder.save_draft(number, draft, step.recognizer)
        if step.orders:
            known = {*step.orders[0], *step.orders[1]}
            added = [number for number in self._folder.order if number not in known]
            self._folder.reorder([*step.orders[forwards], *added])
