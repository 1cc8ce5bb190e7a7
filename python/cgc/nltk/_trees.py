"""cgc's derivations as NLTK's trees.

Readings have most of their parts in common. As in NLTK, each part is built once and shared. Its
category and its meaning are worked out only when a script asks for them.
"""

# mypy: disable-error-code="import-untyped"

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, Any

from nltk.ccg.lexicon import Token
from nltk.tree import Tree

from .._parse import Parse
from ._categories import Speller
from ._meanings import Composer, Step
from ._rules import RuleSet

if TYPE_CHECKING:
    from .._cgc import _Step as Row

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
        self._leaves: dict[tuple[str, str], list[Any]] = {}
        # By the identity of the children, which the phrase's token holds on to.
        self._phrases: dict[tuple[str, int, int | str], Any] = {}

    def trees(self, parse: Parse) -> Iterator[Any]:
        for derivation in parse.derivations(meanings=False):
            rows = derivation._rows()[::-1]
            known = self._leaves.get
            senses = [
                known((word, category)) or self._senses(word, category)
                for _, category, word, _, _ in rows
                if word is not None
            ]
            # To cgc, entries with one category are one. Each choice among their meanings is a reading.
            for leaves in product(*senses):
                tree = self._tree(rows, iter(leaves))
                if tree is None:
                    break
                yield tree

    def _senses(self, position: str, category: str) -> list[Any]:
        """A leaf for each different meaning that a word has in `category`."""
        word = self._words[int(position)]
        leaves = []
        meanings = []
        for token in self._entries[int(position)][self.speller.read(category)[1]]:
            if token.semantics() not in meanings:
                meanings.append(token.semantics())
                leaves.append(Tree((token, "Leaf"), [Tree(token, [word])]))
        self._leaves[position, category] = leaves
        return leaves

    def _tree(self, rows: list[Row], leaves: Iterator[Any]) -> Any:
        """`rows` and `leaves` run from right to left, and a step comes after its premises."""
        phrases = self._phrases
        if len(phrases) > _KEPT:
            phrases.clear()
        stack = []
        for rule, category, word, _, _ in rows:
            if word is not None:
                stack.append(next(leaves))
                continue
            first = stack.pop()
            # A binary rule gives one category, but an atom can be raised to several.
            second = None if rule[-1] == "T" else stack.pop()
            key = (rule, id(first), category if second is None else id(second))
            tree = phrases.get(key)
            if tree is None:
                label = self._rules.label(rule)
                if label is None:
                    return None
                children = (first,) if second is None else (first, second)
                tree = phrases[key] = Tree((PhraseToken(self, rule, category, children), label), children)
            stack.append(tree)
        return stack[0]
