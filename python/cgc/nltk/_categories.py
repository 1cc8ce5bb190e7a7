"""NLTK's categories in cgc's language, and back.

Atoms and values go by their numbers, so a script may call them anything: `NP[sg]/N` may be `a1[v0]/a2`.
Each value has a feature of its own, as NLTK lets any values stand together.
"""

# mypy: disable-error-code="import-untyped"

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from nltk.ccg.api import CCGVar, Direction, FunctionalCategory, PrimitiveCategory

from .._grammar import Grammar, compile
from ._rules import RuleSet, Unsupported

_TOKEN = re.compile(r"[()]|[/\\][_.,]*|a\d+(?:\[.*?\])?|[^\s()/\\]+")
_NUMBER = re.compile(r"\d+")
# A script may make new categories for ever.
_KEPT = 200_000
# cgc's limits. It would pass over a category that is beyond them.
_DEEPEST = 199
_LARGEST = 10_000

_compiled = lru_cache(maxsize=32)(compile)


def _number(item: Any, items: list[Any]) -> int:
    if item not in items:
        items.append(item)
    return items.index(item)


class Speller:
    """Knows the atoms and values of the categories that it has met."""

    def __init__(self, start: Any) -> None:
        self.start = start
        self._atoms: list[Any] = []
        self._values: list[Any] = []
        self._variables: list[Any] = []
        # The lexicon's own objects, which have values and marks in the author's order.
        self._primitives: dict[str, Any] = {}
        self._directions: dict[str, Any] = {}
        # By identity, as comparing NLTK's categories takes longer than parsing. Holding each keeps its `id` its own.
        self._spelled: dict[int, tuple[Any, str]] = {}
        self._read: dict[str, tuple[Any, str]] = {}
        self._grammar: tuple[tuple[RuleSet, int, int], Grammar] | None = None
        self._goal = self._spell_whole(start)

    def grammar(self, rules: RuleSet) -> Grammar:
        """A grammar without words, in which all the categories so far can be parsed."""
        state = (rules, len(self._atoms), len(self._values))
        known = self._grammar
        if known is None or known[0] != state:
            atoms = [f"a{number}" for number in range(state[1])]
            settings = ["notation steedman", "calculus ccg", "matching inclusion", rules.line(atoms)]
            features = [f"feature f{number} = v{number}" for number in range(state[2])]
            source = "\n".join([*settings, f"atoms {', '.join(atoms)}", f"start {self._goal}", *features])
            known = self._grammar = (state, _compiled(source))
        return known[1]

    def by_category(self, tokens: Iterable[Any]) -> dict[str, list[Any]]:
        """A word's entries, under their categories in cgc's language."""
        if len(self._spelled) > _KEPT:
            self._spelled = {}
        spelled = self._spelled
        found: dict[str, list[Any]] = {}
        for token in tokens:
            category = token.categ()
            known = spelled.get(id(category))
            if known is None:
                known = spelled[id(category)] = (category, self._spell_whole(category))
            found.setdefault(known[1], []).append(token)
        return found

    def read(self, printed: str) -> tuple[Any, str]:
        """A category that cgc has printed: as NLTK's, and as `by_category` spells it."""
        known = self._read.get(printed)
        if known is None:
            category = self._category(_TOKEN.findall(printed)[::-1], [])
            known = self._read[printed] = (category, self._spell(category, [], None))
        return known

    def _spell_whole(self, category: Any) -> str:
        text = self._spell(category, [], _DEEPEST)
        if 2 * text.count("(") >= _LARGEST:
            raise Unsupported(f"a category has more than {_LARGEST} parts, which is cgc's limit")
        return text

    def _spell(self, category: Any, variables: list[Any], room: int | None) -> str:
        """`room` is how much deeper it may nest, if there is a limit."""
        kind = type(category)
        if kind is PrimitiveCategory:
            values = sorted({_number(value, self._values) for value in category.restrs()})
            text = _atom(_number(category.categ(), self._atoms), values)
            self._primitives.setdefault(text, category)
            return text
        if kind is FunctionalCategory:
            if room == 0:
                raise Unsupported(f"a category nests more than {_DEEPEST} deep, which is cgc's limit")
            room = None if room is None else room - 1
            direction = category.dir()
            slash = direction.dir() + "".join(mark for mark in "_.," if mark in direction.restrs())
            self._directions.setdefault(slash, direction)
            return (
                f"({self._spell(category.res(), variables, room)}{slash}{self._spell(category.arg(), variables, room)})"
            )
        if kind is CCGVar and not category._prim_only:
            if not self._variables:
                self._variables.append(category)
            return f"?X{_number(category, variables)}"
        what = "a variable for primitives only" if kind is CCGVar else f"a {kind.__name__}"
        raise Unsupported(f"the category `{category}` is {what}; cgc takes only those that `fromstring` can make")

    def _category(self, tokens: list[str], variables: list[str]) -> Any:
        """Takes a category off the end of `tokens`, which are reversed."""
        category = self._operand(tokens, variables)
        while tokens and tokens[-1] != ")":
            slash = tokens.pop()
            direction = self._directions.get(slash) or Direction(slash[0], slash[1:])
            category = FunctionalCategory(category, self._operand(tokens, variables), direction)
        return category

    def _operand(self, tokens: list[str], variables: list[str]) -> Any:
        token = tokens.pop()
        if token == "(":
            category = self._category(tokens, variables)
            tokens.pop()
            return category
        if token.startswith("a"):
            atom, *values = map(int, _NUMBER.findall(token))
            known = self._primitives.get(_atom(atom, sorted(values)))
            return known or PrimitiveCategory(self._atoms[atom], [self._values[value] for value in values])
        number = _number(token, variables)
        while len(self._variables) <= number:
            self._variables.append(CCGVar())
        return self._variables[number]


def _atom(atom: int, values: list[int]) -> str:
    return f"a{atom}[{','.join(f'v{value}' for value in values)}]" if values else f"a{atom}"
