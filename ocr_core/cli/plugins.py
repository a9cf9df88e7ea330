"""horof plugins"""

import json
import logging
import textwrap
import zipfile
from pathlib import Path
from typing import Any

import click

from ocr_core.errors import HorofError, PluginError
from ocr_core.recognizer import AUTO, STAGE_KINDS
from ocr_core.registry import Registry

log = logging.getLogger(__name__)


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Print the list as JSON.")
def plugins(as_json: bool) -> None:
    """List the recognizers, scripts, stages, readers and writers that are installed."""
    registry = Registry.installed()
    listing = {
        kind: [
            {"name": name, "plugin": offer.plugin} | _details(registry, kind, name)
            for name in registry.names(kind)
            for offer in named[name]
        ]
        for kind, named in registry.offers.items()
    }
    clashes = registry.clashes()
    if as_json:
        print(json.dumps(listing | {"failures": registry.failures, "clashes": clashes}, indent=1))
    else:
        for kind, entries in listing.items():
            print(kind)
            if kind == "recognizers":
                print(f"  {AUTO:42} Each line by the page recognizer that reads it best")
            for entry in entries:
                print(
                    f"  {entry['name']:18} {entry['plugin']:23} {entry.get('summary', '')}".rstrip()
                )
                for terms in entry.get("terms", ()):
                    print(
                        textwrap.fill(terms, 100, initial_indent=" " * 6, subsequent_indent=" " * 8)
                    )
    if clashes:
        raise PluginError("; ".join(clashes))


def _details(registry: Registry, kind: str, name: str) -> dict[str, Any]:
    if kind != "recognizers":
        return {}
    try:
        recognizer = registry.get(kind, name)
    except HorofError as error:
        return {"summary": f"unusable: {error}"}
    stages = {stage: [str(choice) for choice in recognizer.choices(stage)] for stage in STAGE_KINDS}
    facts = {"summary": recognizer.summary, "script": recognizer.script, "stages": stages}
    return facts | {"terms": _terms(recognizer.model)}


def _terms(model: Path | None) -> list[str]:
    """Those of its training data, from the header alone: opening a model would load numpy."""
    try:
        with zipfile.ZipFile(model or "") as archive:
            return list(map(str, json.loads(archive.read("model.json"))["card"]["terms"]))
    except (OSError, ValueError, KeyError, TypeError, zipfile.BadZipFile):
        return []
