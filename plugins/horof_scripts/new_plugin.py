"""horof new-plugin"""

import json
import re
import string
import unicodedata
from importlib.resources import files
from pathlib import Path

import click

from horof_scripts.alphabet import Alphabet
from ocr_core import Registry, UsageError
from ocr_core.files import replacing

# What Python's Unicode data doesn't say about each Brahmic script.
_DRAWING = {
    "DEVANAGARI": {"before": "ि", "reph": "र", "dotted": "कखगजडढफ"},
    "BENGALI": {"before": "িেৈ", "reph": "র", "dotted": "ডঢয"},
    "GURMUKHI": {"before": "ਿ", "dotted": "ਸਖਗਜਫਲ"},
    "GUJARATI": {"before": "િ", "reph": "ર"},
    "ORIYA": {"before": "େ", "reph": "ର", "dotted": "ଡଢ"},
    "TELUGU": {"on_base": "ాిీుూెేొోౌ"},
    "MALAYALAM": {"before": "െേ"},
}
_UNICODE_NAMES = {
    **dict.fromkeys(("hindi", "marathi", "nepali", "sanskrit"), "DEVANAGARI"),
    **dict.fromkeys(("urdu", "persian", "farsi", "pashto", "sindhi"), "ARABIC"),
    **{"assamese": "BENGALI", "odia": "ORIYA", "punjabi": "GURMUKHI", "yiddish": "HEBREW"},
}
_FILES = {
    "pyproject.toml": "pyproject.txt",
    "README.md": "readme.txt",
    "horof_{module}/__init__.py": "plugin.txt",
    "tests/test_{module}.py": "tests.txt",
}


@click.command("new-plugin")
@click.argument("name")
@click.option("--letters", metavar="TEXT", help="The letters, if the script is a plain alphabet.")
def new_plugin(name: str, letters: str | None) -> None:
    """Write the folder NAME: an installable plugin with a script and the recognizer NAME-print.

    A name that Unicode knows, such as gujarati or greek, gets its description filled in.
    """
    if not re.fullmatch(r"[a-z][a-z0-9]*([-_][a-z0-9]+)*", name):
        raise UsageError(
            f"'{name}' won't do: use small letters, digits and hyphens, as in my-script"
        )
    module, registry = name.replace("-", "_"), Registry.installed()
    plugins = {
        o.plugin for named in registry.offers.values() for found in named.values() for o in found
    }
    if registry.is_firm("scripts", name) or f"horof_{module}" in {*plugins, "horof_review"}:
        raise UsageError(f"{name} is installed already; choose another name")
    if Path(name).exists():
        raise UsageError(f"{name} exists already; remove it or choose another name")
    fields = {"name": name, "module": module, **_description(name, letters)}
    for target, source in _FILES.items():
        template = string.Template(
            files("horof_scripts").joinpath("template", source).read_text("utf-8")
        )
        with replacing(Path(name, target.format(module=module))) as stream:
            stream.write(template.substitute(fields).encode())
    click.echo(f"Wrote {name}/. Next: pip install -e ./{name} && pytest {name}", err=True)


def _description(name: str, letters: str | None) -> dict[str, str]:
    script = _UNICODE_NAMES.get(name, name.upper())
    own = [
        chr(code)
        for code in range(0x2000)
        if unicodedata.name(chr(code), "").startswith(f"{script} ")
    ]
    viramas = [character for character in own if unicodedata.combining(character) == 9]
    if viramas and not letters:
        first = ord(viramas[0]) & ~0x7F
        options = {
            key: _quoted(value) for key, value in _DRAWING.get(script, {"before": ""}).items()
        }
        arguments = {"block": f"range(0x{first:04X}, 0x{first + 0x80:04X})", **options}
        consonant = next((c for c in own if unicodedata.name(c).endswith(" KA")), "")
        signs = [c for c in own if re.search("VOWEL SIGN (I|AA)$", unicodedata.name(c))]
        kind, example = "Brahmic", " ".join(consonant + sign for sign in signs)
    else:
        plain = [
            c
            for c in own
            if re.fullmatch(r"\w+ (\w+ )?LETTER (FINAL )?\w+( WITH TONOS)?", unicodedata.name(c))
        ]
        letters = letters or unicodedata.normalize("NFC", "".join(plain)) or string.ascii_letters
        Alphabet(name, letters)  # refuses a right-to-left script
        kind, example, arguments = "Alphabet", letters[:5], {"letters": _quoted(letters)}
    listed = "".join(f"    {key}={value},\n" for key, value in arguments.items())
    return {"kind": kind, "arguments": listed, "example": _quoted(example)}


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
