"""Compiling a grammar, and all that can be done with one."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from itertools import repeat
from typing import Any, TypeAlias

from . import _cgc, _sentences
from ._derivation import Entry
from ._errors import Diagnostic, FileError, MissingFileError, diagnostics_of, warn, within
from ._incremental import Incremental
from ._meaning import Meaning
from ._parse import Explanation, Options, Parse, Setting
from ._sentences import Sentence, Tagged, TaggedWord, Word, word_of

Path: TypeAlias = str | os.PathLike[str]
NewEntry: TypeAlias = tuple[Word, str] | tuple[Word, str, str | None] | tuple[Word, str, str | None, float]

# Each choice of options has its own parser, and that holds memory.
_KEPT_PARSERS = 16
_LARGEST_COUNT = 2**32 - 1


class Grammar:
    """A compiled grammar, from `compile` or `load`. It never changes, so threads can share it.

    The methods that parse take these options:

    - `goal`: a category in place of the sentence's.
    - `calculus`: `ab`, `lambek`, `axiomatic` or `ccg`, in place of the grammar's own.
    - `budget`: the steps after which the search gives up.
    - `best`: True or a number, to find only so many best readings and not count them.
    """

    __module__ = "cgc"

    def __init__(self, native: _cgc.Grammar, sources: _cgc.Sources | None) -> None:
        self._native = native
        self._sources = sources
        self._diagnostics: list[Diagnostic] | None = None
        self._parsers: dict[Options, _cgc.Parser] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self._native.__getnewargs__(), self._sources and self._sources.__getnewargs__())

    def __repr__(self) -> str:
        return f"<Grammar in the calculus {self.calculus}>"

    @property
    def calculus(self) -> str:
        return self._native.calculus

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """The warnings and hints of `cgc check` for the source. The first look runs its tests."""
        if self._diagnostics is None:
            self._diagnostics = diagnostics_of(self._sources.check()) if self._sources else []
        return list(self._diagnostics)

    def words(self) -> list[str]:
        """The listed words and inflected forms, sorted."""
        return self._native.words()

    def entries(self, word: Word) -> list[Entry]:
        """Those of a listed word, or else those that the open classes give it."""
        text = word_of(word)
        return [Entry(text, *entry) for entry in self._native.entries(text)]

    def categories(self, word: Word) -> list[str]:
        return list(dict.fromkeys(entry.category for entry in self.entries(word)))

    def save(self, path: Path) -> None:
        """Writes the `.cgb`. As with `cgc build`, a file that cgc cannot make again is kept beside it."""
        warn(self._native.save(_file(path)))

    def extend(self, entries: str | Iterable[NewEntry]) -> Grammar:
        """A new grammar with more entries: source text, or tuples of the form of an `Entry`."""
        if isinstance(entries, str):
            return Grammar(self._native.with_source(entries), self._sources)
        return Grammar(self._native.with_entries([_entry(entry) for entry in entries]), self._sources)

    def reweighted(self, weights: Mapping[Entry | str, float]) -> Grammar:
        """A new grammar in which these have other weights: a step's `entry`, if it is listed, or its `type_change`."""
        entries = [(*_entry(key)[:3], weight) for key, weight in weights.items() if not isinstance(key, str)]
        rules = [(key, weight) for key, weight in weights.items() if isinstance(key, str)]
        return Grammar(self._native.with_weights(entries, rules), self._sources)

    def _parser(self, options: Options) -> _cgc.Parser:
        parser = self._parsers.get(options)
        if parser is None:
            if len(self._parsers) >= _KEPT_PARSERS:
                self._parsers.clear()
            parser = self._parsers[options] = self._native.parser(*options)
        return parser

    def _setting(self, goal: str | None, calculus: str | None, budget: int | None, best: int | None) -> Setting:
        steps = _cgc.DEFAULT_BUDGET if budget is None else within("budget", budget, 0, 2**64 - 1)
        wanted = int(within("best", best, 1, _LARGEST_COUNT)) if best else None
        return Setting(self, (goal, calculus, steps, wanted))

    def parse(
        self,
        sentence: Sentence,
        *,
        goal: str | None = None,
        calculus: str | None = None,
        budget: int | None = None,
        best: bool | int | None = None,
        means: Meaning | str | None = None,
    ) -> Parse:
        """A string is cut into words as on the command line. The words of a list are taken as they stand.

        With `means`, only the readings that have that meaning count. They come best first, so it needs no `best`.
        """
        given = _sentences.plain(sentence)
        if means is None:
            return self._setting(goal, calculus, budget, best).parse(given)
        if best:
            raise ValueError("`best` cannot go with `means`")
        return self._setting(goal, calculus, budget, None).parse({"sentence": given, "means": str(means)})

    def parse_tagged(
        self,
        words: Iterable[TaggedWord],
        *,
        goal: str | None = None,
        calculus: str | None = None,
        budget: int | None = None,
        best: bool | int | None = None,
    ) -> Parse:
        """Takes each word's categories from a supertagger, in place of the lexicon's.

        A word is `(word, categories)`, `(word, categories, weights)` or `(word, {category: weight})`.
        """
        return self._setting(goal, calculus, budget, best).parse(_sentences.tagged(words))

    def parse_all(
        self,
        sentences: Iterable[Any],
        *,
        tagged: bool = False,
        derivations: int = 0,
        meanings: int = 0,
        jobs: int | None = None,
        goal: str | None = None,
        calculus: str | None = None,
        budget: int | None = None,
        best: bool | int | None = None,
    ) -> list[Parse]:
        """Parses each sentence as `parse` or `parse_tagged` would, on `jobs` threads or on all cores.

        `derivations` and `meanings` say for how many readings of each those are worked out in the batch.
        Asking a parse for more parses its sentence again. After `best`, its derivations are worked out.
        """
        if isinstance(sentences, str):
            raise TypeError("`parse_all` takes a list of sentences; for one, there is `parse`")
        setting = self._setting(goal, calculus, budget, best)
        if tagged:
            given = list(map(_sentences.tagged, sentences))
        else:
            given = [each if type(each) is str else _sentences.plain(each) for each in sentences]
        answers, notes = setting.parser.parse_all(
            given,
            within("derivations", derivations or int(best or 0), 0, _LARGEST_COUNT),
            within("meanings", meanings, 0, _LARGEST_COUNT),
            None if jobs is None else within("jobs", jobs, 1, 1024),
        )
        warn(dict.fromkeys(notes))
        return list(map(Parse, repeat(setting), given, answers))

    def explain(
        self, sentence: Sentence, *, goal: str | None = None, calculus: str | None = None, budget: int | None = None
    ) -> Explanation:
        """Why a sentence fails, or how its readings differ."""
        return self.parse(sentence, goal=goal, calculus=calculus, budget=budget).explain()

    def disambiguate(
        self,
        sentence: Sentence,
        *,
        goal: str | None = None,
        calculus: str | None = None,
        budget: int | None = None,
        best: bool = False,
    ) -> list[Tagged]:
        """Each word with the categories that some derivation uses, or that the best uses."""
        return self.parse(sentence, goal=goal, calculus=calculus, budget=budget, best=best).tags()

    def generate(
        self,
        count: int = 10,
        *,
        seed: int | None = None,
        using: str | None = None,
        length: int = 12,
        goal: str | None = None,
        calculus: str | None = None,
        budget: int | None = None,
    ) -> list[str]:
        """The shortest sentences, random ones for a `seed`, or one for each entry of the word `using`."""
        if seed is not None and using is not None:
            raise ValueError("`seed` cannot go with `using`")
        return self._setting(goal, calculus, budget, None).parser.generate(
            within("count", count, 1, 100_000),
            within("length", length, 1, 100),
            None if seed is None else within("seed", seed, 0, 2**64 - 1),
            using,
        )

    def say(
        self,
        meaning: Meaning | str,
        count: int = 10,
        *,
        length: int = 100,
        goal: str | None = None,
        budget: int | None = None,
    ) -> list[str]:
        """The sentences with that meaning, best and shortest first. A `Note` tells if some may be missed, or why none."""
        return self._say([str(meaning)], count, length, goal, budget)[0]

    def translate(self, sentence: Sentence, target: Grammar, count: int = 10) -> dict[Meaning, list[str]]:
        """Each meaning that this grammar gives the sentence, with the sentences of `target` that have it."""
        meanings = list(self.parse(sentence).meanings(count))
        return dict(zip(meanings, target._say(list(map(str, meanings)), count, 100, None, None), strict=True))

    def _say(
        self, meanings: list[str], count: int, length: int, goal: str | None, budget: int | None
    ) -> list[list[str]]:
        parser = self._setting(goal, None, budget, None).parser
        said = parser.say(meanings, within("count", count, 1, 100_000), within("length", length, 1, 100))
        warn([note for _, note in said if note], depth=4)
        return [sentences for sentences, _ in said]

    def incremental(self, *, goal: str | None = None) -> Incremental:
        """An empty sentence, to go on with word by word."""
        return Incremental(self._setting(goal, None, None, None))


def _entry(given: NewEntry) -> tuple[str, str, str | None, float]:
    if isinstance(given, str) or not isinstance(given, Iterable) or not 2 <= len(given) <= 4:
        raise TypeError(f"an entry is (word, category), perhaps with a term and a weight, not {given!r}")
    entry = Entry(word_of(given[0]), *given[1:])
    if not isinstance(entry.category, str) or not isinstance(entry.term, str | None):
        raise TypeError(f"a category is a string, and a term a string or None; a weight comes after them: {given!r}")
    return entry


def _file(path: Path) -> str:
    """On the command line `-` is a standard stream, and here it is a name like any other."""
    name = os.fspath(path)
    return "./-" if name == "-" else name


def _unpickled(native: tuple[Any, ...], sources: tuple[Any, ...] | None) -> Grammar:
    return Grammar(_cgc.Grammar(*native), _cgc.Sources(*sources) if sources else None)


def compile(text: str, *, name: Path = "<string>", files: Mapping[str, str] | None = None) -> Grammar:
    """Compiles source, and raises `CompileError` if it has errors.

    Diagnostics call it `name`, and its imports are read from beside that. With `files`, from names to
    texts, they come from there and never from the disk.
    """
    text = text.removeprefix("\ufeff") if isinstance(text, str) else text
    return Grammar(*_cgc.compile(text, name, None if files is None else dict(files)))


def load(path: Path) -> Grammar:
    """Compiles a `.cg`, or opens a `.cgb`."""
    try:
        return Grammar(*_cgc.load(_file(path)))
    except FileError as error:
        if os.path.exists(path):
            raise
        raise MissingFileError(*error.args) from None
