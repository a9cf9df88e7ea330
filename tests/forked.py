"""Runs the command in a fork of a process that has the large libraries loaded, and none of Horof.

Loading them afresh for each command would take much of the tests' time.
"""

import importlib
import multiprocessing
import os
import runpy
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from multiprocessing import forkserver
from unittest import mock

LIBRARIES = [
    *("numpy", "cv2", "PIL.Image", "click", "msgspec", "onnxruntime", "pikepdf", "pypdfium2"),
    *("torch._dynamo", "onnxruntime.quantization", "hmmlearn.hmm", "pomegranate.distributions"),
]
# The command would set these before it loads them.
SETTINGS = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "ORT_DISABLE_TELEMETRY": "1"}


def can_fork(env):
    """Other variables may matter as Python or a library starts."""
    return sys.platform == "linux" and env.keys() <= {"PYTHONPATH"}


def run(arguments, env, cwd, timeout):
    """As `subprocess.run` does, with the output captured."""
    readers, writers = zip(*(multiprocessing.Pipe(False) for _ in range(2)), strict=True)
    process = _context().Process(target=_command, args=(arguments, env, cwd, writers))
    process.start()
    for writer in writers:
        writer.close()
    with ThreadPoolExecutor(2) as pool:
        streams = pool.map(_drained, readers)
        process.join(timeout)
        process.kill()
        return subprocess.CompletedProcess(arguments, process.exitcode, *streams)


@cache
def _context():
    forkserver.set_forkserver_preload(LIBRARIES)
    with mock.patch.dict(os.environ, SETTINGS):
        forkserver.ensure_running()
    return multiprocessing.get_context("forkserver")


def _drained(reader):
    with reader, open(reader.fileno(), "rb", closefd=False) as stream:
        return stream.read()


def _command(arguments, env, cwd, writers):
    for number, (name, writer) in enumerate(zip(("stdout", "stderr"), writers, strict=True), 1):
        os.dup2(writer.fileno(), number)
        writer.close()
        setattr(sys, name, open(number, "w", encoding="utf-8", closefd=False))  # noqa: SIM115
    os.environ.clear()
    os.environ.update(env)
    os.chdir(cwd or ".")
    sys.path[:0] = filter(None, env.get("PYTHONPATH", "").split(os.pathsep))
    importlib.invalidate_caches()
    sys.argv[1:] = arguments
    runpy.run_module("ocr_core", run_name="__main__")
