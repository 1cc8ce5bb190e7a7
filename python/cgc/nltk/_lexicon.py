"""`nltk.ccg.lexicon`, with a `fromstring` that reads nothing twice.

A large lexicon has few categories, and its terms differ only in their constants. So NLTK is given an abridged
text, with one entry for each category, and one term of each form. The other entries share those categories, and each
reads its own term when that is first needed. If anything is amiss, NLTK gets the whole text and raises its own error.
"""

# mypy: disable-error-code="import-untyped"

from __future__ import annotations

import re
from collections import defaultdict
from functools import cached_property
from types import ModuleType
from typing import Any

from nltk.ccg import lexicon
from nltk.sem.logic import Expression, Tokens

_stock_fromstring, _StockToken = lexicon.fromstring, lexicon.Token

# A word and its arrow, where NLTK could not take them apart in any other way.
_PLAIN = re.compile(r"([^\s:>]*[^\s:>=-])\s+(=>)\s+(.+)")
_CONSTANT = re.compile(rf"\b(?!(?:{'|'.join(filter(str.isalpha, Tokens.TOKENS))})\b)[^\W\d]{{2}}\w*")


class Token(_StockToken):  # type: ignore[misc, valid-type]
    """An entry whose term is known to be well formed."""

    def __init__(self, token: str, categ: Any, term: str) -> None:
        self._token = token
        self._categ = categ
        self._term = term

    @cached_property
    def _semantics(self) -> Any:
        return Expression.fromstring(self._term)


def _abridge(text: str) -> tuple[list[str], list[tuple[str, int, str]]]:
    """The lines for NLTK, whose words are their own numbers, and for each entry its word, its line and what follows `{`."""
    lines: list[str] = []
    entries = []
    numbers: dict[str, int] = {}
    for whole in text.splitlines():
        line = whole.partition("#")[0].strip()
        if not line:
            continue
        found = None if line.startswith(":-") else _PLAIN.match(line) or lexicon.LEX_RE.match(line)
        if found is None or found[2] == "::":
            # A declaration may change what any category means.
            numbers.clear()
            lines.append(line)
            continue
        category, brace, term = found[3].partition("{")
        number = numbers.get(category)
        # Each `var` is a variable of its own.
        if number is None or "var" in category:
            if "}" in category:
                raise ValueError("NLTK would find no term on this line")
            number = numbers[category] = len(lines)
            lines.append(f"{number} => {category}{brace}")
        entries.append((found[1], number, term))
    return lines, entries


def _read(text: str, has_terms: bool, **options: Any) -> Any:
    lines, entries = _abridge(text)
    whole = _stock_fromstring("\n".join(lines), **options)
    categories = {int(number): tokens[0].categ() for number, tokens in whole._entries.items()}
    tokens = whole._entries = defaultdict(list)
    if not has_terms:
        for word, number, _ in entries:
            tokens[word].append(_StockToken(word, categories[number]))
        return whole
    terms = [rest[: rest.index("}")] for _, _, rest in entries]
    for form in set(_CONSTANT.sub("cc", "\n".join(terms)).split("\n")):
        Expression.fromstring(form)
    for (word, number, _), term in zip(entries, terms, strict=True):
        tokens[word].append(Token(word, categories[number], term))
    return whole


def fromstring(lex_str: str, include_semantics: bool = False, *more: Any, **options: Any) -> Any:
    """The lexicon that `nltk.ccg.lexicon.fromstring` gives, or its error."""
    if not more and lexicon.Token is _StockToken and lexicon.Expression is Expression:
        try:
            return _read(lex_str, include_semantics is True, **options)
        except Exception:  # noqa: BLE001, S110 - NLTK's errors are of any class, and it is about to raise the right one.
            pass
    return _stock_fromstring(lex_str, include_semantics, *more, **options)


class _Module(ModuleType):
    """Hands everything on to NLTK's module, so whatever a script sets in it takes effect."""

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            return [own for own in dir(lexicon) if not own.startswith("_")]
        value = getattr(lexicon, name)
        return fromstring if value is _stock_fromstring else value

    def __setattr__(self, name: str, value: Any) -> None:
        setattr(lexicon, name, _stock_fromstring if value is fromstring else value)

    def __delattr__(self, name: str) -> None:
        delattr(lexicon, name)

    @property
    def __dict__(self) -> dict[str, Any]:  # type: ignore[override]
        """Tools that patch a module look here for what to put back."""
        names: dict[str, Any] = vars(lexicon)
        return names

    def __dir__(self) -> list[str]:
        return dir(lexicon)


module: Any = _Module("cgc.nltk.lexicon", lexicon.__doc__)
