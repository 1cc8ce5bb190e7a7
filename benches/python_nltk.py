"""Time one script that lists meanings, with `nltk.ccg` and with `cgc.nltk`.

Usage: python benches/python_nltk.py CGC DATA_FOLDER

The lexicons and sentences are those of the other comparisons with NLTK, and each entry is given a term. The two
scripts take turns, sentence by sentence. Both times include loading the lexicon and printing each meaning.
NLTK builds every tree before it gives the first, which for some sentences takes minutes. It is stopped after
some seconds and charged only those, so a ratio with "over" is a lower bound.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from timing import duration, output, rows

PATIENCE = 30
# NLTK would use all of that on dozens of sentences of `french.txt`, so it is stopped sooner there.
FRENCH_PATIENCE = 10
# `french.txt` has 5.7 billion readings, so no script lists them all.
FIRST_FEW = 10
LISTABLE = 1_000
LOADED = 34_000


def term(head: str, category: Any, numbers: Iterator[int]) -> str:
    """`head` with all its arguments spelled out, since NLTK composes only explicit lambdas."""
    bound, arguments = [], []
    while category.is_function():
        bound.append(f"{'x' if category.arg().is_primitive() else 'P'}{next(numbers)}")
        arguments.append(term(bound[-1], category.arg(), numbers))
        category = category.res()
    return f"\\{' '.join(bound)}.{head}({','.join(arguments)})" if bound else head


def with_terms(text: str) -> str:
    from nltk.ccg import lexicon  # type: ignore[import-untyped]

    loaded = lexicon.fromstring(text)
    waiting = {word: iter(tokens) for word, tokens in loaded._entries.items()}
    lines = text.splitlines()
    for at, line in enumerate(lines):
        if " => " in line and not line.startswith("#"):
            word = line.split()[0]
            head = "_" + re.sub(r"\W", "_", word)
            lines[at] += f" {{{term(head, next(waiting[word]).categ(), count(1))}}}"
    return "\n".join(lines)


@dataclass
class Side:
    process: subprocess.Popen[str]
    seconds: float = 0
    cpu_seconds: float = 0
    meanings: int = 0
    stopped: int = 0
    failed: int = 0

    def turn(self, sentence: str | None) -> None:
        assert self.process.stdin and self.process.stdout
        if sentence is not None:
            print(sentence, file=self.process.stdin, flush=True)
        answer = self.process.stdout.readline()
        if not answer:
            raise RuntimeError("the script failed; are NLTK and the package `cgc` installed?")
        seconds, cpu_seconds, meanings = json.loads(answer)
        self.seconds += seconds
        self.cpu_seconds += cpu_seconds
        self.meanings += meanings if isinstance(meanings, int) else 0
        self.stopped += meanings == "stopped"
        self.failed += meanings == "failed"


def side_by_side(lexicon: Path, rule_set: str, sentences: list[str], patience: int, most: int = sys.maxsize) -> str:
    def started(package: str, seconds: int) -> Side:
        script = Path(__file__).with_name("meanings_side.py")
        command = [sys.executable, str(script), package, str(lexicon), rule_set, str(most), str(seconds)]
        side = Side(subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8"))
        side.turn(None)
        return side

    ours, theirs = started("cgc.nltk", 0), started("nltk.ccg", patience)
    with ours.process, theirs.process:
        for sentence in sentences:
            ours.turn(sentence)
            theirs.turn(sentence)
    if ours.stopped or ours.failed:
        raise RuntimeError(f"cgc.nltk failed on {ours.stopped + ours.failed} sentences")
    over = "over " if theirs.stopped else ""
    return (
        f"{duration(ours.seconds)} for {ours.meanings:,}; NLTK {duration(theirs.seconds)} for {theirs.meanings:,}, "
        f"stopped on {theirs.stopped} sentences and failing on {theirs.failed}; "
        f"**{over}{theirs.seconds / ours.seconds:,.0f}×**, "
        f"in CPU time {theirs.cpu_seconds / ours.cpu_seconds:,.0f}×"
    )


def loading(command: Path, data: Path) -> Iterator[tuple[str, str]]:
    import nltk.ccg.lexicon  # type: ignore[import-untyped]

    from cgc import nltk as stand_in

    plain = "\n".join(output([command, "export", data / "ccgbank.cg", "--to", "nltk"]).splitlines()[:LOADED])
    for name, text, has_terms in (("without terms", plain, False), ("with terms", with_terms(plain), True)):
        times = []
        for module in (stand_in.lexicon, nltk.ccg.lexicon):
            started = time.perf_counter()
            module.fromstring(text, has_terms)
            times.append(time.perf_counter() - started)
        ours, theirs = times
        result = f"{duration(ours)}; NLTK {duration(theirs)}; **{theirs / ours:,.0f}×**"
        yield f"`cgc.nltk`: load {LOADED:,} entries of `ccgbank.cg`, {name}", result


def measure(cgc: Path, data: Path) -> Iterator[tuple[str, str]]:
    with tempfile.TemporaryDirectory() as scratch:
        treebank, lexicon = Path(scratch, "sick.cg"), Path(scratch, "lexicon.nltk")
        treebank.write_text(output([cgc, "import", "--from", "auto", "--tests", data / "sick.auto"]), encoding="utf-8")
        sentences = [test["sentence"] for test in rows([cgc, "test", treebank])]
        # NLTK has no unary rules, so nouns become noun phrases in the lexicon.
        text = re.sub(
            r"^(.*) => N$", r"\1 => N\n\1 => NP", output([cgc, "export", treebank, "--to", "nltk"]), flags=re.MULTILINE
        )
        # It also takes no `S[dcl]` for a sentence, and would have no meaning to list.
        lexicon.write_text(with_terms(text.replace("S[dcl]", "S")), encoding="utf-8")
        yield (
            "`cgc.nltk`, default rules: all meanings of `sick.auto`",
            side_by_side(lexicon, "DefaultRuleSet", sentences, PATIENCE),
        )

        lexicon.write_text(with_terms(output([cgc, "export", data / "french.cg", "--to", "nltk"])), encoding="utf-8")
        sentences = (data / "french.txt").read_text(encoding="utf-8").splitlines()
        yield (
            f"`cgc.nltk`, application: the first {FIRST_FEW} meanings of each sentence of `french.txt`",
            side_by_side(lexicon, "ApplicationRuleSet", sentences, FRENCH_PATIENCE, FIRST_FEW),
        )
        counted = rows([cgc, "parse", data / "french.cg", "--max", "0"], data / "french.txt")
        listable = [
            sentence for sentence, row in zip(sentences, counted, strict=True) if int(row["readings"]) <= LISTABLE
        ]
        yield (
            f"The same, all meanings of the {len(listable)} sentences with at most {LISTABLE:,} readings",
            side_by_side(lexicon, "ApplicationRuleSet", listable, FRENCH_PATIENCE),
        )


if __name__ == "__main__":
    options = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    options.add_argument("cgc", type=Path)
    options.add_argument("data", type=Path)
    arguments = options.parse_args()
    for work, result in measure(arguments.cgc, arguments.data):
        print(f"| {work} | {result} |", flush=True)
