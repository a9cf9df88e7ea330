"""Reads pages on a dask.distributed cluster. Pixels and the model travel; no disk is shared."""

import hashlib
import zlib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from importlib.metadata import version
from typing import Any

import numpy as np

from ocr_core.books.workers import Results, Task, failed, opened, read_or_fail
from ocr_core.document import Page
from ocr_core.errors import HorofError, InputError, PluginError, UsageError
from ocr_core.model import Model
from ocr_core.pipeline import Pipeline
from ocr_core.recognizer import Recognizer
from ocr_core.registry import Registry
from ocr_core.samples import Picture, Sample

CONNECT_SECONDS = 10
WORKER_SECONDS = 60  # to wait for a first worker, or for any once all are gone
PAGES_AHEAD = 2  # for each thread of the cluster


@dataclass(frozen=True)
class _Setup:
    recognizer: Recognizer
    model: bytes
    version: str
    digest: str


_pipelines: dict[str, Pipeline] = {}  # on a worker: the latest run's


def _read_remotely(setup: _Setup, sample: Sample, shape: Any, number: int, label: str) -> Page:
    if setup.version != version("horof"):
        raise PluginError(f"a worker has Horof {version('horof')}, not {setup.version}")
    if not (pipeline := _pipelines.get(setup.digest)):
        model = Model.load(setup.recognizer.model or "", setup.model)
        _pipelines.clear()
        _pipelines[setup.digest] = pipeline = Pipeline(
            setup.recognizer, model, Registry.installed()
        )
    return read_or_fail(pipeline, partial(_unpacked, sample, shape), number, label)


def _packed(sample: Sample) -> tuple[Sample, Any]:
    if not isinstance(sample, Picture):
        return sample, None
    packed = zlib.compress(np.ascontiguousarray(sample.pixels).data, 1)
    return replace(sample, pixels=np.frombuffer(packed, np.uint8)), sample.pixels.shape


def _unpacked(sample: Sample, shape: Any) -> Sample:
    if not isinstance(sample, Picture):
        return sample
    return replace(
        sample, pixels=np.frombuffer(zlib.decompress(sample.pixels.data), np.uint8).reshape(shape)
    )


def read_on_cluster(pipeline: Pipeline, tasks: Iterable[Task], address: str) -> Results:
    """The scheduler gives a dead worker's pages to another; a page that kills several fails."""
    try:
        import distributed
    except ModuleNotFoundError as error:
        raise PluginError(
            '--scheduler needs the cluster extra, as in pip install ".[cluster]"'
        ) from error
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS)
    except (OSError, ValueError, TypeError) as error:
        raise UsageError(f"{address}: no scheduler answers there") from error
    with client:
        try:
            yield from _read_with(client, pipeline, tasks)
        except (OSError, distributed.CancelledError) as error:
            raise HorofError(
                f"{address}: lost the scheduler or all its workers; run again to resume"
            ) from error


def _read_with(client: Any, pipeline: Pipeline, tasks: Iterable[Task]) -> Results:
    recognizer = replace(pipeline.recognizer, recipe=None, settings={})
    model = recognizer.model.read_bytes() if recognizer.model else b""
    digest = hashlib.sha256(repr(recognizer).encode() + model).hexdigest()
    # As a task's result, not scattered data, so that it outlives any worker that holds it.
    setup = client.submit(
        _Setup, recognizer, model, version("horof"), digest, key=f"horof-{digest}"
    )
    running: dict[Any, Task] = {}
    for task in tasks:
        try:
            sample = _packed(opened(task.source, pipeline.registry).page(task.number))
        except InputError as error:
            yield task, failed(task.number, str(error))
            continue
        running[
            client.submit(_read_remotely, setup, *sample, task.number, task.label, pure=False)
        ] = task
        while len(running) > PAGES_AHEAD * sum(client.nthreads().values()):
            yield from _finished(client, running)
    while running:
        yield from _finished(client, running)


def _finished(client: Any, running: dict[Any, Task]) -> Results:
    import distributed

    try:
        done = distributed.wait(list(running), timeout=2, return_when="FIRST_COMPLETED").done
    except TimeoutError:
        client.wait_for_workers(1, timeout=WORKER_SECONDS)
        return
    for future in done:
        task = running.pop(future)
        try:
            yield task, future.result()
        except distributed.KilledWorker:
            yield task, failed(task.number, f"{task.label}: the workers that read it crashed")
