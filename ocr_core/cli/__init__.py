"""The `horof` command."""

import ctypes
import gc
import logging
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib.metadata import entry_points
from typing import NoReturn

import click

from ocr_core.cli.repeats import refuse_repeats
from ocr_core.cores import one_thread_each
from ocr_core.errors import HorofError
from ocr_core.recognizers.faults import plugin_fault
from ocr_core.registry import Registry

INTERRUPTED, CLOSED_PIPE = 130, 141  # as shells report SIGINT and SIGPIPE
M_TRIM_THRESHOLD, M_MMAP_THRESHOLD = -1, -3

_COMMANDS = {
    "read": "ocr_core.cli.read:read",
    "eval": "ocr_core.cli.evaluate:evaluate",
    "train": "ocr_core.cli.train:train",
    "plugins": "ocr_core.cli.plugins:plugins",
}


class _Commands(click.Group):
    """Commands load when called. Plugins add theirs in the entry point group "horof.commands"."""

    def _places(self) -> dict[str, str]:
        return {e.name: e.value for e in entry_points(group="horof.commands")} | _COMMANDS

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS | self._places())

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        place = _COMMANDS.get(cmd_name) or self._places().get(cmd_name)
        return pkgutil.resolve_name(place) if place else None

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, arguments = super().resolve_command(ctx, args)
        if command:
            refuse_repeats(command, arguments)
        return name, command, arguments


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="horof")
def horof() -> None:
    """Read Bangla and other Indic scripts from scans, photos and pen ink."""


class _Messages(logging.Handler):
    """One line each, to whatever standard error is at the time: a progress bar redirects it."""

    def emit(self, record: logging.LogRecord) -> None:
        if record.name.startswith(("ocr_core", "horof")):
            kind = "warning: " if record.levelno == logging.WARNING else ""
            print(f"horof: {kind}{record.getMessage()}", file=sys.stderr)


def main() -> None:
    run(horof, "horof")


def run(command: click.Command, name: str, arguments: Sequence[str] | None = None) -> NoReturn:
    """As a program: with its messages on standard error, and its errors as exit codes."""
    for stream in sys.stdout, sys.stderr:
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    if arguments[:1] != ["train"]:
        one_thread_each()  # pages are read side by side
    _keep_freed_memory()
    logging.basicConfig(level=logging.INFO, handlers=[_Messages()])
    gc.set_threshold(200_000)  # a search makes many tuples, and no cycles
    code = _exit_code(command, name, arguments)
    gc.freeze()  # nothing is gained by collecting on the way out
    sys.exit(code)


def _keep_freed_memory() -> None:
    """glibc hands each large array back to the kernel, which must then clear it for the next."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(M_TRIM_THRESHOLD, 256 << 20)
        mallopt(M_MMAP_THRESHOLD, 16 << 20)


def _exit_code(command: click.Command, name: str, arguments: list[str]) -> int:
    try:
        with command.make_context(name, arguments) as context:
            command.invoke(context)
        sys.stdout.flush()
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except HorofError as error:
        print(f"horof: {error}", file=sys.stderr)
        _drop_unwritten_output()
        return error.exit_code
    except KeyboardInterrupt:
        print("horof: interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        _drop_unwritten_output()
        return CLOSED_PIPE
    except Exception as error:
        fault = plugin_fault(error, Registry.installed())
        if not fault or os.environ.get("HOROF_DEBUG"):
            raise
        print(f"horof: {fault}", file=sys.stderr)
        return fault.exit_code
    return 0


def _drop_unwritten_output() -> None:
    """Or Python would try once more as it exits, and print a traceback."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
