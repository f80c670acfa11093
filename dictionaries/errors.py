"""Errors that a user can act on. Each carries the exit code of the command."""


class CjkpostError(Exception):
    """The base of every error that cjkpost raises on purpose."""

    exit_code = 1


class InputError(CjkpostError):
    """A file cannot be read or written. The message names it and the cause."""


class UsageError(CjkpostError, ValueError):
    """The call itself is wrong."""

    exit_code = 2


class MissingDependencyError(CjkpostError):
    """Tesseract, one of its languages, a font or an extra is not installed."""

    exit_code = 3
