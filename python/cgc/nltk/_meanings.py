r"""The meaning of a phrase, as NLTK's expression.

NLTK copies, reduces and renames a whole expression at every step of every tree. Here a term is
evaluated instead. A lambda becomes a Python function, applying it is a call, and a part without binders
is at once the finished expression, which all the readings that have it share. Only the phrase that a
script asks about is turned back into an expression: each function is called on a new variable, which is
named as NLTK would name it.

So `\P.P(ann)` applied to `\x.row(x)` is two calls, and builds the one node of `row(ann)`.

cgc's own terms would not do. They lose what kind of variable a name is, and they reduce further than
NLTK's: `(p & q)(x)` is `p(x) & q(x)`.
"""

# mypy: disable-error-code="import-untyped"

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from nltk.ccg import chart
from nltk.sem import logic
from nltk.sem.logic import ApplicationExpression, LambdaExpression, NegatedExpression

from ._rules import Unsupported

# The calls for one meaning, and its parts. Only terms that use a variable twice can come near this.
_LIMIT = 200_000

_NAMES = {
    logic.ConstantExpression,
    logic.IndividualVariableExpression,
    logic.FunctionVariableExpression,
    logic.EventVariableExpression,
}
_QUANTIFIERS = {logic.ExistsExpression, logic.AllExpression, getattr(logic, "IotaExpression", logic.AllExpression)}
_CONNECTIVES = {
    logic.AndExpression,
    logic.OrExpression,
    logic.ImpExpression,
    logic.IffExpression,
    logic.EqualityExpression,
}
# What NLTK calls for each kind of step, by the letter of its rule.
_HOOKS = {
    "": "compute_function_semantics",
    "B": "compute_composition_semantics",
    "S": "compute_substitution_semantics",
    "T": "compute_type_raised_semantics",
}
_STOCK = {name: getattr(chart, name) for name in [*_HOOKS.values(), "compute_semantics"]}
# The letters that NLTK takes turns with when it renames a variable.
_LETTERS = {**dict.fromkeys("xyzw", "xyz"), **dict.fromkeys("PQR", "PQR"), **dict.fromkeys("FGH", "FG")}


class _Function:
    __slots__ = ("call", "variable")

    def __init__(self, variable: str, call: Callable[[Any], Any]) -> None:
        self.variable = variable
        self.call = call


class _Unfinished:
    """An expression of this `kind`, with a function somewhere among its parts. A quantifier's one part is one."""

    __slots__ = ("kind", "parts")

    def __init__(self, kind: Any, parts: tuple[Any, ...]) -> None:
        self.kind = kind
        self.parts = parts


_PENDING = {_Function, _Unfinished}


class _Meaning(NamedTuple):
    value: Any
    """An expression, a `_Function` or an `_Unfinished`."""
    free: frozenset[str]
    """The variables that nothing binds, whose names no binder may take."""
    may_grow: bool
    """Whether some variable is used twice."""


class _Foreign(Exception):
    """A term is missing, or is of a class that only NLTK knows how to reduce."""


class Step:
    """What a meaning is composed of: a rule, and from left to right the tokens that it combines."""

    rule: str
    premises: list[Any]
    evaluated: _Meaning | None = None


class Composer:
    """Composes the meanings of one sentence. `hooks` has the `compute_…` functions, which a script may replace."""

    def __init__(self, hooks: Mapping[str, Any]) -> None:
        if hooks["compute_semantics"] is not _STOCK["compute_semantics"]:
            raise Unsupported(f"cgc does not call `compute_semantics`; replace {' or '.join(_HOOKS.values())} instead")
        self._hooks = {letter: hooks[name] for letter, name in _HOOKS.items()}
        self._is_stock = all(hooks[name] is stock for name, stock in _STOCK.items())
        self._words: dict[Any, _Meaning] = {}
        self._calls = 0

    def expression(self, step: Step) -> Any:
        """None if a word has no meaning."""
        if not self._is_stock:
            return self._by_nltk(step)
        self._calls = 0
        try:
            value, free, may_grow = self._phrase(step)
        except _Foreign:
            return self._by_nltk(step)
        expression = _finished(value, free, {})
        if may_grow:
            _check_size(expression)
        return expression

    def _by_nltk(self, step: Step) -> Any:
        meanings = [token.semantics() for token in step.premises]
        if any(meaning is None for meaning in meanings):
            return None
        return self._hooks[step.rule[1:2]](*(meanings if step.rule[0] == ">" else meanings[::-1]))

    def _meaning(self, token: Any) -> _Meaning:
        if isinstance(token, Step):
            return token.evaluated or self._phrase(token)
        meaning = self._words.get(token)
        if meaning is None:
            term = token.semantics()
            free: set[str] = set()
            may_grow = _survey(term, {}, free)
            meaning = self._words[token] = _Meaning(self._evaluate(term, {}), frozenset(free), may_grow)
        return meaning

    def _phrase(self, step: Step) -> _Meaning:
        apply = self._apply
        rule = step.rule
        if rule[-1] == "T":
            raised = self._meaning(step.premises[0])
            step.evaluated = raised._replace(value=_Function("F", lambda function: apply(function, raised.value)))
            return step.evaluated
        left, right = map(self._meaning, step.premises)
        main, other = (left[0], right[0]) if rule[0] == ">" else (right[0], left[0])
        if len(rule) == 1:
            value = apply(main, other)
        elif rule[1] == "B":
            value = _Function(_kind_taken(other), lambda passed: apply(main, apply(other, passed)))
        else:
            value = _Function(_kind_taken(main), lambda shared: apply(apply(main, shared), apply(other, shared)))
        step.evaluated = _Meaning(value, left.free | right.free, left.may_grow or right.may_grow)
        return step.evaluated

    def _apply(self, function: Any, argument: Any) -> Any:
        kind = type(function)
        if kind is _Function:
            self._calls += 1
            if self._calls > _LIMIT:
                raise ValueError(f"this meaning has no normal form within {_LIMIT} steps")
            return function.call(argument)
        if kind is _Unfinished or type(argument) in _PENDING:
            return _Unfinished(ApplicationExpression, (function, argument))
        return ApplicationExpression(function, argument)

    def _evaluate(self, term: Any, scope: dict[str, Any]) -> Any:
        kind = type(term)
        if kind in _NAMES:
            return scope.get(term.variable.name, term)
        if kind is ApplicationExpression:
            return self._apply(self._evaluate(term.function, scope), self._evaluate(term.argument, scope))
        if kind is LambdaExpression or kind in _QUANTIFIERS:
            name, body = term.variable.name, term.term
            function = _Function(name, lambda value: self._evaluate(body, {**scope, name: value}))
            return function if kind is LambdaExpression else _Unfinished(kind, (function,))
        parts = tuple(self._evaluate(part, scope) for part in _parts(term))
        return _Unfinished(kind, parts) if any(type(part) in _PENDING for part in parts) else kind(*parts)


def _parts(term: Any) -> tuple[Any, ...]:
    kind = type(term)
    if kind is ApplicationExpression:
        return term.function, term.argument
    if kind in _CONNECTIVES:
        return term.first, term.second
    if kind is NegatedExpression or kind is LambdaExpression or kind in _QUANTIFIERS:
        return (term.term,)
    if kind in _NAMES:
        return ()
    raise _Foreign


def _survey(term: Any, uses: dict[str, list[int]], free: set[str]) -> bool:
    """Adds to `free`, and says whether a bound variable is used twice. `uses` counts those in scope."""
    kind = type(term)
    if kind in _NAMES:
        count = uses.get(term.variable.name)
        if count is not None:
            count[0] += 1
            return count[0] > 1
        if kind is not logic.ConstantExpression:
            free.add(term.variable.name)
        return False
    if kind is LambdaExpression or kind in _QUANTIFIERS:
        uses = {**uses, term.variable.name: [0]}
    may_grow = False
    for part in _parts(term):
        may_grow |= _survey(part, uses, free)
    return may_grow


def _check_size(expression: Any) -> None:
    """Shared parts can make an expression that is quick to build, and would take for ever to print."""
    waiting = [expression]
    for _ in range(_LIMIT):
        if not waiting:
            return
        waiting += _parts(waiting.pop())
    raise ValueError(f"this meaning has more than {_LIMIT} parts")


def _kind_taken(function: Any) -> str:
    """A variable of the kind that `function` takes: an individual, an event, or anything."""
    name = function.variable if type(function) is _Function else "F"
    return "e" if name[0] == "e" else "x" if name[0].islower() else "F"


@lru_cache(maxsize=1024)
def _letters(name: str) -> tuple[str, ...]:
    stem = re.sub(r"\d+$", "", name)
    return tuple(_LETTERS.get(stem, [stem]))


@lru_cache(maxsize=1024)
def _variable(letters: tuple[str, ...], number: int) -> Any:
    turn, letter = divmod(number, len(letters))
    return logic.VariableExpression(logic.Variable(f"{letters[letter]}{turn or ''}"))


def _finished(
    value: Any, free: frozenset[str], named: dict[tuple[str, ...], int], binder: Any = LambdaExpression
) -> Any:
    """`value` as an expression. `named` counts the variables that each group of letters has given."""
    kind = type(value)
    if kind is _Unfinished:
        if value.kind in _QUANTIFIERS:
            return _finished(value.parts[0], free, named, value.kind)
        return value.kind(*[_finished(part, free, named) for part in value.parts])
    if kind is not _Function:
        return value
    letters = _letters(value.variable)
    while True:
        number = named.get(letters, 0)
        named[letters] = number + 1
        bound = _variable(letters, number)
        if bound.variable.name not in free:
            return binder(bound.variable, _finished(value.call(bound), free, named))
