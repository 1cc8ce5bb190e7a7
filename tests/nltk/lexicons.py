"""Seeded random lexicons in NLTK's format, with sentences that often parse."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from random import Random

from terms import constant, formula

ATOMS = ["S", "NP", "N"]
TAGS = ["sg", "pl", "nom"]
ARROWS = ["=>", "->", "-->", "==>"]
MOST_WORDS = 6
APPLICATION = ["ForwardApplication", "BackwardApplication"]
OTHER_RULES = [
    "ForwardComposition",
    "BackwardComposition",
    "BackwardBx",
    "ForwardSubstitution",
    "BackwardSx",
    "ForwardTypeRaiseRule",
    "BackwardTypeRaiseRule",
]


@dataclass(frozen=True)
class Atom:
    name: str
    tags: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.name}[{','.join(self.tags)}]" if self.tags else self.name


@dataclass(frozen=True)
class Functor:
    result: Category
    slash: str
    arg: Category

    def __str__(self) -> str:
        return f"({self.result}{self.slash}{self.arg})"


Category = Atom | Functor


@dataclass(frozen=True)
class Case:
    lexicon: str
    sentences: list[str]
    rules: list[str]
    """NLTK's names for them."""

    def rule_list(self) -> str:
        """The rules as a script would write them."""
        built = (f"{name}()" if name.endswith("Rule") else f"BinaryCombinatorRule({name})" for name in self.rules)
        return f"[{', '.join(built)}]"


def term(head: str, category: Category, numbers: Iterator[int], wrap: Callable[[str], str] = str) -> str:
    """`head` with all its arguments spelled out, since NLTK composes only explicit lambdas."""
    bound, arguments = [], []
    while isinstance(category, Functor):
        variable = f"{'P' if isinstance(category.arg, Functor) else 'x'}{next(numbers)}"
        bound.append(variable)
        arguments.append(term(variable, category.arg, numbers))
        category = category.result
    body = wrap(f"{head}({','.join(arguments)})" if arguments else head)
    return f"\\{' '.join(bound)}.{body}" if bound else body


class Generator:
    def __init__(self, seed: int) -> None:
        self.random = Random(seed)
        # Each lexicon has its own mix, so that a rare construct is not always masked by another.
        self.tag_rate = self.random.choice([0, 0, 0.4])
        self.mark_rate = self.random.choice([0, 0, 0.3])
        self.has_conjunction = self.random.random() < 0.3
        self.operator_rate = self.random.choice([0, 0.5])
        self.rule_rate = self.random.choice([1, 1, 0.6])

    def atom(self) -> Atom:
        tags = [tag for tag in TAGS if self.random.random() < self.tag_rate]
        return Atom(self.random.choice(ATOMS), tuple(tags))

    def functor(self, result: Category, direction: str, arg: Category) -> Functor:
        marks = self.random.choice([".", ",", ".,", "_"]) if self.random.random() < self.mark_rate else ""
        return Functor(result, direction + marks, arg)

    def argument(self) -> Category:
        if self.random.random() < 0.25:
            return self.functor(self.atom(), self.random.choice("/\\"), self.atom())
        return self.atom()

    def split(self, goal: Category) -> tuple[Category, Category]:
        """Two categories that some combinator, read backwards, makes `goal` of."""
        direction, middle, chance = self.random.choice("/\\"), self.argument(), self.random.random()
        main: Category = self.functor(goal, direction, middle)
        other = middle
        if isinstance(goal, Functor) and chance < 0.5:
            main, other = self.functor(goal.result, direction, middle), Functor(middle, goal.slash, goal.arg)
            if chance < 0.1:
                main = Functor(main, goal.slash, goal.arg)
        elif isinstance(goal, Functor) and chance < 0.65:
            return_to = self.atom()
            main, other = Functor(Functor(goal.result, direction, return_to), goal.slash, goal.arg), return_to
        return (main, other) if direction == "/" else (other, main)

    def expand(self, goal: Category, length: int) -> list[Category | None]:
        """Categories for `length` words that should give `goal`. None is the conjunction."""
        if length == 1:
            return [goal]
        if self.has_conjunction and length >= 3 and self.random.random() < 0.4:
            first = self.random.randint(1, length - 2)
            return [*self.expand(goal, first), None, *self.expand(goal, length - 1 - first)]
        (left, right), first = self.split(goal), self.random.randint(1, length - 1)
        return self.expand(left, first) + self.expand(right, length - first)

    def case(self) -> Case:
        lines = [f":- {', '.join(ATOMS)}", "and => var\\.,var/.,var {\\Q P.both(P,Q)}"]
        words: dict[Category | None, str] = {None: "and"}
        sentences = []
        for _ in range(4):
            categories = self.expand(Atom("S"), self.random.randint(2, MOST_WORDS))
            for category in categories:
                if category is not None and category not in words:
                    words[category] = self.define(category, len(words), lines)
            sentences.append([words[category] for category in categories])
        for sentence in sentences[:4] * 3:
            changed, at = list(sentence), self.random.randrange(len(sentence) - 1)
            if self.random.random() < 0.6:
                changed[at : at + 2] = changed[at + 1], changed[at]
            else:
                changed[at] = self.random.choice(self.random.choice(sentences))
            sentences.append(changed)
        rules = APPLICATION + [rule for rule in OTHER_RULES if self.random.random() < self.rule_rate]
        return Case("\n".join(lines) + "\n", sorted({" ".join(sentence) for sentence in sentences}), rules)

    def body(self, core: str) -> str:
        return formula(self.random, core) if self.random.random() < self.operator_rate else core

    def define(self, category: Category, number: int, lines: list[str]) -> str:
        """Adds an entry, at times through a family or to a word that has one already."""
        word = f"word{self.random.randint(1, number) if self.random.random() < 0.2 else number}"
        written = str(category)
        if self.random.random() < 0.2:
            written = "Family" + "".join(chr(ord("a") + int(digit)) for digit in str(number))
            lines.append(f"{written} :: {category}")
        meaning = term(constant(self.random, f"sense{number}"), category, itertools.count(1), self.body)
        lines.append(f"{word} {self.random.choice(ARROWS)} {written} {{{meaning}}}")
        return word
