"""`nltk.ccg.chart`, with a parser that hands the search to cgc.

The parser asks the lexicon for each word's entries at each parse, as NLTK's does, and gives cgc only
their categories. So a lexicon may change at any time and in any way, and a word may be any object.
"""

# mypy: disable-error-code="import-untyped"

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import nltk.ccg.chart
from nltk.ccg.chart import *
from nltk.ccg.chart import (
    ApplicationRuleSet,
    BackwardTypeRaiseRule,
    BinaryCombinatorRule,
    CompositionRuleSet,
    DefaultRuleSet,
    ForwardTypeRaiseRule,
    SubstitutionRuleSet,
    TypeRaiseRuleSet,
    printCCGDerivation,
)

from .._cgc import DEFAULT_BUDGET
from . import _categories, _first, _meanings, _rules, _trees

__all__ = [
    "ApplicationRuleSet",
    "BackwardTypeRaiseRule",
    "BinaryCombinatorRule",
    "CCGChartParser",
    "CompositionRuleSet",
    "DefaultRuleSet",
    "ForwardTypeRaiseRule",
    "SubstitutionRuleSet",
    "TypeRaiseRuleSet",
    "printCCGDerivation",
]
__all__ += [name for name in vars(nltk.ccg.chart) if not name.startswith("_") and name not in __all__]

# The time limit that NLTK has by default. Here it stands for cgc's default budget.
_USUAL_SECONDS = 5.0
_LARGEST_BUDGET = 2**64 - 1
_LONGEST = 1000


class CCGChartParser(nltk.ccg.chart.CCGChartParser):  # type: ignore[misc]
    """Parses a list of words, and gives one tree for each reading."""

    _max_time: float | None = _USUAL_SECONDS
    # What has been learnt of the lexicon's categories and terms. A copy starts afresh.
    _speller: _categories.Speller | None = None
    _composer: _meanings.Composer | None = None
    _first_reading: _first.FirstReading | None = None

    def __init__(self, lexicon: Any, rules: Any, trace: int = 0, max_time: float | None = _USUAL_SECONDS) -> None:
        _rules.RuleSet.of(rules)
        self._lexicon = lexicon
        self._rules = rules
        self._trace = trace
        self._max_time = max_time

    def __getstate__(self) -> dict[str, Any]:
        learnt = ("_speller", "_composer", "_first_reading")
        return {name: value for name, value in vars(self).items() if name not in learnt}

    def _budget(self) -> int:
        if self._max_time is None:
            return _LARGEST_BUDGET
        return int(min(DEFAULT_BUDGET * max(1, self._max_time / _USUAL_SECONDS), _LARGEST_BUDGET))

    def parse(self, tokens: Iterable[Any]) -> Iterator[Any]:
        """The search is over when this returns. Trees and meanings are built as they are asked for."""
        words = list(tokens)
        rules = _rules.RuleSet.of(self._rules)
        hooks = _meanings.replaced_hooks(globals())
        if self._composer is None or self._composer.hooks != hooks:
            self._composer = _meanings.Composer(hooks)
        if self._speller is None or self._speller.start != self._lexicon.start():
            self._speller = _categories.Speller(self._lexicon.start())
        speller = self._speller
        listed = [list(self._lexicon.categories(word)) for word in words]
        entries = list(map(speller.by_category, listed))
        if not entries or not all(entries):
            return iter(())
        if len(words) > _LONGEST:
            raise _rules.Unsupported(f"this sentence has more than {_LONGEST} words, which is cgc's limit")
        grammar = speller.grammar(rules)
        # A word goes to cgc as its position.
        tagged = [(str(at), list(own)) for at, own in enumerate(entries)]
        parse = grammar.parse_tagged(tagged, budget=self._budget())
        if parse.status == "gave-up" or (parse and parse.readings is None):
            raise TimeoutError("the search ran out of budget or outgrew cgc's limits; `max_time=None` lifts the budget")
        builder = _trees.Builder(words, entries, speller, rules, self._composer)
        by_application = grammar.parse_tagged(tagged, calculus="ab").readings if (parse.readings or 0) > 1 else 0
        if not by_application:
            return builder.trees(parse)
        if self._first_reading is None or self._first_reading.rules != tuple(self._rules):
            self._first_reading = _first.FirstReading(tuple(self._rules))
        first = self._first_reading.find(listed, speller.start, is_contested=by_application > 1)
        if first is None:
            return builder.trees(parse)
        # NLTK lets some features through that clash, and such a reading is none of cgc's.
        chosen = [speller.by_category([token]) for token in first.tokens()]
        if not grammar.parse_tagged([(str(at), list(own)) for at, own in enumerate(chosen)], calculus="ab"):
            return builder.trees(parse)
        return builder.trees_from(first, self._first_reading.categories, parse)
