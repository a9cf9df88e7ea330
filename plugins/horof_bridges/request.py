"""What a command line of Tesseract's asks for. Each part is honoured, refused, or named."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from ocr_core import UsageError

ORIENTATION_ONLY, AUTOMATIC = 0, 3  # page segmentation modes
NEURAL_ENGINES = (1, 3)  # of --oem
# Each output's suffix and format. Tesseract's TSV has its words just as they are.
OUTPUTS = {
    "txt": ("txt", "txt"),
    "tsv": ("tsv", "tsv:guarded=false"),
    "hocr": ("hocr", "hocr"),
    "alto": ("xml", "alto"),
    "pdf": ("pdf", "pdf"),
}
IDLE_CONFIGS = ("batch", "batch.nochop", "nobatch", "logfile")
# Ignoring these would give another result than the caller expects.
REFUSED_SWITCHES = ("tessedit_create_", "hocr_char_boxes")
REFUSED_TEXTS = ("tessedit_char_", "user_patterns_")
FALSE = ("", "0", "f", "false")
QUIET_LEVELS = ("ERROR", "FATAL", "OFF")
# The variable that each flag sets
_VARIABLES = {
    "--psm": "tessedit_pageseg_mode",
    "--dpi": "user_defined_dpi",
    "--oem": "tessedit_ocr_engine_mode",
    "--user-words": "user_words_file",
}


class Request(NamedTuple):
    languages: list[str]
    mode: int
    dpi: float  # 0 leaves it to the image
    words: Path | None
    only_page: int | None  # from 1
    outputs: list[tuple[str, str]]
    is_quiet: bool
    ignored: list[str]


def request_of(flags: Mapping[str, Sequence[str]], configs: Sequence[str]) -> Request:
    """`flags` have every value that they were given."""
    # Some clients give several variables after one -c.
    given = _Settings(flags, [each for each in configs if "=" in each])
    names = [each for each in configs if "=" not in each]
    mode, dpi = int(given.number("--psm", AUTOMATIC)), given.number("--dpi", 0)
    if not 0 <= dpi < float("inf"):
        raise UsageError(f"--dpi can't be {dpi:g}")
    if (engine := given.number("--oem", NEURAL_ENGINES[0])) not in NEURAL_ENGINES:
        given.ignored.append(f"--oem {engine:g}")
    asked = [name for name in OUTPUTS if given.switch(f"tessedit_create_{name}") or name in names]
    formats = dict(OUTPUTS)
    if mode == ORIENTATION_ONLY:
        given.ignored += asked
    elif "pdf" in asked:
        formats["pdf"] = "pdf", f"pdf:dpi={dpi},text_only={given.switch('textonly_pdf')}".lower()
    languages, words = given.take("-l"), given.take("--user-words")
    page = int(given.number("tessedit_page_number", -1))
    is_quiet = given.take("--loglevel").upper() in QUIET_LEVELS or "quiet" in names
    unknown = [name for name in names if name not in (*OUTPUTS, *IDLE_CONFIGS, "quiet")]
    if refused := given.refused() + unknown:
        raise UsageError(f"'{refused[0]}' isn't supported; the outputs are {', '.join(OUTPUTS)}")
    return Request(
        languages.split("+") if languages else [],
        mode,
        dpi,
        Path(words) if words else None,
        page + 1 if page >= 0 else None,
        [formats[name] for name in asked or ["txt"]],
        is_quiet,
        [*given.ignored, *given.unused(), *(name for name in names if name in IDLE_CONFIGS)],
    )


class _Settings:
    """Flags and variables. Each is taken once, so what remains had no effect."""

    def __init__(self, flags: Mapping[str, Sequence[str]], variables: Sequence[str]) -> None:
        self.ignored: list[str] = []
        self._values: dict[str, str] = {}
        pairs = [(flag, value) for flag in flags if flag != "-c" for value in flags[flag]]
        flag_of = {variable: flag for flag, variable in _VARIABLES.items()}
        for each in *flags["-c"], *variables:
            name, _, value = each.partition("=")
            pairs.append((flag_of.get(name, name), value))
        for name, value in pairs:
            if self._values.get(name, value) != value:  # the last counts, as in Tesseract
                self.ignored.append(f"{name} {self._values[name]}")
            self._values[name] = value

    def take(self, name: str) -> str:
        return self._values.pop(name, "")

    def switch(self, name: str) -> bool:
        return self.take(name).lower() not in FALSE

    def number(self, name: str, default: float) -> float:
        text = self.take(name)
        try:
            return (float if name == "--dpi" else int)(text) if text else default
        except ValueError as error:
            raise UsageError(f"{name} is a number, not '{text}'") from error

    def refused(self) -> list[str]:
        names = list(self._values)
        switches = [name for name in names if name.startswith(REFUSED_SWITCHES)]
        texts = [name for name in names if name.startswith(REFUSED_TEXTS)]
        return [*filter(self.switch, switches), *filter(self.take, texts)]

    def unused(self) -> list[str]:
        return list(self._values)
