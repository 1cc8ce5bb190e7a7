"""The Python package beside the command line. It measures the package that this interpreter has installed."""

import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from timing import Command, duration, seconds

import cgc

RUNS = 7


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def beside(command: Command, corpus: Path, work: Callable[[], object]) -> str:
    """Both are timed in turns, from opening the grammar and the corpus to the last answer."""
    turns = [(timed(work), seconds(command, corpus, runs=1)) for _ in range(RUNS)]
    ours, theirs = (statistics.median(times) for times in zip(*turns, strict=True))
    return f"{duration(ours)}; the command line {duration(theirs)}; **{theirs / ours:.2f}×** its speed"


def counts(binary: Path, corpus: Path) -> object:
    parses = cgc.load(binary).parse_all(corpus.read_text(encoding="utf-8").splitlines())
    return [(parse.status, parse.readings) for parse in parses]


def meanings(binary: Path, corpus: Path) -> object:
    parses = cgc.load(binary).parse_all(corpus.read_text(encoding="utf-8").splitlines(), derivations=1, meanings=1)
    return [(list(parse.derivations(1)), list(map(str, parse.meanings(1)))) for parse in parses]


def one_by_one(binary: Path, corpus: Path) -> object:
    grammar = cgc.load(binary)
    return [grammar.parse(line).readings for line in corpus.read_text(encoding="utf-8").splitlines()]


def batches(command: Path, name: str, binary: Path, corpus: Path) -> Iterator[tuple[str, str]]:
    parse: Command = [command, "parse", binary]
    yield f"Python: count the readings of {name}, on all cores", beside(parse, corpus, partial(counts, binary, corpus))
    first: Command = [*parse, "--format", "json", "--max", "1", "--meanings"]
    yield "With the first derivation and its meanings", beside(first, corpus, partial(meanings, binary, corpus))
    alone: Command = [*parse, "--jobs", "1"]
    yield "Counting with a call for each sentence", beside(alone, corpus, partial(one_by_one, binary, corpus))


def extending(small: Path, large: Path) -> str:
    def cost(grammar: cgc.Grammar) -> float:
        return statistics.median(timed(lambda: grammar.extend("Bo : np").parse("Bo sleeps")) for _ in range(201))

    return " and ".join(duration(cost(cgc.load(path))) for path in (small, large))
