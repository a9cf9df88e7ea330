"""A bundled plugin uses only what an outside one can."""

import ast
import re
from importlib import import_module

import pytest

from support import ROOT

ROWS = re.findall(
    r"(?m)^\| `([\w.]+)` \|.*\| (`.*`) \|$", (ROOT / "docs/api.md").read_text("utf-8")
)
PUBLIC = {module: set(re.findall(r"\w+", names)) for module, names in ROWS}


@pytest.mark.parametrize("module", PUBLIC)
def test_the_manual_lists_what_a_module_exports(module):
    loaded = import_module(module)
    assert {name for name in loaded.__all__ if hasattr(loaded, name)} == PUBLIC[module]


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield from ((node.module or "", each.name) for each in node.names)
        elif isinstance(node, ast.Import):
            yield from ((each.name, "") for each in node.names)


def test_plugins_import_only_public_names():
    private = [
        f"{path.relative_to(ROOT)}: {module} {name}"
        for plugin in [*ROOT.glob("plugins/horof_*"), *ROOT.glob("plugins/packs/*/horof_*")]
        for path in plugin.rglob("*.py")
        for module, name in imports(path)
        if re.match("ocr_core|horof_", module) and module.split(".")[0] != plugin.name
        if name not in PUBLIC.get(module, ())
    ]
    assert private == []
