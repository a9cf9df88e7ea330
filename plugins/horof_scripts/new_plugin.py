"""horof new-plugin"""

import json
import re
import string
import textwrap
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path

import click

from ocr_core import Registry, UsageError
from ocr_core.kit.commands import PATH
from ocr_core.kit.files import checked_text, read_text, replacing, text_files

_FILES = {
    "pyproject.toml": "pyproject.txt",
    "README.md": "readme.txt",
    "horof_{module}/__init__.py": "plugin.txt",
    "tests/test_{module}.py": "tests.txt",
    "tests/words.txt": "words.txt",
}


@click.command("new-plugin")
@click.argument("name")
@click.option("--letters", metavar="TEXT", help="The letters, if the script is a plain alphabet.")
@click.option("--script", metavar="SCRIPT", help="Unicode's name for it, if that isn't NAME.")
@click.option(
    "--text",
    "texts",
    type=PATH,
    multiple=True,
    metavar="FILE",
    help="Text in the script, or a folder of it. Its words become a test.",
)
def new_plugin(name: str, letters: str | None, script: str | None, texts: tuple[Path, ...]) -> None:
    """Write the folder NAME: an installable plugin with a script and the recognizer NAME-print.

    A name that Unicode knows, such as gujarati or greek, gets its description filled in.
    """
    from horof_scripts.description import describe, telling_words

    if not re.fullmatch(r"[a-z][a-z0-9]*([-_][a-z0-9]+)*", name):
        raise UsageError(
            f"'{name}' won't do: use small letters, digits and hyphens, as in my-script"
        )
    if letters is not None and script is not None:
        raise UsageError("give either --letters or --script: each says what the letters are")
    if "" in (letters, script):
        raise UsageError(f"--{'letters' if letters == '' else 'script'} is empty")
    module, registry = name.replace("-", "_"), Registry.installed()
    is_taken = any(not offer.bundled for offer in registry.offers["scripts"].get(name, ()))
    if is_taken or find_spec(f"horof_{module}"):
        raise UsageError(f"{name} is installed already; choose another name")
    if Path(name).exists():
        raise UsageError(f"{name} exists already; remove it or choose another name")
    kind, arguments, examples = describe(name, script, letters)
    text = " ".join(checked_text(read_text(path), str(path)) for path in text_files(texts))
    words = telling_words(text, "".join(examples))
    if texts and not words:
        raise UsageError(f"{', '.join(map(str, texts))}: no text in the script {name}")
    spelt = json.dumps(" ".join(examples), ensure_ascii=False)[1:-1]
    fields = {
        "words": "".join(f"{word}\n" for word in words),
        "name": name,
        "module": module,
        "kind": kind,
        "arguments": "".join(f"    {key}={value},\n" for key, value in arguments.items()),
        "examples": textwrap.indent(textwrap.fill(spelt, 90), "    "),
    }
    for target, source in _FILES.items():
        template = string.Template(
            files("horof_scripts").joinpath("template", source).read_text("utf-8")
        )
        with replacing(Path(name, target.format(module=module))) as stream:
            stream.write(template.substitute(fields).encode())
    click.echo(f"Wrote {name}/. Next: pip install -e ./{name} && pytest {name}", err=True)
