"""Changes to a document, which can be undone and redone while the server runs."""

import json
import zlib
from collections import deque
from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeAlias

from horof_review.drafts import Draft
from horof_review.folder import Folder
from ocr_core import UsageError

STEPS = 500

Change: TypeAlias = Callable[[Draft], Draft]


class Outdated(UsageError):
    """A change that was meant for a page which has since been rearranged."""


class Step(NamedTuple):
    recognizer: str
    before: dict[int, bytes]  # by page; packed, as one step may span a book
    after: dict[int, bytes]
    line: int  # where to look, on the first page
    burst: str  # changes that follow one another with the same one are a single step


def _packed(draft: Draft) -> bytes:
    return zlib.compress(json.dumps(draft.table(with_page=True)).encode(), 1)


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
    ) -> None:
        """`changes` are by page. The `stamp` is that of the page which the person saw."""
        with self._folder.lock:
            step = Step(recognizer or self._folder.recognizer, {}, {}, line, burst)
            readings = self._folder.readings(step.recognizer)
            try:
                for number, change in changes.items():
                    before = readings.draft(number, stamp)
                    if stamp not in (None, before.stamp):
                        raise Outdated("the page was changed in another window")
                    if (after := change(before)) != before:
                        readings.save(number, after)
                        step.before[number], step.after[number] = _packed(before), _packed(after)
            finally:
                if step.after:
                    self._remember(step)

    def _remember(self, step: Step) -> None:
        last = self.done[-1] if self.done and not self.undone else None
        if last and step.burst and (last.burst, last.after) == (step.burst, step.before):
            step = step._replace(before=self.done.pop().before)
        self.done.append(step)
        self.undone.clear()

    def undo(self) -> Step:
        with self._folder.lock:
            if not self.done:
                raise UsageError("there is nothing to undo")
            self._restore(self.done[-1].recognizer, self.done[-1].before)
            self.undone.append(self.done.pop())
            return self.undone[-1]

    def redo(self) -> Step:
        with self._folder.lock:
            if not self.undone:
                raise UsageError("there is nothing to redo")
            self._restore(self.undone[-1].recognizer, self.undone[-1].after)
            self.done.append(self.undone.pop())
            return self.done[-1]

    def _restore(self, recognizer: str, pages: Mapping[int, bytes]) -> None:
        for number, packed in pages.items():
            draft = Draft.of(json.loads(zlib.decompress(packed)))
            self._folder.readings(recognizer).save(number, draft)
