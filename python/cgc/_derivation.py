"""Derivations that can be walked and drawn."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from . import _cgc
from ._meaning import Meaning

if TYPE_CHECKING:
    from ._cgc import _Step


class Entry(NamedTuple):
    """One category of a word. The word is data, whatever characters it has."""

    word: str
    category: str
    term: str | None = None
    weight: float = 1.0


class Derivation:
    """One step of a derivation, with the steps that it rests on. `str` draws it as text."""

    # It is a view of a flat table, in which a step comes before its premises.
    __slots__ = ("_at", "_calculus", "_is_logical", "_tree")
    __match_args__ = ("rule", "category", "children")
    __module__ = "cgc"

    def __init__(self, tree: _cgc.Tree, calculus: str, at: int = 0, is_logical: bool = False) -> None:
        self._is_logical = is_logical
        self._tree = tree
        self._calculus = calculus
        self._at = at

    def _rows(self) -> list[_Step]:
        steps = self._tree.rows
        return steps[self._at : self._at + steps[self._at][4]]

    @property
    def rule(self) -> str:
        """Such as `>`, `<B` or `/I1`. It is `lex` for a word and `hyp1` for a hypothesis."""
        return self._tree.rows[self._at][0]

    @property
    def category(self) -> str:
        """Under `calculus axiomatic`, the state after this step."""
        return self._tree.rows[self._at][1]

    @property
    def word(self) -> str | None:
        """The word, if this step is one."""
        return self._tree.rows[self._at][2]

    @property
    def entry(self) -> Entry | None:
        """The entry of a word, as the lexicon has it."""
        category, term, weight = self._tree.basis(self._at)
        return None if self.word is None or category is None else Entry(self.word, category, term, weight)

    @property
    def type_change(self) -> str | None:
        """The grammar's own `rule` that this step uses, as in `n => np { the }`."""
        return self._tree.basis(self._at)[0] if self.word is None else None

    @property
    def weight(self) -> float:
        """What this step alone adds to the score."""
        return self._tree.basis(self._at)[2]

    @property
    def meaning(self) -> Meaning | None:
        """The meaning so far, unless it has no normal form or was not asked for."""
        text = self._tree.rows[self._at][3]
        return None if text is None else Meaning._printed(text, self._is_logical)

    @property
    def score(self) -> float | None:
        """The product of the weights. Only a whole derivation has one, and only with weights or `best`."""
        score = self._tree.score
        return score[0] if score and self._at == 0 else None

    @property
    def log_score(self) -> float | None:
        """The natural logarithm of the score, which for a long sentence may be too small for a float."""
        score = self._tree.score
        return score[1] if score and self._at == 0 else None

    @property
    def children(self) -> tuple[Derivation, ...]:
        """The premises, from left to right."""
        steps = self._tree.rows
        children = []
        child = self._at + 1
        while child < self._at + steps[self._at][4]:
            children.append(Derivation(self._tree, self._calculus, child, self._is_logical))
            child += steps[child][4]
        return tuple(children)

    def walk(self) -> Iterator[Derivation]:
        """This step and all that it rests on, each before its premises."""
        for at in range(self._at, self._at + self._tree.rows[self._at][4]):
            yield Derivation(self._tree, self._calculus, at, self._is_logical)

    def leaves(self) -> list[Derivation]:
        """The steps that are words, from left to right."""
        return [step for step in self.walk() if step.word is not None]

    def text(self, *, meanings: bool = False) -> str:
        return _cgc.draw(self._rows(), self._calculus, "text", meanings)

    def svg(self, *, meanings: bool = False) -> str:
        return _cgc.draw(self._rows(), self._calculus, "svg", meanings)

    def latex(self, *, meanings: bool = False) -> str:
        """A document that compiles with pdflatex."""
        return _cgc.draw(self._rows(), self._calculus, "latex", meanings)

    def _repr_svg_(self) -> str:
        return self.svg()

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        words = " ".join(word for _, _, word, _, _ in self._rows() if word is not None)
        return f"<Derivation of {words!r} as {self.category}>"

    def __eq__(self, other: object) -> bool:
        return self._rows() == other._rows() if isinstance(other, Derivation) else NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(self._rows()))
