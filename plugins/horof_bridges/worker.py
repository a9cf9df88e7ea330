"""A process that runs horof-tesseract's commands in turn, and loads each model once.

A thread would do, but for timeouts: it can't be stopped.
"""

import json
import subprocess
import sys
import threading
import weakref
from collections.abc import Sequence

import click

from horof_bridges.tesseract import tesseract
from ocr_core import HorofError
from ocr_core.kit.commands import run

_DONE = "\x04\n"  # after a command's messages


class Worker:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "horof_bridges.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )
        self._end = weakref.finalize(self, _end, self._process)

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def run(self, arguments: Sequence[str], seconds: float) -> list[str]:
        """Give its warnings. A TimeoutError or a HorofError is the worker's end."""
        process, said, is_late = self._process, [], threading.Event()
        assert process.stdin and process.stdout

        def stop() -> None:
            is_late.set()
            process.kill()

        print(json.dumps(arguments), file=process.stdin, flush=True)
        (timer := threading.Timer(seconds, stop)).start()
        try:
            while (line := process.stdout.readline()) not in (_DONE, ""):
                said.append(line.rstrip())
        finally:
            timer.cancel()
            timer.join()
        if line and not is_late.is_set():
            return said
        self._end()
        if is_late.is_set():
            raise TimeoutError
        raise HorofError("\n".join(said) or f"Horof ended with the code {process.returncode}")


def _end(process: subprocess.Popen[str]) -> None:
    with process:
        process.kill()


@click.command()
def _serve() -> None:
    for line in sys.stdin:
        tesseract.main(json.loads(line), standalone_mode=False)
        print(_DONE, end="", flush=True)


if __name__ == "__main__":
    run(_serve, "horof-tesseract")
