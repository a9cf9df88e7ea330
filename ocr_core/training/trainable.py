"""Whether the last two stages can use a model that a recipe has yet to make."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from ocr_core.errors import HorofError, UsageError
from ocr_core.models.model import Model
from ocr_core.recognizer import STAGE_KINDS, Recognizer
from ocr_core.registry import Registry


def check_trainable(recognizer: Recognizer, registry: Registry, stages: Sequence[str]) -> None:
    """They are tried on an installed model that the same recipe made.

    So a plugin's stage that reads that kind of model passes, though the recipe doesn't know it.
    """
    peers = sorted(
        _of_same_recipe(recognizer, registry),
        key=lambda peer: (_modes(peer) != _modes(recognizer), peer.script != recognizer.script),
    )
    if not (peer := next((p for p in peers if p.model and p.model.exists()), None)):
        return
    for stage in stages:
        [choice] = recognizer.choices(stage)
        if any(each.choices(stage) == [choice] for each in peers):
            continue
        built = registry.build(STAGE_KINDS[stage], choice)
        model = Model.load(peer.model or "").for_script(peer.script).with_language_of(peer.language)
        try:
            if stage == "emissions":
                built.scorer(model)
            else:
                built.search(model, registry.get("scripts", peer.script))
        except (UsageError, KeyError) as error:
            reason = f"its model lacks {error}" if isinstance(error, KeyError) else str(error)
            raise UsageError(
                f"the recipe of {recognizer.name} can't train a model for --{stage} {choice}: "
                f"{reason.replace(model.name, 'its model')}"
            ) from error


def _of_same_recipe(recognizer: Recognizer, registry: Registry) -> Iterator[Recognizer]:
    for name in registry.names("recognizers"):
        with suppress(HorofError):  # a broken plugin concerns only those who ask for it
            if (other := registry.get("recognizers", name)).recipe == recognizer.recipe:
                yield other


def _modes(recognizer: Recognizer) -> set[str]:
    """The settings that are switched on. Some change the kind of model, as `warping` does."""
    return {name for name, value in recognizer.settings.items() if value is True}
