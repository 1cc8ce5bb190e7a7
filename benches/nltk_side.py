"""NLTK's half of the comparisons. It prints the seconds taken, without Python's start or any import.

Usage: python benches/nltk_side.py LEXICON [application|default SENTENCES]
"""

import sys
import time
from pathlib import Path

from nltk.ccg import chart, lexicon  # type: ignore[import-untyped]


def main() -> None:
    text = Path(sys.argv[1]).read_text(encoding="utf-8")
    start = time.perf_counter()
    loaded = lexicon.fromstring(text)
    if len(sys.argv) > 2:
        rules = chart.ApplicationRuleSet if sys.argv[2] == "application" else chart.DefaultRuleSet
        parser = chart.CCGChartParser(loaded, rules)
        sentences = [line.split() for line in Path(sys.argv[3]).read_text(encoding="utf-8").splitlines()]
        start = time.perf_counter()
        for words in sentences:
            # This fills the chart. Trees would be built only by going through the result.
            parser.parse(words)
    print(time.perf_counter() - start)


if __name__ == "__main__":
    main()
