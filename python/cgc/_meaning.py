"""Lambda terms that can be walked."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from . import _cgc
from ._errors import Error

if TYPE_CHECKING:
    from ._cgc import _Part

_COMPARISONS = {"equals": "=", "less": "<", "at-most": "<=", "greater": ">", "at-least": ">="}
_CONNECTIVES = {"and": "&", "or": "|", "implies": "->", "iff": "<->", **_COMPARISONS}
_BINDERS = {"lambda": "\\", "exists": "exists ", "all": "all ", "iota": "iota "}
_PROJECTIONS = {"first": "fst", "second": "snd"}


class Meaning:
    """A term in normal form, or a part of one. `str` writes it as the command line does.

    Two meanings are equal where a `means` test says so, whatever the names of their variables.
    If either comes from a grammar with `equivalence logical`, the order of conjuncts does not count.

    | `kind`                                  | `name`             | `children`                   |
    | `constant`, `variable`                  | its name           | none                         |
    | `application`                           | None               | the function, its arguments  |
    | `lambda`, `exists`, `all`, `iota`       | the bound variable | the body                     |
    | `and`, `or`, `implies`, `iff`, `equals` | None               | both sides                   |
    | `less`, `at-most`, `greater`, `at-least`| None               | both sides                   |
    | `not`, `first`, `second`; `pair`        | None               | the operand; both halves     |
    """

    # A meaning is a view of a flat table, in which a part comes before its own parts. So no depth
    # of nesting can overflow a stack. The table is only made once someone looks inside.
    __slots__ = ("_at", "_is_logical", "_keys", "_parts", "_text")
    __match_args__ = ("kind", "name", "children")
    __module__ = "cgc"

    def __init__(self, text: str) -> None:
        """Raises `cgc.Error` if `text` is no term."""
        self._start(text, None, 0, False)
        self._keys: tuple[str, str] | None = _cgc.term_keys(text)

    def _start(self, text: str | None, parts: list[_Part] | None, at: int, is_logical: bool) -> Meaning:
        self._text = text
        self._parts = parts
        self._at = at
        self._is_logical = is_logical
        self._keys = None
        return self

    @staticmethod
    def _printed(text: str, is_logical: bool) -> Meaning:
        """One that cgc has printed, which need not be read to know that it is a term."""
        return Meaning.__new__(Meaning)._start(text, None, 0, is_logical)

    def _key(self, is_logical: bool) -> str:
        if self._keys is None:
            try:
                self._keys = _cgc.term_keys(str(self))
            except Error:
                # It is too large to be read back, and so can only equal one that cgc prints alike.
                self._keys = (str(self), str(self))
        return self._keys[is_logical]

    def _table(self) -> list[_Part]:
        if self._parts is None:
            self._parts = _cgc.read_term(str(self))
        return self._parts

    def _part(self, at: int) -> Meaning:
        return Meaning.__new__(Meaning)._start(None, self._parts, at, self._is_logical)

    @property
    def kind(self) -> str:
        return self._table()[self._at][0]

    @property
    def name(self) -> str | None:
        return self._table()[self._at][1]

    @property
    def children(self) -> tuple[Meaning, ...]:
        return tuple(map(self._part, _children(self._table(), self._at)))

    def walk(self) -> Iterator[Meaning]:
        """This term and all its parts, from left to right."""
        return map(self._part, range(self._at, self._at + self._table()[self._at][3]))

    def __str__(self) -> str:
        if self._text is None:
            self._text = _written(self._table(), self._at)
        return self._text

    def __repr__(self) -> str:
        return f"Meaning({str(self)!r})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Meaning):
            return NotImplemented
        is_logical = self._is_logical or other._is_logical
        return self._key(is_logical) == other._key(is_logical)

    def __hash__(self) -> int:
        return hash(self._key(is_logical=True))


def _children(parts: list[_Part], at: int) -> Iterator[int]:
    child = at + 1
    while child < at + parts[at][3]:
        yield child
        child += parts[child][3]


def _written(parts: list[_Part], top: int) -> str:
    """Writes each part after its own parts, both as it stands alone and as an operand.

    The two differ where a binder would reach too far without parentheses.
    """
    alone: dict[int, str] = {}
    operand: dict[int, str] = {}
    for at in reversed(range(top, top + parts[top][3])):
        kind, _, name, _ = parts[at]
        children = list(_children(parts, at))
        inner = [alone.pop(child) for child in children]
        guarded = [operand.pop(child) for child in children]
        if kind == "lambda" and parts[at + 1][0] == "lambda":
            text = f"\\{name} {inner[0][1:]}"
        elif kind in _BINDERS:
            text = f"{_BINDERS[kind]}{name}. {inner[0]}"
        elif kind in _CONNECTIVES:
            text = f"({guarded[0]} {_CONNECTIVES[kind]} {guarded[1]})"
        elif kind in _PROJECTIONS:
            text = f"{_PROJECTIONS[kind]}({inner[0]})"
        elif kind == "not":
            text = f"-{inner[0]}"
        elif kind == "pair":
            text = f"<{inner[0]}, {inner[1]}>"
        elif kind == "application" and parts[at + 1][0] in _PROJECTIONS:
            text = f"{inner[0][:-1]}, {', '.join(inner[1:])})"
        elif kind == "application":
            function = inner[0] if parts[at + 1][3] == 1 else f"({inner[0]})"
            text = f"{function}({', '.join(inner[1:])})"
        else:
            text = name
        alone[at] = text
        operand[at] = f"({text})" if kind in _BINDERS else f"-{guarded[0]}" if kind == "not" else text
    return alone[top]
