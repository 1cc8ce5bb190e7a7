"""The answer for one sentence."""

from __future__ import annotations

import itertools
import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypeVar

from . import _cgc
from ._derivation import Derivation
from ._errors import warn
from ._meaning import Meaning
from ._sentences import Tagged, text_of

if TYPE_CHECKING:
    from ._cgc import _MeaningPage, _Request, _Sentence, _SharedSteps, _Summary
    from ._grammar import Grammar

Status: TypeAlias = Literal["accepted", "rejected", "unknown-word", "gave-up"]
# The goal, the calculus, the budget, and how many best readings are wanted.
Options: TypeAlias = tuple[str | None, str | None, int, int | None]
_T = TypeVar("_T")

_STATUSES: tuple[Status, ...] = ("accepted", "rejected", "unknown-word", "gave-up")
# Pages of readings grow, so the first comes at once and a long list takes few calls.
_FIRST_PAGE = 2
_LARGEST_PAGE = 2048
_tickets = itertools.count()


@dataclass(frozen=True)
class Explanation:
    """What `cgc explain` says. `str` gives all of its text."""

    code: str | None
    """Why the sentence fails, as the code of a diagnostic."""
    message: str
    text: str = field(repr=False)
    details: dict[str, Any] = field(repr=False, compare=False)
    """All that `--format json` has."""

    def __str__(self) -> str:
        return self.text


class Setting:
    """A grammar with one choice of options. All its parses share it."""

    def __init__(self, grammar: Grammar, options: Options) -> None:
        self.grammar = grammar
        self.options = options
        self.parser: _cgc.Parser = grammar._parser(options)

    def __reduce__(self) -> tuple[Any, ...]:
        return Setting, (self.grammar, self.options)

    def parse(self, sentence: _Sentence) -> Parse:
        ticket = next(_tickets)
        summary, notes = self.parser.parse((ticket, sentence))
        warn(notes, depth=4)
        parse = Parse(self, sentence, (summary, None, None))
        parse._ticket = ticket
        return parse


class Parse:
    """A parsed sentence. It is true if it is accepted. Readings are built as they are asked for."""

    __slots__ = ("_answer", "_sentence", "_setting", "_ticket")
    __module__ = "cgc"
    # Names the chart that the native parser may still hold. A batch keeps no charts, and sets none.
    _ticket: int

    def __init__(
        self,
        setting: Setting,
        sentence: _Sentence,
        answer: tuple[_Summary, list[_cgc.Tree] | None, _MeaningPage | None],
    ) -> None:
        self._setting = setting
        self._sentence = sentence
        self._answer = answer

    def __reduce__(self) -> tuple[Any, ...]:
        return Parse, (self._setting, self._sentence, self._answer)

    def _request(self) -> _Request:
        if not hasattr(self, "_ticket"):
            self._ticket = next(_tickets)
        return self._ticket, self._sentence

    @property
    def sentence(self) -> str:
        return text_of(self._sentence)

    @property
    def status(self) -> Status:
        return _STATUSES[self._answer[0][0]]

    @property
    def readings(self) -> int | None:
        """None after `best`, or if the budget ran out before they were counted."""
        return self._answer[0][1]

    @property
    def is_upper_bound(self) -> bool:
        """Whether some of the `readings` may be one. That happens in CCG, above some thousands."""
        return self._answer[0][2]

    @property
    def is_pruned(self) -> bool:
        """Whether the search had to prune, so that a better reading may exist."""
        return self._answer[0][3]

    @property
    def unknown_words(self) -> list[str]:
        return list(self._answer[0][4] or ())

    def _paged(self, known: list[_T] | None, fetch: Callable[[int, int], list[_T]]) -> Iterator[_T]:
        """What `fetch` gives for each reading. `known` is for the first few."""
        if not self:
            return
        total = self._setting.options[3] or self.readings
        yield from known or ()
        first = len(known or ())
        size = _FIRST_PAGE if total is None or total > 8 else total
        while total is None or first < total:
            page = fetch(first, size)
            yield from page
            if len(page) < size:
                return
            first += size
            size = min(4 * size, _LARGEST_PAGE)

    def derivations(self, limit: int | None = None, *, meanings: bool = True) -> Iterator[Derivation]:
        """One for each reading, best first. Without `meanings`, which is quicker, its steps have none."""
        parser = self._setting.parser
        calculus = parser.calculus
        trees = self._paged(
            self._answer[1], lambda first, count: parser.derivations(self._request(), first, count, meanings)
        )
        return (Derivation(tree, calculus, 0, parser.is_logical) for tree in itertools.islice(trees, limit))

    def _shared_steps(self, first: int, count: int) -> _SharedSteps:
        """Each different step of some readings, after its premises, and the place of each reading's last."""
        return self._setting.parser.shared_steps(self._request(), first, count)

    def meanings(self, limit: int | None = None) -> Iterator[Meaning]:
        """The different meanings, best first. A reading whose term has no normal form gives none."""
        return itertools.islice(self._meanings(), limit)

    def _meanings(self) -> Iterator[Meaning]:
        parser = self._setting.parser
        seen = set()
        for found in self._paged(self._answer[2], lambda first, count: parser.meanings(self._request(), first, count)):
            if found is not None and found[0] not in seen:
                seen.add(found[0])
                yield Meaning._printed(found[1], parser.is_logical)

    def tags(self) -> list[Tagged]:
        """Each word with the categories that some derivation uses; after `best`, that the best uses."""
        return [Tagged(word, categories) for word, categories in self._setting.parser.survivors(self._request())]

    def pieces(self) -> list[Derivation]:
        """The fewest constituents that cover the sentence. A word that nothing covers has the rule `gap`."""
        if self:
            return list(self.derivations(1))
        parser = self._setting.parser
        return [Derivation(tree, parser.calculus) for tree in parser.pieces(self._sentence)]

    def explain(self) -> Explanation:
        """Why the sentence fails, or how its readings differ."""
        text, as_json = self._setting.parser.explain(self._sentence, self.sentence)
        details = json.loads(as_json)
        return Explanation(details["code"], details["message"], text.rstrip(), details)

    def _repr_svg_(self) -> str | None:
        rows = [row for piece in self.pieces() for row in piece._rows()]
        return _cgc.draw(rows, self._setting.parser.calculus, "svg", False) if rows else None

    def __bool__(self) -> bool:
        return self._answer[0][0] == 0

    def __str__(self) -> str:
        return self._setting.parser.verdict(self._request())

    def __repr__(self) -> str:
        return f"<Parse of {self.sentence!r}: {self.status}>"
