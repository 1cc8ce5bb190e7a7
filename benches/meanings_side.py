"""A script that lists meanings, with NLTK's parser or with its stand-in. Python's start and the imports are not timed.

Usage: python benches/meanings_side.py nltk.ccg|cgc.nltk LEXICON RULE_SET MOST PATIENCE

It loads the lexicon, and then prints up to MOST meanings of each line of its input into memory. After each of
these turns it reports the seconds, the seconds of CPU time, and the number of meanings. In place of the number
it says `failed` if the parser raised an exception, and `stopped` after PATIENCE seconds of CPU time.
"""

import importlib
import json
import signal
import sys
import time
from collections.abc import Callable
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any


def stop(*_: object) -> None:
    raise TimeoutError


def turn(work: Callable[[], int], patience: float) -> None:
    wall, cpu = time.perf_counter(), time.process_time()
    count: int | str
    signal.setitimer(signal.ITIMER_PROF, patience)
    try:
        count = work()
    except TimeoutError:
        count = "stopped"
    except (AssertionError, AttributeError, RecursionError, ValueError):
        count = "failed"
    signal.setitimer(signal.ITIMER_PROF, 0)
    print(json.dumps([time.perf_counter() - wall, time.process_time() - cpu, count]), flush=True)


def main() -> None:
    package, path, rule_set, most, patience = sys.argv[1:]
    chart, lexicon = (importlib.import_module(f"{package}.{name}") for name in ("chart", "lexicon"))
    parser: Any = None

    def load() -> int:
        nonlocal parser
        lex = lexicon.fromstring(Path(path).read_text(encoding="utf-8"), True)
        parser = chart.CCGChartParser(lex, getattr(chart, rule_set))
        return 0

    def meanings(sentence: str) -> int:
        return len([str(tree.label()[0].semantics()) for tree in islice(parser.parse(sentence.split()), int(most))])

    signal.signal(signal.SIGPROF, stop)
    turn(load, 0)
    for line in sys.stdin:
        turn(partial(meanings, line), float(patience))


if __name__ == "__main__":
    main()
