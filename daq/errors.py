"""Errors that a user can act on. Each message is one line: where, the cause and the remedy."""

from daq.words.i18n import _


class SdsError(Exception):
    """Bad usage or input."""

    exit_status = 2


class InputError(SdsError):
    """A fault in a file, at a line if one can be named."""

    def __init__(self, source: object, cause: str, line: int | None = None) -> None:
        self.source, self.cause, self.line = str(source), cause, line
        where = self.source if line is None else _("{file}, line {line}", file=self.source, line=line)
        super().__init__(f"{where}: {cause}")


class StoreError(SdsError):
    """The database cannot be opened, read or written."""


class RigError(SdsError):
    """The rig could not be reached, or the sounding did not finish."""

    exit_status = 3


def os_cause(error: BaseException) -> str:
    """The operating system's own words for a failure, without its number."""
    return str(getattr(error, "strerror", None) or error) or type(error).__name__
