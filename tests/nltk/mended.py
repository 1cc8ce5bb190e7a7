"""NLTK's CCG parser with the differences listed in docs/nltk.md taken out, and nothing else."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any
from unittest.mock import patch

from nltk.ccg import api, chart, combinator  # type: ignore[import-untyped]
from nltk.sem import logic  # type: ignore[import-untyped]

STOCK_UNIFY = api.Direction.can_unify
STOCK_APPLY = chart.BinaryCombinatorRule.apply


def unify_directions(self: Any, other: Any) -> Any:
    """Slash direction: a functor matches only one that looks the same way."""
    return STOCK_UNIFY(self, other) if self.dir() == other.dir() else None


def may_pass(main: Any, other: Any) -> bool:
    """Crossing: `.` on either slash forbids it."""
    return bool(main.dir() == other.dir() or (main.can_cross() and other.can_cross()))


def can_substitute(_: Any, function: Any, argument: Any) -> bool:
    """Substitution: categories match as in the other rules, and every slash may forbid it."""
    if not (function.is_function() and argument.is_function() and function.res().is_function()):
        return False
    inner = function.res()
    return bool(
        function.arg().is_primitive()
        and all(category.dir().can_compose() for category in (function, inner, argument))
        and may_pass(inner.dir(), argument.dir())
        and inner.arg().can_unify(argument.res()) is not None
        and function.arg().can_unify(argument.arg()) is not None
    )


def raise_type(_: Any, atom: Any, functor: Any) -> Iterator[Any]:
    """Raising: the atom has the features that the functor asks for, not the other way round."""
    if atom.is_primitive() and functor.is_function() and functor.res().is_function():
        inner = combinator.innermostFunction(functor)
        if inner.arg().is_primitive() and inner.arg().can_unify(atom) is not None:
            direction = api.Direction("/" if inner.dir().is_backward() else "\\", "")
            yield api.FunctionalCategory(inner.res(), inner, direction)


def is_raised(edge: Any) -> bool:
    return isinstance(edge, chart.CCGEdge) and edge.rule() in (combinator.ForwardT, combinator.BackwardT)


def apply_rule(self: Any, table: Any, grammar: Any, left: Any, right: Any) -> Iterator[Any]:
    """Raising: a raised atom only composes, as the main functor, and in the direction of the rule that raised it."""
    name = str(self)
    main, other = (left, right) if name.startswith(">") else (right, left)
    if not is_raised(other) and (not is_raised(main) or (name[1:] == "B" and str(main.rule())[0] == name[0])):
        yield from STOCK_APPLY(self, table, grammar, left, right)


def sentences(self: Any, root: Any) -> Iterator[Any]:
    """The sentence category: it may have features."""
    for edge in self.select(start=0, end=self.num_leaves()):
        if root.can_unify(edge.lhs()) is not None:
            yield from self.trees(edge, complete=True)


def composed_meaning(function: Any, argument: Any) -> Any:
    """Meanings: a term need not be written as a lambda to be composed."""
    fresh = logic.unique_variable(pattern=logic.Variable("F"))
    return logic.LambdaExpression(fresh, function(argument(logic.VariableExpression(fresh)))).simplify()


def substituted_meaning(function: Any, argument: Any) -> Any:
    shared = logic.VariableExpression(logic.unique_variable(pattern=logic.Variable("F")))
    return logic.LambdaExpression(shared.variable, function(shared)(argument(shared))).simplify()


def composition(direction: Any, allowed: Callable[[Any, Any], bool]) -> Any:
    return chart.BinaryCombinatorRule(direction(combinator.UndirectedComposition(), allowed))


def crosses_over_atom(left: Any, right: Any) -> bool:
    return bool(combinator.crossedDirs(left, right) and may_pass(left.dir(), right.dir()) and left.arg().is_primitive())


COMPOSITIONS = {
    "ForwardComposition": composition(
        combinator.ForwardCombinator, lambda f, g: f.dir().is_forward() and may_pass(f.dir(), g.dir())
    ),
    "BackwardComposition": composition(
        combinator.BackwardCombinator, lambda g, f: f.dir().is_backward() and may_pass(f.dir(), g.dir())
    ),
    "BackwardBx": composition(combinator.BackwardCombinator, crosses_over_atom),
}


def stock_rule(name: str) -> Any:
    return getattr(chart, name)() if name.endswith("Rule") else chart.BinaryCombinatorRule(getattr(combinator, name))


@contextmanager
def mended_rules(names: list[str]) -> Iterator[list[Any]]:
    with (
        patch.object(api.Direction, "can_unify", unify_directions),
        patch.object(combinator.UndirectedSubstitution, "can_combine", can_substitute),
        patch.object(combinator.UndirectedTypeRaise, "combine", raise_type),
        patch.object(chart.BinaryCombinatorRule, "apply", apply_rule),
        patch.object(chart, "compute_composition_semantics", composed_meaning),
        patch.object(chart, "compute_substitution_semantics", substituted_meaning),
        patch.object(chart.CCGChart, "parses", sentences),
    ):
        yield [COMPOSITIONS.get(name) or stock_rule(name) for name in names]
