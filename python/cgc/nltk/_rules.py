"""A list of NLTK's rules as a `rules` line."""

# mypy: disable-error-code="import-untyped"

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from nltk.ccg import chart, combinator

from .._errors import Error


class Unsupported(Error, NotImplementedError):
    """Something that NLTK's parser would do, and cgc's cannot."""

    __module__ = "cgc.nltk"


_FORWARD, _BACKWARD = combinator.ForwardCombinator, combinator.BackwardCombinator
_APPLICATION, _COMPOSITION = combinator.UndirectedFunctionApplication, combinator.UndirectedComposition
_SUBSTITUTION = combinator.UndirectedSubstitution
# `BackwardBx` crosses only where the argument that it passes on is an atom.
_ATOMIC_CROSSING = "<Bx of atoms"

# The steps that a combinator allows, by cgc's names for them. NLTK's composition also crosses.
_STEPS = {
    (_FORWARD, _APPLICATION, combinator.forwardOnly): [">"],
    (_BACKWARD, _APPLICATION, combinator.backwardOnly): ["<"],
    (_FORWARD, _COMPOSITION, combinator.forwardOnly): [">B", ">Bx"],
    (_FORWARD, _COMPOSITION, combinator.bothForward): [">B"],
    (_FORWARD, _COMPOSITION, combinator.crossedDirs): [">Bx"],
    (_BACKWARD, _COMPOSITION, combinator.backwardOnly): ["<B", "<Bx"],
    (_BACKWARD, _COMPOSITION, combinator.bothBackward): ["<B"],
    (_BACKWARD, _COMPOSITION, combinator.crossedDirs): ["<Bx"],
    (_BACKWARD, _COMPOSITION, combinator.backwardBxConstraint): [_ATOMIC_CROSSING],
    (_FORWARD, _SUBSTITUTION, combinator.forwardSConstraint): [">S"],
    (_BACKWARD, _SUBSTITUTION, combinator.backwardSxConstraint): ["<Sx"],
}
_RAISING = {chart.ForwardTypeRaiseRule: [">T"], chart.BackwardTypeRaiseRule: ["<T"]}
# The steps that cgc has a rule for, with no more to say.
_PLAIN = {
    ">B": "forward-composition",
    ">Bx": "forward-crossed",
    "<B": "backward-composition",
    "<Bx": "backward-crossed",
    ">T": "forward-inner-raising",
    "<T": "backward-inner-raising",
}


def steps_of(rule: Any) -> list[str]:
    steps = _RAISING.get(type(rule))
    if type(rule) is chart.BinaryCombinatorRule:
        directed = rule._combinator
        undirected = getattr(directed, "_combinator", None)
        steps = _STEPS.get((type(directed), type(undirected), getattr(directed, "_predicate", None)))
    if steps is None:
        raise Unsupported(
            f"the rule `{rule}`, a {type(rule).__name__}, is not one of NLTK's standard rules, and cgc cannot run "
            "rules that are written in Python; use `nltk.ccg.chart.CCGChartParser` for this parser"
        )
    return steps


@dataclass(frozen=True)
class RuleSet:
    labels: dict[str, str]
    """What NLTK calls each step that is allowed."""

    @staticmethod
    def of(rules: Iterable[Any]) -> RuleSet:
        return _rule_set(tuple(rules))

    def line(self, atoms: list[str]) -> str:
        steps = self.labels
        passing_atom = "with " + " | ".join(f"?X/{atom}" for atom in atoms)
        items = ["application", *(rule for step, rule in _PLAIN.items() if step in steps)]
        if _ATOMIC_CROSSING in steps:
            items.append(f"backward-crossed {passing_atom}")
        if ">S" in steps and "<Sx" in steps:
            items.append("substitution")
        elif ">S" in steps:
            items.append(f"forward-substitution {passing_atom}")
        elif "<Sx" in steps:
            items.append(f"backward-crossed-substitution {passing_atom}")
        return "rules " + ", ".join(items)

    def label(self, step: str) -> str | None:
        """None for an application that the script's list lacks, and cgc always has."""
        return self.labels.get(step) or (self.labels.get(_ATOMIC_CROSSING) if step == "<Bx" else None)


@lru_cache(maxsize=64)
def _rule_set(rules: tuple[Any, ...]) -> RuleSet:
    labels: dict[str, str] = {}
    for rule in rules:
        for step in steps_of(rule):
            labels.setdefault(step, str(rule))
    if "<Bx" in labels:
        labels.pop(_ATOMIC_CROSSING, None)
    # Trees with the other application are passed over. With further rules, that could lose a reading.
    if (">" in labels) != ("<" in labels) and len(labels) > 1:
        raise Unsupported("cgc cannot apply in one direction only while it has other rules; add `ApplicationRuleSet`")
    return RuleSet(labels)
