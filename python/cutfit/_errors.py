"""The package's exceptions and warnings."""

import inspect
import warnings
from collections import Counter
from collections.abc import Iterable
from typing import ClassVar

# A campaign may raise one warning for each of thousands of logs; the result has them all.
MOST_OF_A_KIND = 4


class Error(Exception):
    """Anything that cutfit refuses: its `cause`, a `remedy`, and the `file`, `line` and `column` where known."""

    kind: ClassVar[str] = "input"
    cause: str = ""
    remedy: str = ""
    file: str | None = None
    line: int | None = None
    column: str | None = None


class InputError(Error, ValueError):
    """The data, or a study, job or coefficient file, cannot be used as it is."""


class UsageError(Error, ValueError):
    """The keywords make no sense, whatever the data."""

    kind = "usage"


class FileError(Error, OSError):
    """The system could not read or write a file."""

    kind = "io"


class MissingFileError(FileError, FileNotFoundError):
    """A file does not exist."""

    kind = "not-found"


class Warning(UserWarning):
    """A result stands, but you should know this. `code` is stable, and `message` is for people."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return f"[{self.code}] {self.message}"


def make(
    kind: str, cause: str, remedy: str, place: tuple[str | None, int | None, str | None] = (None, None, None)
) -> Error:
    """The exception of this kind, worded as the command words it."""
    file, line, column = place
    where = ", ".join(part for part in (file, line and f"line {line}", column and f"column {column}") if part)
    exception = next(it for it in (InputError, UsageError, FileError, MissingFileError) if it.kind == kind)
    error = exception(f"{where}{': ' if where else ''}{cause}\n  {remedy}")
    error.cause, error.remedy, error.file, error.line, error.column = cause, remedy, file, line, column
    return error


def warn(found: Iterable[tuple[str, str]]) -> None:
    """Issue warnings from the caller's own line, a few of each code."""
    depth, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        depth, frame = depth + 1, frame.f_back
    seen: Counter[str] = Counter()
    for code, message in found:
        seen[code] += 1
        if seen[code] <= MOST_OF_A_KIND:
            warnings.warn(Warning(code, message), stacklevel=depth)
    for code, count in seen.items():
        if count > MOST_OF_A_KIND:
            rest = f"{count - MOST_OF_A_KIND} more like these; the result's `warnings` has them all."
            warnings.warn(Warning(code, rest), stacklevel=depth)
