"""Reads pages on a dask.distributed cluster. Pixels and the recognizer's files travel."""

import hashlib
import warnings
import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from ocr_core.batch.workers import Answer, Results, Task, answer, failed, opened
from ocr_core.choices import Choice
from ocr_core.errors import HorofError, InputError, PluginError, UsageError
from ocr_core.io.files import read_bytes
from ocr_core.models.model import Model
from ocr_core.pipeline import Pipeline
from ocr_core.recognizer import Recognizer
from ocr_core.recognizers.faults import described
from ocr_core.recognizers.files import files_of, relocated, with_places
from ocr_core.registry import Registry
from ocr_core.samples import Picture, Sample

CONNECT_SECONDS = 10
WORKER_SECONDS = 60  # to wait for a first worker, or for any once all are gone
PAGES_AHEAD = 2  # for each thread of the cluster


@dataclass(frozen=True)
class _Setup:
    """It holds no Path, since one system's can't be made on another."""

    recognizers: Sequence[Recognizer]
    files: Mapping[str, tuple[str, bytes]]  # by the recognizer's spelling: a name, and the content
    version: str
    digest: str


class _Reader:
    """A run's pipeline on a worker. Its files last as long as it does."""

    def __init__(self, setup: _Setup) -> None:
        self._folder, places = TemporaryDirectory(prefix="horof-"), {}
        for index, (spelling, (name, content)) in enumerate(setup.files.items()):
            (path := Path(self._folder.name, str(index), name)).parent.mkdir()
            path.write_bytes(content)
            places[spelling] = str(path)
        self.pipeline = _pipeline_at(setup.recognizers, places)


def _moved(recognizer: Recognizer, places: Mapping[str, str]) -> Recognizer:
    moved = relocated(recognizer, places)
    own, lender = (path and Path(path) for path in (moved.model, moved.language))
    return replace(moved, model=own, language=lender)


def _pipeline_at(recognizers: Sequence[Recognizer], places: Mapping[str, str]) -> Pipeline:
    first, *others = (_moved(each, places) for each in recognizers)
    model = Model.load(first.model) if first.model else None
    if model and "features" in model.stages:  # they must still be those that it was trained on
        features = with_places(Choice.parse(model.stages["features"]), places)
        model = replace(model, stages={**model.stages, "features": features.table()})
    return Pipeline(first, model, Registry.installed(), others)


_latest: dict[str, _Reader] = {}  # on a worker: the latest run's, by its digest


def _read_remotely(setup: _Setup, sample: Sample, shape: Any, number: int, label: str) -> Answer:
    if setup.version != version("horof"):
        raise PluginError(f"a worker has Horof {version('horof')}, not {setup.version}")
    if not (run := _latest.get(setup.digest)):
        _latest.clear()
        _latest[setup.digest] = run = _Reader(setup)
    return answer(run.pipeline, partial(_unpacked, sample, shape), number, label)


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
            _check_installed(client, address)
            yield from _read_with(client, pipeline, tasks)
        except (OSError, distributed.CancelledError) as error:
            raise HorofError(
                f"{address}: lost the scheduler or all its workers; run again to resume"
            ) from error


def _check_installed(client: Any, address: str) -> None:
    """The scheduler unpacks every task, so it needs Horof as the workers do."""
    client.wait_for_workers(1, timeout=WORKER_SECONDS)
    try:
        found = {"the scheduler": client.run_on_scheduler(version, "horof")}
    except ImportError as error:
        found = {"the scheduler": error}
    of_workers = client.run(version, "horof", on_error="return")
    found |= {f"the worker {worker}": result for worker, result in of_workers.items()}
    for part, result in found.items():
        if isinstance(result, ImportError):
            raise PluginError(f"{address}: {part} doesn't have Horof; install it there")
        if isinstance(result, str) and result != version("horof"):
            raise PluginError(f"{address}: {part} has Horof {result}, not {version('horof')}")


def _setup_of(pipeline: Pipeline) -> _Setup:
    paths = dict(pair for each in pipeline.recognizers for pair in files_of(each).items())
    files = {spelling: (path.name, read_bytes(path)) for spelling, path in paths.items()}
    as_texts = (relocated(each, {name: name for name in paths}) for each in pipeline.recognizers)
    recognizers = [replace(each, recipe=None, settings={}) for each in as_texts]
    digest = hashlib.sha256(repr(recognizers).encode())
    for _, content in files.values():
        digest.update(content)
    return _Setup(recognizers, files, version("horof"), digest.hexdigest())


def _submit(client: Any, *call: Any, **options: Any) -> Any:
    """Models and pages go inside their tasks: scattered data would die with its worker."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        return client.submit(*call, **options)


def _read_with(client: Any, pipeline: Pipeline, tasks: Iterable[Task]) -> Results:
    own = _setup_of(pipeline)
    setup = _submit(client, _Setup, *vars(own).values(), key=f"horof-{own.digest}")
    running: dict[Any, Task] = {}
    for task in tasks:
        try:
            sample = _packed(opened(task.source, pipeline.registry).page(task.number))
        except InputError as error:
            yield task, Answer.of(failed(task.number, str(error)))
            continue
        call = _read_remotely, setup, *sample, task.number, task.label
        running[_submit(client, *call, pure=False)] = task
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
            result = future.result()
        except distributed.KilledWorker:
            reason = "the workers that read it crashed"
            result = Answer.of(failed(task.number, f"{task.label}: {reason}"))
        except ImportError as error:  # one that joined later
            raise PluginError(f"a worker doesn't have Horof ({described(error)})") from error
        yield task, result
