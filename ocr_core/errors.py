"""The errors that users are meant to see. Each carries the command's exit code."""


class HorofError(Exception):
    """A failure that one line explains."""

    exit_code = 1


class UsageError(HorofError):
    """An unknown name, a bad option, or stages that can't work together."""

    exit_code = 2


class InputError(HorofError):
    """A page, a transcription or other data that can't be read."""

    exit_code = 3


class ModelError(HorofError):
    """A model file that is missing, damaged or too new."""

    exit_code = 4


class PluginError(HorofError):
    """A plugin that breaks its contract, or an extra that isn't installed."""

    exit_code = 5


class OutputError(HorofError):
    """A result that can't be written."""

    exit_code = 6


class UnwritableText(InputError):
    """Text that a script has no units for."""
