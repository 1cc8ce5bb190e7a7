"""Reading a sentence word by word."""

from __future__ import annotations

import copy

from ._errors import CannotContinue
from ._parse import Setting
from ._sentences import Word, word_of

_REFUSALS = {
    "rejected": "no sentence goes on with `{}` here",
    "unknown-word": "the lexicon lacks `{}`",
    "gave-up": "the search gave up at `{}`",
}


class Incremental:
    """The start of a sentence, read by the rules of `calculus axiomatic`."""

    __module__ = "cgc"

    def __init__(self, setting: Setting) -> None:
        self._setting = setting
        self._words: tuple[str, ...] = ()
        self._state = setting.parser.prefix("", False)

    def push(self, word: Word) -> None:
        """Adds a word, or several. It raises `CannotContinue`, and stays as it was, if they cannot come next."""
        words = (*self._words, word_of(word))
        state = self._setting.parser.prefix(" ".join(words), False)
        if state[0] != "accepted":
            raise CannotContinue(_REFUSALS[state[0]].format(word), state[0])
        self._words = words
        self._state = state

    def copy(self) -> Incremental:
        """One that goes on by itself from here."""
        return copy.copy(self)

    @property
    def words(self) -> list[str]:
        return list(self._words)

    @property
    def is_complete(self) -> bool:
        """Whether the words so far are a whole sentence."""
        return self._state[1]

    @property
    def expected(self) -> list[str]:
        """The categories of which one must come next, optional modifiers aside."""
        return list(self._state[2])

    @property
    def optional(self) -> list[str]:
        """The modifiers that may come next."""
        return list(self._state[3])

    def next_words(self) -> list[str]:
        """The words of the lexicon that can come next, sorted."""
        return self._setting.parser.prefix(" ".join(self._words), True)[4]

    def __repr__(self) -> str:
        return f"<Incremental after {' '.join(self._words)!r}>"
