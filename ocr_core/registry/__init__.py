"""Finds plugins, and what they offer by name."""

import logging
import pkgutil
from dataclasses import dataclass
from functools import cache
from importlib.metadata import entry_points
from typing import Any

import pluggy

from ocr_core import hookspecs, stages
from ocr_core.choices import Choice
from ocr_core.errors import PluginError, UsageError
from ocr_core.recognizer import Recognizer
from ocr_core.registry.contracts import completed, lacking
from ocr_core.scripts import Script

log = logging.getLogger(__name__)

DISTRIBUTION = "horof"
CONTRACTS: dict[str, type] = {
    "recognizers": Recognizer,
    "scripts": Script,
    "preprocessors": stages.Preprocessor,
    "segmenters": stages.Segmenter,
    "features": stages.FeatureExtractor,
    "emissions": stages.EmissionModel,
    "decoders": stages.Decoder,
    "line_readers": stages.LineReader,
    "readers": stages.Reader,
    "writers": stages.Writer,
}


@dataclass(frozen=True)
class Offer:
    plugin: str
    thing: object
    bundled: bool = False


class Registry:
    """Everything that a set of plugins registers. `Registry.installed()` is the usual set."""

    def __init__(self) -> None:
        self.offers: dict[str, dict[str, list[Offer]]] = {kind: {} for kind in CONTRACTS}
        self.failures: dict[str, str] = {}
        self.plugins: list[str] = []

    @staticmethod
    @cache
    def installed() -> "Registry":
        return Registry.discover()

    @classmethod
    def discover(cls) -> "Registry":
        """A new registry of the plugins in the entry point group "horof"."""
        registry = cls()
        for entry in sorted(entry_points(group="horof"), key=lambda entry: entry.value):
            try:
                bundled = bool(entry.dist and entry.dist.name == DISTRIBUTION)
                registry.add(entry.value, entry.load(), bundled=bundled)
            except (Exception, SystemExit) as error:
                registry.failures[entry.value] = reason = f"{type(error).__name__}: {error}"
                log.warning("the plugin %s failed to load: %s", entry.value, reason)
        return registry

    def add(self, name: str, plugin: object, *, bundled: bool = False) -> None:
        """Call the hooks of a module or object. If one raises, nothing is added.

        An installed plugin outranks a `bundled` one that claims the same name.
        """
        manager = pluggy.PluginManager("horof")
        manager.add_hookspecs(hookspecs)
        manager.register(plugin, name)
        manager.check_pending()
        found: list[tuple[str, str, object]] = []
        for kind in CONTRACTS:
            hook = getattr(manager.hook, f"register_{kind}")
            hook(register=lambda key, thing, kind=kind: found.append((kind, key, thing)))
        self.plugins.append(name)
        for kind, key, thing in found:
            offers = [*self.offers[kind].get(key, []), Offer(name, thing, bundled)]
            self.offers[kind][key] = [offer for offer in offers if not offer.bundled] or offers

    def names(self, kind: str) -> list[str]:
        return sorted(self.offers[kind])

    def clashes(self) -> list[str]:
        return [
            self._clash(kind, name)
            for kind, named in self.offers.items()
            for name, offers in named.items()
            if len(offers) > 1
        ]

    def _clash(self, kind: str, name: str) -> str:
        plugins = " and ".join(offer.plugin for offer in self.offers[kind][name])
        return f"the plugins {plugins} both claim '{name}' among the {kind}; uninstall one"

    def get(self, kind: str, name: str) -> Any:
        """The class or object registered under a name."""
        offers = self.offers[kind].get(name)
        if not offers:
            raise UsageError(f"unknown name '{name}'; the {kind} are {', '.join(self.names(kind))}")
        if len(offers) > 1:
            raise PluginError(self._clash(kind, name))
        thing = offers[0].thing
        try:
            thing = pkgutil.resolve_name(thing) if isinstance(thing, str) else thing
        except Exception as error:
            plugin = offers[0].plugin
            raise PluginError(f"'{name}' of the plugin {plugin} failed to load: {error}") from error
        return self._checked(kind, name, thing) if kind in ("scripts", "recognizers") else thing

    def build(self, kind: str, choice: Choice | str) -> Any:
        """A stage, reader or writer with its options."""
        choice = Choice.parse(choice)
        factory = self.get(kind, choice.name)
        return self._checked(kind, choice.name, factory(**choice.arguments_for(factory)))

    def described(self, kind: str, name: str) -> Any:
        """A stage's class, for what it says of itself without being built."""
        return completed(self.get(kind, name), CONTRACTS[kind])

    def _checked(self, kind: str, name: str, thing: object) -> object:
        contract, plugin = CONTRACTS[kind], self.offers[kind][name][0].plugin
        fault = f"'{name}' of the plugin {plugin} is no {contract.__name__}"
        if contract is Recognizer:
            if not isinstance(thing, Recognizer):
                raise PluginError(fault)
            return thing
        if missing := lacking(thing, contract):
            raise PluginError(f"{fault}: it lacks {', '.join(missing)}")
        return completed(thing, contract)
