"""Seeded random terms in all the syntax that NLTK's logic parser reads, and a way to compare them."""

from random import Random
from typing import Any

from nltk.sem import logic  # type: ignore[import-untyped]

# A variable as the depth of its binder, a constant, ("\\", body) or (function, argument).
Shape = int | str | tuple["Shape", "Shape"]

CONSTANTS = ["{}", "{}", "'{}'", "'@{}'", "@{}", "${}", "?{}", "{}:a/b", "<{}>", "{}'s", "7{}", "é{}", "[{}]+", "*{}%"]
CONNECTIVES = ["&", "^", "and", "|", "or", "->", "=>", "implies", "<->", "<=>", "iff", "=", "==", "!="]
NEGATIONS = ["-", "!", "not "]
QUANTIFIERS = ["exists", "exist", "some", "all", "forall", "iota"]
VARIABLES = ["x", "t", "e", "e2", "K", "V1"]


def constant(random: Random, stem: str) -> str:
    return random.choice(CONSTANTS).format(stem)


def formula(random: Random, core: str) -> str:
    """`core` among operators, with no more parentheses than it needs to be one term."""
    other = constant(random, "other")
    text = random.choice(
        [
            f"{random.choice(NEGATIONS)}{core}",
            f"{core} {random.choice(CONNECTIVES)} {other} {random.choice(CONNECTIVES)} {random.choice(NEGATIONS)}{other}",
            f"{random.choice(QUANTIFIERS)} e9.{other}(e9,{core}) {random.choice(CONNECTIVES)} {other}",
        ]
    )
    return f"({text})"


def soup(random: Random, depth: int = 4) -> str:
    """Text that is often a term, and whose grouping rests on NLTK's precedences."""
    name = random.choice(
        [random.choice(VARIABLES), constant(random, "name"), random.choice(["fst", "<", "'", "$word"])]
    )
    if depth == 0:
        return name
    first, second = soup(random, depth - 1), soup(random, random.randrange(depth))
    binder = random.choice(["\\", "\\", f"{random.choice(QUANTIFIERS)} "])
    return random.choice(
        [
            f"{name}({first},{second})",
            f"{first}({second})",
            f"({first})",
            f"{random.choice(NEGATIONS)}{first}",
            f"{first} {random.choice(CONNECTIVES)} {second}",
            f"{first}{random.choice(CONNECTIVES)}{second}",
            f"{binder}{' '.join(random.sample(VARIABLES, random.randint(1, 2)))}{random.choice('... ')}{first}",
        ]
    )


def mentions(term: Shape, level: int) -> bool:
    return any(mentions(part, level) for part in term) if isinstance(term, tuple) else term == level


def lowered(term: Shape, level: int) -> Shape:
    if isinstance(term, tuple):
        return lowered(term[0], level), lowered(term[1], level)
    return term - 1 if isinstance(term, int) and term > level else term


def shape(term: Any, scope: tuple[Any, ...] = ()) -> Shape:
    """A form that two terms share when they differ only by renaming and eta."""
    operator = f"({type(term).__name__})"
    if isinstance(term, logic.ApplicationExpression):
        return shape(term.function, scope), shape(term.argument, scope)
    if isinstance(term, logic.LambdaExpression):
        level, body = len(scope), shape(term.term, (*scope, term.variable))
        if isinstance(body, tuple) and body[0] != "\\" and body[1] == level and not mentions(body[0], level):
            return lowered(body[0], level)
        return "\\", body
    if isinstance(term, logic.QuantifiedExpression):
        return operator, ("\\", shape(term.term, (*scope, term.variable)))
    if isinstance(term, logic.NegatedExpression):
        return operator, shape(term.term, scope)
    if isinstance(term, logic.BinaryExpression):
        return (operator, shape(term.first, scope)), shape(term.second, scope)
    levels = [level for level, variable in enumerate(scope) if variable == term.variable]
    return levels[-1] if levels else str(term)
