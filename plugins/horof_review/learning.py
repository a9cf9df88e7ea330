"""Teaches a document's recognizer from its corrected lines, in a process of its own."""

import logging
import multiprocessing
import signal
import tempfile
import threading
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from horof_review.desk import Desk
from horof_review.folder import Folder
from horof_review.training_lines import write_lines
from ocr_core import HorofError, Model, Pipeline, Recognizer, Training, UsageError
from ocr_core.kit.batches import described

LEAST_LINES = 8  # one line in so many is held back, to measure the gain on


@dataclass
class Lesson:
    """What is shown of it. The error rates are those of the held-back lines."""

    running: bool = True
    share: float = 0.0
    lines: int = 0
    before: float | None = None
    after: float | None = None
    model: str = ""  # its path, if it was taken into use
    error: str = ""


class Teacher:
    """It always starts from the recognizer's own model, which has seen none of the lines."""

    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self.lessons: dict[Folder, Lesson] = {}
        self._starting = threading.Lock()
        self._stopping = threading.Event()

    def start(self, folder: Folder, minutes: float | None) -> None:
        recognizer = _pupil(self._desk.pipeline(folder.recognizer), folder)
        with self._starting:
            if any(lesson.running for lesson in self.lessons.values()):
                raise UsageError("it is learning already")
            self._stopping.clear()
            self.lessons[folder] = Lesson()
        threading.Thread(
            target=self._teach, args=(folder, recognizer, minutes), daemon=True
        ).start()

    def stop(self) -> None:
        self._stopping.set()

    def _teach(self, folder: Folder, recognizer: Recognizer, minutes: float | None) -> None:
        desk, lesson, name = self._desk, self.lessons[folder], folder.recognizer
        try:
            with tempfile.TemporaryDirectory(dir=desk.path, prefix=".") as scratch:
                lesson.lines = write_lines(desk, folder, data := Path(scratch, "lines"))
                if lesson.lines < LEAST_LINES:
                    raise UsageError(f"correct or confirm at least {LEAST_LINES} lines first")
                model = Path(scratch, "learnt.horof")
                if rates := self._watch(lesson, folder, recognizer, data, model, minutes):
                    lesson.before, lesson.after = rates["before"], rates["after"]
                    if rates["after"] <= rates["before"]:
                        kept = desk.recognizers.learnt(folder, name)
                        lesson.model = str(model.replace(kept).resolve())
                        desk.reader.wake(folder)
        except (HorofError, OSError) as error:
            lesson.error = str(error)
        finally:
            lesson.running = False

    def _watch(self, lesson: Lesson, folder: Folder, *job: Any) -> dict[str, float] | None:
        """The error rates before and after; None if it was stopped."""
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe(duplex=False)
        process = context.Process(target=_train, args=(theirs, *job), daemon=True)
        process.start()
        theirs.close()
        try:
            while not (self._stopping.is_set() or folder.removed):
                news = ours.recv() if ours.poll(0.2) else lesson.share
                if isinstance(news, str):
                    raise UsageError(news)
                if isinstance(news, dict):
                    return news
                lesson.share = news
        except EOFError as error:
            raise UsageError("the process that learnt has crashed") from error
        finally:
            process.kill()
            process.join()
        return None


def _pupil(pipeline: Pipeline, folder: Folder) -> Recognizer:
    """Of several recognizers, the one that read most of the pages that were worked on."""
    read = folder.readings().touched.keys() & folder.order & folder.read_pages(folder.recognizer)
    pages = (folder.page(folder.recognizer, number) for number in read)
    counts = Counter(word.recognizer for page in pages for word in page.words)
    return max(pipeline.recognizers, key=lambda each: counts[each.name])


def _train(
    news: Connection, recognizer: Recognizer, data: Path, output: Path, minutes: float | None
) -> None:
    """Sends the share that is done, and then the error rates or what went wrong."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    logging.basicConfig(format="horof: %(message)s")
    with suppress(BrokenPipeError):  # the server has stopped
        try:
            model = Training(
                recognizer=recognizer,
                output=output,
                data=data,
                base=Model.load(recognizer.model or ""),
                minutes=minutes,
                report=lambda share, _: news.send(float(share)),
            ).run()
            results = model.card.get("results", {}).values()
            rates = (each for each in results if isinstance(each, dict) and "before" in each)
            news.send(next(rates, "no gain could be measured, so the model stays as it is"))
        except Exception as error:
            news.send(str(error) if isinstance(error, HorofError) else described(error))
