"""Other tools' lexicons and treebanks as source for cgc."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass

from . import _cgc
from ._errors import Error
from ._grammar import Grammar, Path, compile


@dataclass(frozen=True)
class Conversion:
    """What `cgc import` gives."""

    source: str
    notes: list[str]
    """What was left out or changed, each with its line."""

    def compile(self) -> Grammar:
        return compile(self.source, name="<imported>", files={})


def convert_files(
    *paths: Path,
    format: str | None = None,
    weights: bool = False,
    tests: bool = False,
    columns: Sequence[str | int] | None = None,
    lexicon: str | int | None = None,
) -> Conversion:
    """Imports files or folders as `cgc import` does. `format` is its `--from`."""
    names = columns if columns is None or isinstance(columns, str) else ",".join(map(str, columns))
    chosen = None if lexicon is None else str(lexicon)
    return Conversion(*_cgc.convert(paths, format or None, bool(weights), bool(tests), names, chosen))


def convert(
    text: str,
    format: str | None = None,
    *,
    weights: bool = False,
    tests: bool = False,
    columns: Sequence[str | int] | None = None,
    lexicon: str | int | None = None,
) -> Conversion:
    """As `convert_files`, for the text of one file."""
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "text")
        with open(path, "w", encoding="utf-8", newline="") as file:
            file.write(text)
        try:
            converted = convert_files(
                path, format=format, weights=weights, tests=tests, columns=columns, lexicon=lexicon
            )
        except Error as error:
            raise Error(str(error).replace(path, "<string>")) from None
    return Conversion(converted.source, [note.replace(path, "<string>") for note in converted.notes])
