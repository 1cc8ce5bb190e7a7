"""Break one entry at a time and see whether the fixes that cgc offers mend it.

Usage: python benches/repair.py CGC GRAMMAR.cg [CASES]
"""

import json
import random
import re
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from timing import output, rows

# An atom or a variable as written, or (left, operator, right).
Category = str | tuple["Category", str, "Category"]


@dataclass
class Score:
    cases: int = 0
    mended: int = 0
    restored: int = 0
    # Restored even for the words of the broken line that no failing test has.
    whole: int = 0


def parse(text: str) -> Category:
    """Reads a category as cgc prints it, with every nested slash in parentheses."""
    tokens = re.findall(r"[()*]|[/\\][.,]*|[^()*/\\\[]+(?:\[[^\]]*\])?", text)[::-1]

    def operand() -> Category:
        token: str = tokens.pop()
        if token != "(":
            return token
        inner = whole()
        tokens.pop()
        return inner

    def whole() -> Category:
        left = operand()
        return (left, tokens.pop(), operand()) if tokens and tokens[-1] != ")" else left

    return whole()


def show(cat: Category, nested: bool = False) -> str:
    if isinstance(cat, str):
        return cat
    text = show(cat[0], True) + cat[1] + show(cat[2], True)
    return f"({text})" if nested else text


class Slips:
    """The mistakes that a writer can make in one category."""

    def __init__(self, source: str) -> None:
        self.lambek = "notation lambek" in source
        self.atoms = [atom for line in re.findall(r"^atoms (.*)", source, re.MULTILINE) for atom in line.split(", ")]
        self.features = [line.split(" | ") for line in re.findall(r"^feature \w+ = (.*)", source, re.MULTILINE)]

    def functor(self, result: Category, slash: str, arg: Category) -> Category:
        return (arg, slash, result) if self.lambek and slash == "\\" else (result, slash, arg)

    def parts(self, cat: Category) -> tuple[Category, str, Category] | None:
        """The result, slash and argument of a functor."""
        if isinstance(cat, str) or cat[1] == "*":
            return None
        return (cat[2], cat[1], cat[0]) if self.lambek and cat[1] == "\\" else cat

    def here(self, kind: str, cat: Category) -> Iterator[Category]:
        parts = self.parts(cat)
        if kind == "turn" and parts:
            yield self.functor(parts[0], "/" if parts[1] == "\\" else "\\", parts[2])
        if kind == "drop" and parts:
            yield parts[0]
        if kind == "add":
            yield from (self.functor(cat, slash, atom) for slash in "/\\" for atom in self.atoms)
        if kind == "atom" and isinstance(cat, str) and not cat.startswith("?"):
            name, bracket, features = cat.partition("[")
            yield from (atom + bracket + features for atom in self.atoms if atom != name)
        if kind == "feature" and isinstance(cat, str):
            for values in self.features:
                for old in set(values) & set(re.findall(r"\w+", cat.partition("[")[2])):
                    yield from (re.sub(rf"\b{old}(?=[,\]])", new, cat) for new in values if new != old)

    def reread(self, cat: Category) -> Category:
        if isinstance(cat, str):
            return cat
        left, right = self.reread(cat[0]), self.reread(cat[2])
        return (right, cat[1], left) if cat[1] == "\\" else (left, cat[1], right)

    def all(self, kind: str, cat: Category) -> Iterator[Category]:
        if kind == "notation":
            yield self.reread(cat)
            return
        yield from self.here(kind, cat)
        parts = self.parts(cat)
        if kind in ("add", "drop"):
            if parts:
                yield from (self.functor(result, parts[1], parts[2]) for result in self.all(kind, parts[0]))
        elif not isinstance(cat, str):
            yield from ((left, cat[1], cat[2]) for left in self.all(kind, cat[0]))
            yield from ((cat[0], cat[1], right) for right in self.all(kind, cat[2]))


def edited(text: str, edits: list[dict[str, Any]]) -> str:
    starts = [0] + [match.end() for match in re.finditer("\n", text)]
    for edit in sorted(edits, key=lambda edit: (edit["line"], edit["column"]), reverse=True):
        start = starts[edit["line"] - 1] + edit["column"] - 1
        text = text[:start] + edit["text"] + text[starts[edit["end_line"] - 1] + edit["end_column"] - 1 :]
    return text


def measure(cgc: Path, source: str, cases: int, verbose: bool = False) -> Score:
    """Counts only the slips that make a test fail."""
    chance, slips, score = random.Random(1), Slips(source), Score()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "grammar.cg"

        def run(text: str, *command: str) -> list[dict[str, Any]]:
            path.write_text(text, encoding="utf-8")
            return rows([cgc, command[0], path, *command[1:]])

        def lexicon(text: str) -> set[tuple[str, str, str]]:
            path.write_text(text, encoding="utf-8")
            listed = json.loads(output([cgc, "export", path, "--to", "json"]))["entries"]
            return {(entry["word"], entry["category"], entry["meaning"]) for entry in listed}

        # With the tests turned into comments, coverage lists every entry with its place.
        untested = re.sub(r"^(accept|reject) ", r"# ", source, flags=re.MULTILINE)
        # A derived entry has the place of its source, and so cannot be broken by itself.
        underived = re.sub(r"^derive ", "# ", untested, flags=re.MULTILINE)
        forms = run(untested, "test", "--coverage")
        # Without paradigms it lists the categories of stems. Their variables must keep the names of their features.
        entries = run(
            re.sub(r"@inflect\([^)]*\)", lambda found: re.sub(r"[^\n]", " ", found[0]), underived), "test", "--coverage"
        )
        entries = [entry for entry in entries if not entry["category"].startswith("coordinator")]
        for entry in entries:
            if source.split("\n")[entry["line"] - 1].find("@inflect", entry["column"]) > 0:
                entry["category"] = re.sub(r"(\w+)=\?\w+", r"\1=?\1", entry["category"])
        original = lexicon(source)
        for _ in range(cases * 100):
            entry, kind = chance.choice(entries), chance.choice(["turn", "notation", "add", "drop", "atom", "feature"])
            options = sorted({show(cat) for cat in slips.all(kind, parse(entry["category"]))} - {entry["category"]})
            if not options:
                continue
            wrong = chance.choice(options)
            broken = edited(source, [{**entry, "text": wrong}])
            failed = [test for test in run(broken, "test") if not test["passed"]]
            failures = [test["diagnostic"] for test in failed]
            if not failures:
                continue
            # A fix that only changes what the test expects mends nothing.
            fixes = [fix for fix in failures[0]["fixes"][:3] if not fix["title"].startswith("expect")]
            fixed = [edited(broken, fix["edits"]) for fix in fixes]
            mended = any((tests := run(text, "test")) and all(test["passed"] for test in tests) for text in fixed)
            # A repair leaves alone the words that share the broken line and are in no failing test.
            said = " ".join(
                f" {test['sentence']} {test['sentence'].lower().replace('.', ' ').replace(',', ' ')} "
                for test in failed
            )
            spared = {
                other["word"] for other in forms if other["line"] == entry["line"] and f" {other['word']} " not in said
            }
            differing = lexicon(fixed[0]) ^ original if fixed else original
            restored = all(word in spared for word, _, _ in differing)
            score.cases += 1
            score.mended += mended
            score.restored += restored
            score.whole += not differing
            if verbose and not restored:
                print(mended, kind, entry["word"], entry["category"], "->", wrong, [fix["title"] for fix in fixes])
            if score.cases == cases:
                break
    return score


if __name__ == "__main__":
    count = int(sys.argv[3]) if len(sys.argv) > 3 else 100
    print(measure(Path(sys.argv[1]), Path(sys.argv[2]).read_text(encoding="utf-8"), count, verbose=True))
