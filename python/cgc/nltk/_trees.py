"""cgc's derivations as NLTK's trees.

Readings have most of their parts in common. As in NLTK, each part is built once and shared. Its
category and its meaning are worked out only when a script asks for them.
"""

# mypy: disable-error-code="import-untyped"

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, TypeAlias

from nltk.ccg.lexicon import Token
from nltk.tree import Tree

from .._parse import Parse
from ._categories import Speller
from ._first import Edge
from ._meanings import Composer, Step
from ._rules import RuleSet

# A tree, or where a word has several meanings, a function that goes through the trees.
_Part: TypeAlias = Any

# Pages of readings grow, so the first comes at once and a long list takes few calls.
_FIRST_PAGE = 16
_LARGEST_PAGE = 2048
# The parts that are kept for sharing, so that going through millions of readings takes no more memory.
_KEPT = 100_000


class PhraseToken(Token, Step):  # type: ignore[misc]
    """The token of a phrase. It has the attributes of any other, and a copy of it is a plain `Token`."""

    def __init__(self, builder: Builder, rule: str, category: str, children: tuple[Any, ...]) -> None:
        self.rule = rule
        left, right = children[0]._label[0], children[-1]._label[0]
        if len(children) == 1:
            self.main, self.other = left, None
        else:
            self.main, self.other = (left, right) if rule[0] == ">" else (right, left)
        self._speller = builder.speller
        self._composer = builder.composer
        self._printed_category = category
        self._children = children

    @cached_property
    def _token(self) -> list[Any]:
        return [word for child in self._children for word in child.leaves()]

    @cached_property
    def _categ(self) -> Any:
        return self._speller.read(self._printed_category)[0]

    @cached_property
    def _semantics(self) -> Any:
        return self._composer.expression(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return Token, (self._token, self._categ, self._semantics)


class Builder:
    """Builds the trees of one sentence. `entries` has those of each word, by their categories."""

    def __init__(
        self,
        words: list[Any],
        entries: list[dict[str, list[Any]]],
        speller: Speller,
        rules: RuleSet,
        composer: Composer,
    ) -> None:
        self.speller = speller
        self.composer = composer
        self._words = words
        self._entries = entries
        self._rules = rules
        self._leaves: dict[tuple[str, str], _Part] = {}
        # By the identity of the children, which the phrase's token holds on to.
        self._phrases: dict[tuple[str, str, int, int], Any] = {}

    def trees_from(self, first: Edge, categories: list[Any], parse: Parse) -> Iterator[Any]:
        """As `trees`, but that of `first` comes first. Its categories are numbers in `categories`."""
        yield self._of_edge(first, categories)
        trees = self.trees(parse)
        for tree in trees:
            if _is_tree_of(first, tree):
                break
            yield tree
        yield from trees

    def _of_edge(self, edge: Edge, categories: list[Any]) -> Any:
        if not edge.children:
            return Tree((edge.token, "Leaf"), [Tree(edge.token, [self._words[edge.start]])])
        children = tuple(self._of_edge(child, categories) for child in edge.children)
        token = PhraseToken(self, edge.step, "", children)
        token._categ = categories[edge.category]
        return Tree((token, self._rules.label(edge.step)), children)

    def trees(self, parse: Parse) -> Iterator[Any]:
        first, size = 0, _FIRST_PAGE
        while first < (parse.readings or 0):
            steps, lasts = parse._shared_steps(first, size)
            parts: list[Any] = []
            for rule, category, word, premises in steps:
                if word is None:
                    parts.append(self._part(rule, category, parts[premises[0]], parts[premises[-1]]))
                else:
                    parts.append(self._leaves.get((word, category)) or self._leaf(word, category))
            for last in lasts:
                yield from _each(parts[last])
            first += size
            size = min(4 * size, _LARGEST_PAGE)

    def _leaf(self, position: str, category: str) -> _Part:
        """To cgc, entries with one category are one. Each of their meanings makes other readings."""
        word = self._words[int(position)]
        leaves = []
        meanings = []
        for token in self._entries[int(position)][self.speller.read(category)[1]]:
            if token.semantics() not in meanings:
                meanings.append(token.semantics())
                leaves.append(Tree((token, "Leaf"), [Tree(token, [word])]))
        part = self._leaves[position, category] = leaves[0] if len(leaves) == 1 else leaves.__iter__
        return part

    def _part(self, rule: str, category: str, left: _Part, right: _Part) -> _Part:
        """Raising has one premise, which is both `left` and `right`."""
        label = self._rules.label(rule)
        if label is None:
            return ().__iter__
        if type(left) is Tree and type(right) is Tree:
            return self._phrase(rule, label, category, left, right)
        return lambda: (
            self._phrase(rule, label, category, first, last)
            for first in _each(left)
            for last in ((first,) if left is right else _each(right))
        )

    def _phrase(self, rule: str, label: str, category: str, left: Any, right: Any) -> Any:
        key = (rule, category, id(left), id(right))
        tree = self._phrases.get(key)
        if tree is None:
            if len(self._phrases) > _KEPT:
                self._phrases.clear()
            children = (left,) if left is right else (left, right)
            tree = self._phrases[key] = Tree((PhraseToken(self, rule, category, children), label), children)
        return tree


def _is_tree_of(edge: Edge, tree: Any) -> bool:
    token = tree.label()[0]
    if not edge.children:
        return token is edge.token
    return isinstance(token, PhraseToken) and token.rule == edge.step and all(map(_is_tree_of, edge.children, tree))


def _each(part: _Part) -> Iterable[Any]:
    return (part,) if type(part) is Tree else part()
