"""Refuses two values for a flag that takes one, where click would keep the last."""

from collections.abc import Sequence
from copy import copy

import click

from ocr_core.errors import UsageError


def refuse_repeats(command: click.Command, arguments: Sequence[str]) -> None:
    """A twin of the command, whose flags all collect their values, parses the arguments."""
    twin, single = copy(command), {}
    twin.params = list(map(copy, command.params))
    for option in twin.params:
        if isinstance(option, click.Option) and not (option.multiple or option.count):
            option.multiple, single[option.name] = True, max(option.opts, key=len)
    context = click.Context(twin, resilient_parsing=True, **command.context_settings)
    given, _, _ = twin.make_parser(context).parse_args(list(arguments))
    for name, values in given.items():
        if name in single and len(distinct := list(dict.fromkeys(values))) > 1:
            listed = " and ".join(f"'{value}'" for value in distinct)
            raise UsageError(f"{single[name]} takes one value, and was given {listed}")
