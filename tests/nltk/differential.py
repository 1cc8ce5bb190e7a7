"""Compare cgc with NLTK on seeded random lexicons: which sentences parse, and to which meanings.

Every answer must equal that of NLTK with its documented differences mended, both on the lexicon
and on what cgc exports of it. Most must also equal that of NLTK as it ships.

Usage: python tests/nltk/differential.py target/release/cgc
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

from lexicons import Case, Generator
from mended import mended_rules
from nltk.ccg import chart, lexicon  # type: ignore[import-untyped]
from nltk.sem import logic  # type: ignore[import-untyped]

# A variable as the depth of its binder, a constant, ("\\", body) or (function, argument).
Shape = int | str | tuple["Shape", "Shape"]
Meanings = frozenset[Shape]

LEAST_STOCK_AGREEMENT = 0.95


def mentions(term: Shape, level: int) -> bool:
    return any(mentions(part, level) for part in term) if isinstance(term, tuple) else term == level


def lowered(term: Shape, level: int) -> Shape:
    if isinstance(term, tuple):
        return lowered(term[0], level), lowered(term[1], level)
    return term - 1 if isinstance(term, int) and term > level else term


def shape(term: Any, scope: tuple[Any, ...] = ()) -> Shape:
    """A form that two terms share when they differ only by renaming and eta."""
    if isinstance(term, logic.ApplicationExpression):
        return shape(term.function, scope), shape(term.argument, scope)
    if isinstance(term, logic.LambdaExpression):
        level, body = len(scope), shape(term.term, (*scope, term.variable))
        if isinstance(body, tuple) and body[0] != "\\" and body[1] == level and not mentions(body[0], level):
            return lowered(body[0], level)
        return "\\", body
    levels = [level for level, variable in enumerate(scope) if variable == term.variable]
    return levels[-1] if levels else str(term)


def nltk_meanings(text: str, rules: list[Any], sentence: str) -> Meanings:
    parser = chart.CCGChartParser(lexicon.fromstring(text, include_semantics=True), rules)
    return frozenset(shape(tree.label()[0].semantics()) for tree in parser.parse(sentence.split()))


def stock_meanings(text: str, sentence: str) -> Meanings | None:
    """None where NLTK raises an exception, as it does on some uses of `var`."""
    try:
        return nltk_meanings(text, chart.DefaultRuleSet, sentence)
    except (AssertionError, AttributeError, RecursionError, ValueError):
        return None


def run(cgc: Path, *arguments: str | Path, stdin: str = "") -> str:
    done = subprocess.run([cgc, *arguments], input=stdin, capture_output=True, encoding="utf-8", check=False)
    if done.returncode != 0:
        sys.exit(f"cgc {arguments[0]} failed:\n{done.stderr}")
    return done.stdout


def cgc_answers(cgc: Path, case: Case) -> tuple[list[Meanings], str]:
    """The meanings of each sentence under the imported lexicon, and that lexicon exported again."""
    with tempfile.TemporaryDirectory() as folder:
        source, grammar = Path(folder, "lexicon.txt"), Path(folder, "lexicon.cg")
        source.write_text(case.lexicon, encoding="utf-8")
        run(cgc, "import", "--from", "nltk", source, "-o", grammar)
        output = run(cgc, "parse", grammar, "--format", "json", "--max", "1000", stdin="\n".join(case.sentences))
        exported = run(cgc, "export", grammar, "--to", "nltk")
    answers = []
    for line in map(json.loads, output.splitlines()):
        meanings = frozenset(shape(logic.Expression.fromstring(term)) for term in line["meanings"])
        if line["status"] != ("accepted" if meanings else "rejected"):
            sys.exit(f"unexpected answer {line} for\n{case.lexicon}")
        answers.append(meanings)
    return answers, exported


def compare(cgc: Path, seed: int, tally: Counter[str]) -> None:
    case = Generator(seed).case()
    answers, exported = cgc_answers(cgc, case)
    for sentence, ours in zip(case.sentences, answers, strict=True):
        with mended_rules() as rules:
            expected = nltk_meanings(case.lexicon, rules, sentence)
            round_trip = nltk_meanings(exported, rules, sentence)
        tally["sentences"] += 1
        tally["accepted"] += bool(ours)
        tally["as stock NLTK"] += ours == stock_meanings(case.lexicon, sentence)
        if not ours == expected == round_trip:
            tally["failures"] += 1
            print(f"seed {seed}: {sentence}\n{case.lexicon}")
            print(f"only cgc: {set(ours - expected)}\nonly NLTK: {set(expected - ours)}")
            print(f"changed by export: {set(expected ^ round_trip)}\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cgc", type=Path, help="the cgc binary")
    parser.add_argument("--lexicons", type=int, default=300, help="how many to try")
    parser.add_argument("--seed", type=int, default=0, help="the seed of the first")
    arguments = parser.parse_args()
    tally: Counter[str] = Counter(failures=0)
    for seed in range(arguments.seed, arguments.seed + arguments.lexicons):
        compare(arguments.cgc.resolve(), seed, tally)
    print(", ".join(f"{name}: {count}" for name, count in tally.items()))
    if tally["failures"] or tally["as stock NLTK"] < LEAST_STOCK_AGREEMENT * tally["sentences"]:
        sys.exit(1)


if __name__ == "__main__":
    main()
