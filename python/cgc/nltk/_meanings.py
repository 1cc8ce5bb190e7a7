r"""The meaning of a phrase, as NLTK's expression.

NLTK copies, reduces and renames a whole expression at every step of every tree. Here a term is
evaluated instead. It is compiled to Python functions once, and applying a lambda is a call. A part without
binders is at once the finished expression, which all the readings that have it share. Only the phrase that
a script asks about is turned back into an expression: each lambda is applied to a new variable, which is
named as NLTK would name it.

So `\P.P(ann)` applied to `\x.row(x)` is two calls, and builds the one node of `row(ann)`.

cgc's own terms would not do. They lose what kind of variable a name is, and they reduce further than
NLTK's: `(p & q)(x)` is `p(x) & q(x)`.
"""

# mypy: disable-error-code="import-untyped"

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from operator import itemgetter
from typing import Any, TypeAlias

from nltk.ccg import chart
from nltk.sem import logic
from nltk.sem.logic import ApplicationExpression, LambdaExpression, NegatedExpression

from ._rules import Unsupported

# The calls for one meaning, and its parts. Only terms that use a variable twice can come near this.
_LIMIT = 200_000
# A script may make new terms for ever.
_KEPT = 50_000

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


# A part of a term, ready to be given the values of the variables in scope, outermost first.
_Code: TypeAlias = Callable[[tuple[Any, ...]], Any]


class _Function:
    """A lambda, with the values of the variables round it."""

    __slots__ = ("body", "values", "variable")

    def __init__(self, variable: str, body: _Code, values: tuple[Any, ...]) -> None:
        self.variable = variable
        self.body = body
        self.values = values


class _Unfinished:
    """An expression of this `kind`, with a function somewhere among its parts. A quantifier's one part is one."""

    __slots__ = ("kind", "parts")

    def __init__(self, kind: Any, parts: tuple[Any, ...]) -> None:
        self.kind = kind
        self.parts = parts


_PENDING = {_Function, _Unfinished}


class _Meaning:
    value: Any = None
    """An expression, a `_Function` or an `_Unfinished`."""
    free: frozenset[str] = frozenset()
    """The variables that nothing binds, whose names no binder may take."""
    may_grow = False
    """Whether some variable is used twice."""


class _Foreign(Exception):
    """A term is missing, or is of a class that only NLTK knows how to reduce."""


class Step(_Meaning):
    """A rule with the tokens that it combines. It has its `value` once that has been needed."""

    rule: str
    main: Any
    other: Any
    """None if the rule raises `main`."""


def replaced_hooks(chart_names: Mapping[str, Any]) -> dict[str, Any] | None:
    """The `compute_…` functions of `chart` by their rules, if a script has replaced one."""
    # A helper module that still imports NLTK's `chart` replaces them there.
    functions = {
        name: getattr(chart, name) if chart_names[name] is stock else chart_names[name] for name, stock in _STOCK.items()
    }
    if functions == _STOCK:
        return None
    if functions["compute_semantics"] is not _STOCK["compute_semantics"]:
        raise Unsupported(f"cgc does not call `compute_semantics`; replace {' or '.join(_HOOKS.values())} instead")
    return {letter: functions[name] for letter, name in _HOOKS.items()}


class Composer:
    """Composes meanings, by `hooks` if there are any."""

    def __init__(self, hooks: dict[str, Any] | None) -> None:
        self.hooks = hooks
        # By the identity of the term, which is held so that its `id` stays its own.
        self._words: dict[int, tuple[Any, _Meaning]] = {}
        self._calls = 0

    def expression(self, step: Step) -> Any:
        """None if a word has no meaning."""
        if self.hooks:
            return self._by_nltk(step)
        self._calls = 0
        try:
            self._meaning(step)
        except _Foreign:
            return self._by_nltk(step)
        expression = _finished(step.value, step.free, {})
        if step.may_grow:
            _check_size(expression)
        return expression

    def _by_nltk(self, step: Step) -> Any:
        meanings = [token.semantics() for token in (step.main, step.other) if token is not None]
        if any(meaning is None for meaning in meanings):
            return None
        letter = step.rule[1:2]
        return (self.hooks[letter] if self.hooks else _STOCK[_HOOKS[letter]])(*meanings)

    def _meaning(self, token: Any) -> _Meaning:
        if not isinstance(token, Step):
            term = token.semantics()
            return (self._words.get(id(term)) or self._word(term))[1]
        if token.value is None:
            main = self._meaning(token.main)
            other = main if token.other is None else self._meaning(token.other)
            if main.free or other.free:
                token.free = main.free | other.free
            token.may_grow = main.may_grow or other.may_grow
            if len(token.rule) == 1:
                token.value = self._apply(main.value, other.value)
            else:
                token.value = self._combined(token.rule[1], main.value, other.value)
        return token

    def _word(self, term: Any) -> tuple[Any, _Meaning]:
        meaning = _Meaning()
        meaning.value = self._compile(term, (), [], meaning)(())
        if len(self._words) > _KEPT:
            self._words = {}
        known = self._words[id(term)] = (term, meaning)
        return known

    def _combined(self, letter: str, main: Any, other: Any) -> _Function:
        if letter == "T":
            return _Function("F", self._raised, (main,))
        if letter == "B":
            return _Function(_kind_taken(other), self._composed, (main, other))
        return _Function(_kind_taken(main), self._substituted, (main, other))

    def _raised(self, values: tuple[Any, ...]) -> Any:
        raised, function = values
        return self._apply(function, raised)

    def _composed(self, values: tuple[Any, ...]) -> Any:
        main, other, passed = values
        return self._apply(main, self._apply(other, passed))

    def _substituted(self, values: tuple[Any, ...]) -> Any:
        main, other, shared = values
        return self._apply(self._apply(main, shared), self._apply(other, shared))

    def _apply(self, function: Any, argument: Any) -> Any:
        kind = type(function)
        if kind is _Function:
            self._calls += 1
            if self._calls > _LIMIT:
                raise ValueError(f"this meaning has no normal form within {_LIMIT} steps")
            return function.body(function.values + (argument,))
        if kind is _Unfinished or type(argument) in _PENDING:
            return _Unfinished(ApplicationExpression, (function, argument))
        return ApplicationExpression(function, argument)

    def _compile(self, term: Any, scope: tuple[str, ...], used: list[bool], whole: _Meaning) -> _Code:
        """`used` says which variables in `scope` have been met. What is learnt of the `whole` is noted there."""
        kind = type(term)
        if kind in _NAMES:
            name = term.variable.name
            if name not in scope:
                if kind is not logic.ConstantExpression:
                    whole.free |= {name}
                return lambda _: term
            innermost = len(scope) - 1 - scope[::-1].index(name)
            whole.may_grow |= used[innermost]
            used[innermost] = True
            return itemgetter(innermost)
        if kind is LambdaExpression or kind in _QUANTIFIERS:
            name = term.variable.name
            used.append(False)
            body = self._compile(term.term, (*scope, name), used, whole)
            used.pop()
            if kind is LambdaExpression:
                return partial(_Function, name, body)
            return lambda values: _Unfinished(kind, (_Function(name, body, values),))
        parts = [self._compile(part, scope, used, whole) for part in _parts(term)]
        if kind is ApplicationExpression:
            apply, (head, argument) = self._apply, parts
            return lambda values: apply(head(values), argument(values))
        return lambda values: _joined(kind, tuple(part(values) for part in parts))


def _joined(connective: Any, parts: tuple[Any, ...]) -> Any:
    is_pending = any(type(part) in _PENDING for part in parts)
    return _Unfinished(connective, parts) if is_pending else connective(*parts)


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
        if value.kind is ApplicationExpression:
            function, argument = value.parts
            return ApplicationExpression(_finished(function, free, named), _finished(argument, free, named))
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
            return binder(bound.variable, _finished(value.body((*value.values, bound)), free, named))
