"""Compare cgc with NLTK on seeded random lexicons and rule lists: which sentences parse, and to which meanings.

Every answer must equal that of NLTK with its documented differences mended: from `cgc.nltk`, from the
import of a script, and from NLTK on what cgc exports of that. Most must also equal that of NLTK as it ships.
Random terms that NLTK reads must come back from an import and an export as the same terms.

Usage: python tests/nltk/differential.py target/release/cgc
It needs NLTK and the package `cgc`.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import Any

from lexicons import Case, Generator
from mended import mended_rules, stock_rule
from nltk.ccg import chart, lexicon  # type: ignore[import-untyped]
from nltk.sem import logic  # type: ignore[import-untyped]
from terms import Shape, shape, soup

import cgc.nltk

Meanings = frozenset[Shape]

LEAST_STOCK_AGREEMENT = 0.95
TERMS_PER_LEXICON = 20


def readings(parser: Any, sentence: str) -> list[Shape]:
    return [shape(tree.label()[0].semantics()) for tree in parser.parse(sentence.split())]


def stock_meanings(parser: Any, sentence: str) -> Meanings | None:
    """None where NLTK raises an exception, as it does on some uses of `var`."""
    try:
        return frozenset(readings(parser, sentence))
    except (AssertionError, AttributeError, RecursionError, ValueError):
        return None


def run(binary: Path, *arguments: str | Path, stdin: str = "") -> subprocess.CompletedProcess[str]:
    done = subprocess.run([binary, *arguments], input=stdin, capture_output=True, encoding="utf-8", check=False)
    if done.returncode != 0:
        sys.exit(f"cgc {arguments[0]} failed:\n{done.stderr}")
    return done


@dataclass
class Imported:
    warnings: str
    rows: list[dict[str, Any]]
    """What `cgc parse` says of each sentence."""
    exported: str


def imported(binary: Path, text: str, sentences: list[str]) -> Imported:
    with tempfile.TemporaryDirectory() as folder:
        source, grammar = Path(folder, "source"), Path(folder, "lexicon.cg")
        source.write_text(text, encoding="utf-8")
        warnings = run(binary, "import", "--from", "nltk", source, "-o", grammar).stderr
        output = run(binary, "parse", grammar, "--format", "json", "--max", "1000", stdin="\n".join(sentences)).stdout
        exported = run(binary, "export", grammar, "--to", "nltk").stdout
    return Imported(warnings, list(map(json.loads, output.splitlines())), exported)


def printed_meanings(row: dict[str, Any]) -> Meanings:
    """cgc quotes a constant that is no plain name, and NLTK does not."""
    if row["status"] != ("accepted" if row["meanings"] else "rejected"):
        sys.exit(f"unexpected answer {row}")
    return frozenset(shape(logic.Expression.fromstring(term.replace('"', ""))) for term in row["meanings"])


def script(case: Case) -> str:
    return f'lex = fromstring(r"""\n{case.lexicon}""", True)\nparser = CCGChartParser(lex, {case.rule_list()})\n'


def compare_lexicon(binary: Path, seed: int, tally: Counter[str]) -> None:
    case = Generator(seed).case()
    result = imported(binary, script(case), case.sentences)
    is_wider = "the grammar allows more" in result.warnings
    original, exported = lexicon.fromstring(case.lexicon, True), lexicon.fromstring(result.exported, True)
    stock_rules = list(map(stock_rule, case.rules))
    stand_in = cgc.nltk.CCGChartParser(original, stock_rules)
    for sentence, row in zip(case.sentences, result.rows, strict=True):
        with mended_rules(case.rules) as rules:
            expected = frozenset(readings(chart.CCGChartParser(original, rules), sentence))
            round_trip = frozenset(readings(chart.CCGChartParser(exported, rules), sentence))
        trees, printed = readings(stand_in, sentence), printed_meanings(row)
        tally["sentences"] += 1
        tally["accepted"] += bool(expected)
        tally["as stock NLTK"] += frozenset(trees) == stock_meanings(
            chart.CCGChartParser(original, stock_rules), sentence
        )
        checks = {
            "cgc.nltk": frozenset(trees) == expected,
            "the import": printed >= expected if is_wider else printed == expected,
            "the export": round_trip == expected,
            "one tree for each reading": is_wider or len(trees) == int(row["readings"]),
        }
        for name in (name for name, holds in checks.items() if not holds):
            tally["failures"] += 1
            print(f"seed {seed}, {name}: {sentence}\n{script(case)}")
            print(f"NLTK: {set(expected)}\ncgc.nltk: {trees}\nimported: {set(printed)}\nexported: {set(round_trip)}\n")


def compare_terms(binary: Path, seeds: range, tally: Counter[str]) -> None:
    terms = {}
    for random in map(Random, seeds):
        for text in (soup(random) for _ in range(TERMS_PER_LEXICON)):
            with suppress(logic.LogicalExpressionException):
                terms[text] = shape(logic.Expression.fromstring(text))
    entries = "".join(f"w{number} => S {{{text}}}\n" for number, text in enumerate(terms))
    exported = lexicon.fromstring(imported(binary, f":- S\n{entries}", []).exported, True)
    for number, (text, expected) in enumerate(terms.items()):
        found = exported.categories(f"w{number}")[0].semantics()
        tally["terms"] += 1
        if shape(found) != expected:
            tally["failures"] += 1
            print(f"the term {text}\ncame back as {found}\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cgc", type=Path, help="the cgc binary")
    parser.add_argument("--lexicons", type=int, default=300, help="how many to try")
    parser.add_argument("--seed", type=int, default=0, help="the seed of the first")
    arguments = parser.parse_args()
    tally: Counter[str] = Counter(failures=0)
    seeds = range(arguments.seed, arguments.seed + arguments.lexicons)
    for seed in seeds:
        compare_lexicon(arguments.cgc.resolve(), seed, tally)
    compare_terms(arguments.cgc.resolve(), seeds, tally)
    print(", ".join(f"{name}: {count}" for name, count in tally.items()))
    if tally["failures"] or tally["as stock NLTK"] < LEAST_STOCK_AGREEMENT * tally["sentences"]:
        sys.exit(1)


if __name__ == "__main__":
    main()
