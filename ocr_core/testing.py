"""The conformance kit: checks that plugin authors call from their own tests.

Each raises AssertionError with the part of the contract that is broken.
"""

import io
import unicodedata
from collections.abc import Iterable, Sequence
from copy import deepcopy
from itertools import pairwise
from random import Random
from typing import Any

import numpy as np

from ocr_core import stages
from ocr_core.errors import InputError, UnwritableText
from ocr_core.inputs import Input
from ocr_core.io.sources import Source
from ocr_core.models.model import Model
from ocr_core.pipeline import Pipeline
from ocr_core.reading.front import FrontEnd
from ocr_core.recognizer import Recognizer
from ocr_core.registry import Registry
from ocr_core.registry.contracts import completed, lacking
from ocr_core.samples import Array, Ink, Picture, Region, Sample
from ocr_core.scripts import Script

__all__ = [
    "check_decoder",
    "check_emissions",
    "check_features",
    "check_line_reader",
    "check_plugin",
    "check_preprocessor",
    "check_reader",
    "check_recognizer",
    "check_script",
    "check_segmenter",
    "check_writer",
]


def _require(holds: object, promise: str) -> None:
    if not holds:
        raise AssertionError(promise)


def _fulfilling(thing: Any, contract: type) -> Any:
    missing = ", ".join(lacking(thing, contract))
    _require(not missing, f"a {contract.__name__} has {missing}")
    return completed(thing, contract)


def _samples(stage: Any) -> list[Sample]:
    """An ordinary sample and an awkward one, of each kind that the stage takes."""
    kinds = (stage.takes,) if isinstance(stage.takes, str) else tuple(stage.takes)
    _require(kinds and set(kinds) <= {"image", "ink"}, 'takes is "image", "ink" or both')
    rows, columns = np.mgrid[:120, :360]
    rings = (abs(np.hypot(rows - 60, columns % 40 - 20) - 13) < 2) & (abs(columns - 180) < 160)
    turn = np.linspace(0, 7, 40)
    samples: list[Sample] = [
        Picture(np.where(rings, 20, 235).astype(np.uint8), np.diag([2.0, 2, 1])),
        Picture(np.full((9, 7), 255, np.uint8)),
        Ink(
            (
                np.column_stack([50 + 30 * np.cos(turn), 60 + 5 * turn * np.sin(turn)]),
                np.ones((1, 2)),
            )
        ),
        Ink((np.array([[0.0, 5], [9, 5]]),)),
    ]
    return [sample for sample in samples if sample.kind in kinds]


def _content(sample: Sample) -> list[Array]:
    return [sample.pixels, sample.to_input] if isinstance(sample, Picture) else list(sample.strokes)


def _same(first: Sequence[Array], second: Sequence[Array]) -> bool:
    return len(first) == len(second) and all(map(np.array_equal, first, second))


def _twice(stage: Any, call: Any) -> Iterable[tuple[Sample, Any, Any]]:
    """Each sample with two results. Only an awkward sample may be refused, and by InputError."""
    for index, sample in enumerate(_samples(stage)):
        before = deepcopy(_content(sample))
        try:
            results = call(sample), call(sample)
        except InputError:
            _require(index % 2, "an ordinary sample is not refused")
            continue
        _require(_same(before, _content(sample)), "a stage leaves its input unchanged")
        yield sample, *results


def _check_sample(sample: object, kind: str) -> None:
    _require(
        isinstance(sample, Picture | Ink) and sample.kind == kind, f"the result is an {kind} sample"
    )
    if isinstance(sample, Picture):
        pixels = sample.pixels
        _require(
            pixels.ndim == 2 and pixels.dtype == np.uint8 and pixels.size, "pixels are 2-D uint8"
        )
    elif isinstance(sample, Ink):
        shaped = all(
            s.ndim == 2 and s.shape[1] == 2 and np.isfinite(s).all() for s in sample.strokes
        )
        _require(sample.strokes and shaped, "strokes are finite (points, 2) arrays")


def check_preprocessor(stage: Any) -> None:
    stage = _fulfilling(stage, stages.Preprocessor)
    for sample, result, again in _twice(stage, stage.apply):
        _check_sample(result, stage.gives or sample.kind)
        _require(_same(_content(result), _content(again)), "the same sample gives the same result")
        if (
            isinstance(sample, Picture)
            and isinstance(result, Picture)
            and sample.pixels.min() < 255
        ):
            centres = [each.locate(np.array([each.size]) / 2) for each in (sample, result)]
            near = abs(centres[0] - centres[1]).max() < 0.1 * max(sample.input_size)
            _require(near, "a picture keeps its place in the input: make it with sample.redrawn")


def check_segmenter(stage: Any) -> None:
    stage = _fulfilling(stage, stages.Segmenter)
    for sample, regions, again in _twice(stage, stage.segment):
        _require(len(regions) == len(again), "the same sample gives the same regions")
        order = [(region.block, region.line) for region in regions]
        _require(order == sorted(order), "regions come in reading order")
        for region in regions:
            _check_sample(region.sample, stage.gives or sample.kind)
            edges = region.top, region.bottom
            _require(
                edges[0].shape == edges[1].shape == (max(len(edges[0]), 2), 2),
                "edges are (points, 2)",
            )
            centre = np.concatenate(edges).mean(axis=0)
            _require(
                ((centre >= 0) & (centre <= sample.input_size)).all(), "edges lie in the input"
            )


def check_features(stage: Any) -> None:
    stage = _fulfilling(stage, stages.FeatureExtractor)
    dims = set()
    for _, frames, again in _twice(stage, lambda sample: stage.extract(Region.whole(sample))):
        _require(frames.ndim == 2 and frames.size, "frames are (frames, dims), and not empty")
        _require(np.isfinite(frames).all(), "frames are finite")
        _require(np.array_equal(frames, again), "the same region gives the same frames")
        dims.add(frames.shape[1])
    _require(len(dims) == 1, "frames always have the same number of dims")


def check_emissions(stage: Any, model: Model, frames: Array) -> None:
    stage = _fulfilling(stage, stages.EmissionModel)
    score = stage.scorer(model)
    scores = score(frames)
    _require(scores.ndim == 2 and 0 < len(scores) <= len(frames), "scores are (frames, columns)")
    _require(scores.shape[1] > model.states.column.max(), "every state's column is scored")
    _require((scores < np.inf).all(), "scores are log values, never NaN")
    _require(np.array_equal(scores, score(frames)), "the same frames give the same scores")


def check_decoder(stage: Any, model: Model, script: Script) -> None:
    stage = _fulfilling(stage, stages.Decoder)
    search, random = stage.search(model, script), np.random.default_rng(0)
    for frames in 1, 40:
        scores = 6 * random.standard_normal((frames, model.states.column.max() + 1), np.float32)
        scores -= np.logaddexp.reduce(scores, axis=1, keepdims=True)
        matches = search(scores)
        _require(matches == search(scores), "the same scores give the same words")
        spans = [span for match in matches for span in match.spans]
        edges = [0, *(edge for span in spans for edge in span[1:]), frames]
        _require(edges == sorted(edges), "spans are in order and within the frames")
        _require({span.unit for span in spans} <= set(model.states.units), "units are the model's")
        _require(
            all(m.spans and 0 <= m.confidence <= 1 for m in matches), "confidence is from 0 to 1"
        )


def check_line_reader(stage: Any) -> None:
    stage = _fulfilling(stage, stages.LineReader)
    for sample, words, again in _twice(stage, lambda sample: stage.read(Region.whole(sample))):
        _require(all(isinstance(word, stages.LineWord) for word in words), "it gives LineWords")
        _require(list(words) == list(again), "the same region gives the same words")
        _require(all(0 <= word.confidence <= 1 for word in words), "confidence is from 0 to 1")
        edges = [edge for word in words for edge in word.extent or ()]
        _require(all(0 <= edge <= 1 for edge in edges), "extents are shares of the line's length")
        together = [list(line) for line in stage.read_all([Region.whole(sample)] * 2)]
        _require(len(together) == 2 and together[0] == list(words), "read_all agrees with read")


def _has_chillus(letter: str) -> bool:
    """Whether its block has letters that are also typed as a consonant, a virama and a joiner."""
    block = range(ord(letter) & ~0x7F, (ord(letter) | 0x7F) + 1)
    return any("CHILLU" in unicodedata.name(chr(point), "") for point in block)


def check_script(script: Any, texts: Iterable[str] = ()) -> None:
    """`texts` are well-formed examples, best with every kind of cluster in them."""
    script = _fulfilling(script, Script)
    units, random = list(script.units), Random(0)
    _require(len(set(units)) == len(units) and all(units), "units are distinct and not empty")
    for typed in texts:
        text = script.normalise(typed)
        if (
            typed.endswith("\u200d")
            and unicodedata.combining(typed[-2:][0])
            and _has_chillus(typed[0])
        ):
            _require(text != script.normalise(typed[:-1]), f"{typed} differs without its joiner")
        _require(script.normalise(text) == text, f"normalising {text} again changes nothing")
        try:
            drawn = script.encode(text)
        except UnwritableText as error:
            raise AssertionError(f"{text} can be encoded: {error}") from error
        _require(not units or set(drawn) <= set(units), f"{text} is encoded as the script's units")
        _require(script.decode(drawn) == text, f"{text} comes back from its units")
        pairs = pairwise([" ", *drawn, " "])
        _require(all(script.may_follow(*pair) for pair in pairs), f"{text} counts as well formed")
    for _ in range(300 * bool(units)):
        text = script.decode(random.choices(units, k=random.randint(0, 6)))
        _require(unicodedata.is_normalized("NFC", text), "any units decode to NFC")


def check_reader(reader: Any, content: bytes) -> None:
    """`content` is a file in the reader's format."""
    reader = _fulfilling(reader, stages.Reader)
    _require(reader.accepts(content[:4096]), "it accepts its own format")
    _require(not reader.accepts(b"plain words") and not reader.accepts(b""), "it accepts no other")
    pages = reader.open(Source("whole", content=content))
    _require(len(pages), "it finds a page")
    for page in pages:
        _check_sample(page, "ink" if isinstance(page, Ink) else "image")
    try:
        list(reader.open(Source("cut", content=content[: len(content) // 2])))
    except InputError:
        pass
    except Exception as error:
        raise AssertionError(f"a truncated file raises InputError, not {error!r}") from error


def check_writer(writer: Any, document: Any, original: Input) -> None:
    writer = _fulfilling(writer, stages.Writer)
    _require(
        writer.suffix.startswith(".") and "/" not in writer.suffix, "the suffix starts with a dot"
    )
    writer.write(document, stream := io.BytesIO(), original)
    _require(not stream.closed and stream.getvalue(), "it writes to the stream and leaves it open")


def check_recognizer(recognizer: Recognizer | str, registry: Registry | None = None) -> None:
    """Its stages fit together and keep their contracts. With a model, it reads."""
    registry = registry or Registry.installed()
    chosen = registry.get("recognizers", recognizer) if isinstance(recognizer, str) else recognizer
    front = FrontEnd(chosen, registry)
    check_script(front.script)
    for preprocessor in front.preprocessors:
        check_preprocessor(preprocessor)
    check_segmenter(front.segmenter)
    if front.line_reader:
        check_line_reader(front.line_reader)
        return
    check_features(front.features)
    emissions, decoder = (
        registry.build("emissions", chosen.emissions),
        registry.build("decoders", chosen.decode),
    )
    if chosen.model is None or not chosen.model.exists():
        _require(chosen.recipe, "a recognizer has a model, or a recipe that trains one")
        return
    pipeline = Pipeline.load(chosen, registry=registry)
    check_decoder(decoder, pipeline.model, front.script)
    for sample, page, again in _twice(front, pipeline.read):
        _require(page == again, "the same sample gives the same page")
        for frames in front.frames(sample):
            check_emissions(emissions, pipeline.model, frames)


def check_plugin(name: str, registry: Registry | None = None) -> None:
    """All that an installed plugin registers and that can be checked without data of its own."""
    registry = registry or Registry.installed()
    own = [
        (kind, key)
        for kind, named in registry.offers.items()
        for key, offers in named.items()
        if any(offer.plugin == name for offer in offers)
    ]
    _require(own, f"{name} is installed and registers something {registry.failures.get(name, '')}")
    checks = {
        "preprocessors": check_preprocessor,
        "segmenters": check_segmenter,
        "features": check_features,
        "line_readers": check_line_reader,
    }
    for kind, key in own:
        try:
            if kind == "recognizers":
                check_recognizer(key, registry)
            elif kind == "scripts":
                check_script(registry.get(kind, key))
            else:
                stage = registry.build(kind, key)
                if kind in checks:
                    checks[kind](stage)
        except AssertionError as error:
            raise AssertionError(f"{key}: {error}") from error
