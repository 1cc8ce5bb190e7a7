"""The reading that NLTK would give first, if application alone derives it.

Scripts take the first tree for their answer, and which that is depends on the order in which NLTK fills
its chart. So this fills a chart in that order, but keeps only the first edge of each category, and works
out only once what two categories give. It then takes composition and raising out of the first derivation.
"""

# mypy: disable-error-code="import-untyped"

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

from ._rules import steps_of

# The cells and pairs of edges that are looked at before giving up, which is a few hundredths of a second.
_PATIENCE = 100_000
# The pairs of categories that are remembered.
_KEPT = 50_000


class Edge(NamedTuple):
    """A category by its number, over the words from `start` to `end`. A word has a token, and a phrase a step."""

    category: int
    start: int
    end: int
    step: str = ""
    children: tuple[Edge, ...] = ()
    token: Any = None

    def tokens(self) -> list[Any]:
        return [token for child in self.children for token in child.tokens()] or [self.token]


# A phrase in terms of application: whole, or waiting for an argument. It is None if more is needed.
_Applied: TypeAlias = "Edge | Callable[[_Applied], _Applied] | None"


class FirstReading:
    """What is known of the categories of one parser."""

    def __init__(self, rules: Sequence[Any]) -> None:
        self.rules = rules
        self.categories: list[Any] = []
        self._combinators = [(steps_of(rule)[0], rule._combinator) for rule in rules]
        self._numbers: dict[Any, int] = {}
        self._results: dict[tuple[int, int], list[tuple[str, int]]] = {}

    def find(self, entries: Sequence[Sequence[Any]], start: Any, *, is_contested: bool) -> Edge | None:
        """A derivation by application. It `is_contested` if there are several, so that the other rules matter."""
        if len(self._results) > _KEPT:
            self.categories, self._numbers, self._results = [], {}, {}
        goal = self._number(start)
        first = self._first_edge(entries, goal, only_applies=False) if is_contested else None
        applied = self._applied(first) if first else self._first_edge(entries, goal, only_applies=True)
        return applied if isinstance(applied, Edge) else None

    def _number(self, category: Any) -> int:
        number = self._numbers.setdefault(category, len(self.categories))
        if number == len(self.categories):
            self.categories.append(category)
        return number

    def _combined(self, left: int, right: int) -> list[tuple[str, int]]:
        results = self._results.get((left, right))
        if results is None:
            pair = self.categories[left], self.categories[right]
            results = self._results[left, right] = [
                (step, self._number(result))
                for step, combinator in self._combinators
                if step.endswith("T") or combinator.can_combine(*pair)
                for result in combinator.combine(*pair)
            ]
        return results

    def _first_edge(self, entries: Sequence[Sequence[Any]], goal: int, *, only_applies: bool) -> Edge | None:
        cells: dict[tuple[int, int], list[Edge]] = {}
        firsts: dict[tuple[int, int, int], Edge] = {}

        def add(edge: Edge) -> None:
            if firsts.setdefault(edge[:3], edge) is edge:
                cells.setdefault((edge.start, edge.end), []).append(edge)

        for at, tokens in enumerate(entries):
            for token in tokens:
                add(Edge(self._number(token.categ()), at, at + 1, token=token))
        patience = _PATIENCE
        for length in range(2, len(entries) + 1):
            for start in range(len(entries) - length + 1):
                end = start + length
                patience -= length
                for middle in range(start + 1, end):
                    # Raising adds to these lists, and as in NLTK the loops go on to what it has added.
                    for left in cells.get((start, middle), ()):
                        for right in cells.get((middle, end), ()):
                            patience -= 1
                            for step, category in self._combined(left.category, right.category):
                                if only_applies and len(step) > 1:
                                    continue
                                if step.endswith("T"):
                                    raised = left if step == ">T" else right
                                    add(Edge(category, raised.start, raised.end, step, (raised,)))
                                elif (category, start, end) not in firsts:
                                    add(Edge(category, start, end, step, (left, right)))
                        if patience < 0:
                            return None
                if patience < 0:
                    return None
        return firsts.get((goal, 0, len(entries)))

    def _applied(self, edge: Edge) -> _Applied:
        if not edge.children:
            return edge
        parts = [self._applied(child) for child in edge.children]
        main, other = (parts[0], parts[-1]) if edge.step[0] == ">" else (parts[-1], parts[0])
        if len(edge.step) == 1:
            return self._apply(main, other)
        if edge.step[1] == "B":
            return lambda argument: self._apply(main, self._apply(other, argument))
        if edge.step[1] == "T":
            return lambda function: self._apply(function, main)
        return None

    def _apply(self, function: _Applied, argument: _Applied) -> _Applied:
        if callable(function):
            return function(argument)
        if function is None or not isinstance(argument, Edge):
            return None
        wanted = ">" if function.start < argument.start else "<"
        left, right = (function, argument) if wanted == ">" else (argument, function)
        for step, category in self._combined(left.category, right.category):
            if step == wanted and left.end == right.start:
                return Edge(category, left.start, right.end, step, (left, right))
        return None
