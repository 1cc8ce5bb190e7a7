"""Diagnostics, exceptions and warnings."""

from __future__ import annotations

import json
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal


@dataclass(frozen=True)
class Diagnostic:
    """One thing that `cgc check` reports. It prints as `--format short` has it."""

    code: str
    severity: Literal["error", "warning", "hint"]
    message: str
    file: str
    line: int
    column: int
    notes: tuple[str, ...]
    details: dict[str, Any] = field(repr=False, compare=False)
    """All that `--format json` has, with the fixes."""

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}: {self.severity}[{self.code}]: {self.message}"


def diagnostics_of(json_lines: Iterable[str]) -> list[Diagnostic]:
    return [
        Diagnostic(
            each["code"],
            each["severity"],
            each["message"],
            each["file"],
            each["line"],
            each["column"],
            tuple(each["notes"]),
            each,
        )
        for each in map(json.loads, json_lines)
    ]


class Error(Exception):
    """Input that cgc cannot use. The text is the command line's."""

    __module__ = "cgc"


class CompileError(Error):
    """Source with errors, which are in `diagnostics`."""

    __module__ = "cgc"

    def __init__(self, text: str, json_lines: Sequence[str] = ()) -> None:
        super().__init__(text)
        self.diagnostics = diagnostics_of(json_lines)


class FileError(Error, OSError):
    """A file that cannot be read or written."""

    __module__ = "cgc"


class MissingFileError(FileError, FileNotFoundError):
    """A file that is not there, for those who catch Python's own exception."""


class CannotContinue(Error):
    """A word that cannot come next. `status` is `rejected`, `unknown-word` or `gave-up`."""

    __module__ = "cgc"

    def __init__(self, text: str, status: str = "rejected") -> None:
        super().__init__(text)
        self.status = status


class Note(UserWarning):
    """What the command line would say on standard error, and go on."""

    __module__ = "cgc"


def warn(notes: Iterable[str], depth: int = 3) -> None:
    for note in notes:
        warnings.warn(note.removeprefix("note: "), Note, stacklevel=depth)


def within(name: str, value: int, least: int, most: int) -> int:
    """Refuses a number out of range by its name."""
    if not isinstance(value, int):
        raise TypeError(f"`{name}` is a whole number, not {value!r}")
    if not least <= value <= most:
        raise ValueError(f"`{name}` is from {least} to {most}, not {value}")
    return value
