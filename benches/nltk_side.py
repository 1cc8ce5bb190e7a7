"""NLTK's half of the comparisons, without Python's start or any import.

Usage: python benches/nltk_side.py LEXICON [application|default SENTENCES]

It works in turns. Each waits for a line of input and ends by printing the seconds that it took.
"""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from nltk.ccg import chart, lexicon  # type: ignore[import-untyped]

TURNS = 30


@contextmanager
def turn() -> Iterator[None]:
    print("ready", flush=True)
    input()
    start = time.perf_counter()
    yield
    print(time.perf_counter() - start, flush=True)


def main() -> None:
    text = Path(sys.argv[1]).read_text(encoding="utf-8")
    if len(sys.argv) == 2:
        with turn():
            lexicon.fromstring(text)
        return
    rules = chart.ApplicationRuleSet if sys.argv[2] == "application" else chart.DefaultRuleSet
    parser = chart.CCGChartParser(lexicon.fromstring(text), rules, max_time=None)
    sentences = [line.split() for line in Path(sys.argv[3]).read_text(encoding="utf-8").splitlines()]
    for first in range(TURNS):
        with turn():
            for words in sentences[first::TURNS]:
                # This fills the chart. Trees would be built only by going through the result.
                parser.parse(words)


if __name__ == "__main__":
    main()
