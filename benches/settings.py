"""Give a correct lexicon a wrong setting, or a test beyond its calculus, and see what cgc blames.

Usage: python benches/settings.py CGC GRAMMAR.cg [CASES]
"""

import json
import random
import re
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from timing import output, rows

CALCULI = ["ab", "lambek", "axiomatic", "ccg"]
NOTATIONS = ["lambek", "steedman", "argument-first"]
TEST = re.compile(r"^(?:accept|reject) .*\n", re.MULTILINE)


@dataclass
class Score:
    cases: int = 0
    # The cases in which `--fix` changed an entry.
    damaged: int = 0
    # The cases that a setting caused, and those in which the first fix is of that setting.
    settings: int = 0
    named: int = 0


@dataclass
class Fault:
    text: str
    # A pattern for the title of a fix that names the cause. A test beyond the calculus has none.
    cause: str | None


def wrong_settings(source: str) -> Iterator[Fault]:
    def lines(keyword: str) -> list[str]:
        return re.findall(rf"^{keyword} .*\n", source, re.MULTILINE)

    for line in lines("calculus"):
        for other in ["", *(f"calculus {name}\n" for name in CALCULI)]:
            yield Fault(source.replace(line, other), "`calculus ")
    for line in lines("notation"):
        for other in ["", *(f"notation {name}\n" for name in NOTATIONS)]:
            yield Fault(source.replace(line, other), f"`{line.strip()}`")
    for line in lines("atoms")[:1]:
        atoms = line.removeprefix("atoms ").strip().split(", ")
        yield Fault(re.sub(r"^atoms .*\n(?:(?<=,\n).*\n)*", "", source, flags=re.MULTILINE), "`atoms ")
        for first in atoms[1:3]:
            reordered = ", ".join([first, *(atom for atom in atoms if atom != first)])
            yield Fault(source.replace(line, f"atoms {reordered}\n"), f"`start {atoms[0]}`")
    for line in lines("rules"):
        rules = line.removeprefix("rules ").strip().split(", ")
        for dropped in rules:
            rest = ", ".join(rule for rule in rules if rule != dropped) or "application"
            yield Fault(source.replace(line, f"rules {rest}\n"), "to the rules")
    for keyword in ("coordination", "rule", "absorb", "topicalise", "start"):
        for line in lines(keyword):
            yield Fault(source.replace(line, ""), f"`{keyword} ")
    yield Fault(f"matching inclusion\n{source}", "`matching unification`")
    for goal in re.finditer(r'^(accept ".*") as \S+', source, re.MULTILINE):
        yield Fault(source.replace(goal[0], goal[1]), "write `as ")


def with_some_tests(source: str, chance: random.Random) -> str:
    """A young grammar has few tests, which leave more causes open."""
    tests = TEST.findall(source)
    kept = set(chance.sample(tests, min(len(tests), chance.choice([1, 2, 4, 8, 50]))))
    return TEST.sub(lambda test: test[0] if test[0] in kept else "", source)


def measure(cgc: Path, source: str, cases: int, verbose: bool = False) -> Score:
    """Counts only the faults that make an error, or make a test fail."""
    chance, score = random.Random(1), Score()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "grammar.cg"
        path.write_text(source, encoding="utf-8")
        # Sentences that another calculus generates from the same lexicon. Some are beyond the grammar's own.
        options = ["--seed", "1", "-n", "20", "--length", "6", "--budget", "2000000"]
        others = [
            row["sentence"] for name in CALCULI for row in rows([cgc, "generate", path, "--calculus", name, *options])
        ]
        beyond = [text for text in others if rows([cgc, "parse", path, text, "--max", "0"])[0]["status"] == "rejected"]
        for _ in range(cases * 10):
            young = with_some_tests(source, chance)
            if beyond and chance.random() < 0.25:
                fault = Fault(f"{young}accept {json.dumps(chance.choice(beyond), ensure_ascii=False)}\n", None)
            else:
                fault = chance.choice(list(wrong_settings(young)))
            path.write_text(fault.text, encoding="utf-8")
            found = [row for row in rows([cgc, "check", path]) if row["severity"] != "hint"]
            tested = {number for number, line in enumerate(fault.text.split("\n"), 1) if TEST.match(f"{line}\n")}
            if not any(row["severity"] == "error" or row["line"] in tested for row in found):
                continue
            first = next((row["fixes"][0]["title"] for row in found if row["fixes"]), "")
            output([cgc, "check", path, "--fix"])
            before, after = (
                re.findall(r"^.* : .*$", text, re.MULTILINE) for text in (fault.text, path.read_text("utf-8"))
            )
            score.cases += 1
            score.damaged += before != after
            if fault.cause:
                score.settings += 1
                score.named += fault.cause in first
                if verbose and fault.cause not in first:
                    print(f"due {fault.cause}, first {first}; tests: {TEST.findall(fault.text)[:3]}")
            if score.cases == cases:
                break
    return score


if __name__ == "__main__":
    count = int(sys.argv[3]) if len(sys.argv) > 3 else 40
    print(measure(Path(sys.argv[1]), Path(sys.argv[2]).read_text(encoding="utf-8"), count, verbose=True))
