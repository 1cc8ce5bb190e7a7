"""The ways to give a sentence, and the one form of each that the native module takes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

if TYPE_CHECKING:
    from ._cgc import _Sentence


class Tagged(NamedTuple):
    """A word with its categories, as a supertagger or `Grammar.disambiguate` gives them."""

    word: str
    categories: Sequence[str]
    weights: Sequence[float] | None = None


Word: TypeAlias = str | int | float
Sentence: TypeAlias = str | Iterable[Word]
TaggedWord: TypeAlias = (
    tuple[str, Sequence[str], Sequence[float] | None]
    | tuple[str, str | Sequence[str] | Mapping[str, float]]
    | Mapping[str, Any]
)


def word_of(token: object) -> str:
    if isinstance(token, str):
        return token
    if isinstance(token, Real):
        return str(token)
    raise TypeError(f"a word is a string or a number, not {token!r}")


def plain(sentence: Sentence) -> _Sentence:
    if isinstance(sentence, str):
        return sentence
    if isinstance(sentence, bytes | bytearray) or not isinstance(sentence, Iterable):
        raise TypeError(f"a sentence is a string or a list of words, not {type(sentence).__name__}")
    return tuple(map(word_of, sentence))


def tagged(words: Iterable[TaggedWord]) -> _Sentence:
    if isinstance(words, Mapping):
        words = words["tokens"]
    return [_tagged_word(word) for word in words]


def _tagged_word(given: TaggedWord) -> tuple[str, list[str], list[float] | None]:
    if isinstance(given, Mapping):
        given = (given["word"], given["categories"], given.get("weights"))
    if isinstance(given, str) or len(given) not in (2, 3):
        raise TypeError(f"a tagged word is (word, categories) or (word, categories, weights), not {given!r}")
    categories = given[1]
    weights: Iterable[float] | None = given[2] if len(given) == 3 else None
    if isinstance(categories, Mapping):
        weights = categories.values()
    return (
        word_of(given[0]),
        [categories] if isinstance(categories, str) else list(categories),
        None if weights is None else list(map(float, weights)),
    )


def text_of(sentence: _Sentence) -> str:
    if isinstance(sentence, str):
        return sentence
    if isinstance(sentence, dict):
        return text_of(sentence["sentence"])
    return " ".join(word if isinstance(word, str) else word[0] for word in sentence)
