"""Import the grammars of Grail and LinearOne, and compare cgc's verdicts and counts with theirs.

Usage: python benches/typelogical.py CGC FOLDER [--corpus GRAMMAR.pl]

Each `NAME.pl` in FOLDER has a `NAME.tsv`, whose columns are the peer's verdict, its number of readings, its
milliseconds, the goal and the sentence. The examples of the corpus are all meant to have a proof.
"""

import argparse
import json
import re
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

from timing import Command, duration, one_core, output, rows, seconds


def imported(cgc: Path, grammar: Path, goals: list[str], scratch: Path) -> tuple[Path, list[str]]:
    """The compiled grammar, and each of `goals` as a category of it."""
    # A further word for each goal makes the import translate that, and declare its atoms.
    entries = "".join(f"\nlex(goal{number}, ({goal.replace('*^', '* ^')}), goal)." for number, goal in enumerate(goals))
    copy = scratch / grammar.name
    copy.write_bytes(grammar.read_bytes() + entries.encode())
    source = copy.with_suffix(".cg")
    source.write_text(output([cgc, "import", "--from", "grail", copy]), encoding="utf-8")
    binary = source.with_suffix(".cgb")
    subprocess.run([cgc, "build", source, "-o", binary], capture_output=True, check=True)
    words = json.loads(output([cgc, "export", binary, "--to", "json"]))["entries"]
    found = {entry["word"]: entry["category"] for entry in words}
    return binary, [found[f"goal{number}"] for number in range(len(goals))]


def work(cgc: Path, binary: Path, goal: str, corpus: Path) -> tuple[Command, float]:
    """The command that parses `corpus`, and its time less that of a run with no sentences."""
    command: Command = [cgc, "parse", binary, "--as", goal, "--jobs", "1", "--max", "0"]
    with one_core():
        return command, max(0.0, seconds(command, corpus, runs=3) - seconds(command, runs=3))


def compare(cgc: Path, grammar: Path, scratch: Path, total: Counter[str]) -> tuple[float, float]:
    table = [line.split("\t") for line in grammar.with_suffix(".tsv").read_text(encoding="utf-8").splitlines()]
    table = [row for row in table if row[0] in ("accepted", "rejected")]
    goals = sorted({row[3] for row in table})
    binary, categories = imported(cgc, grammar, goals, scratch)
    ours = 0.0
    for goal, category in zip(goals, categories, strict=True):
        own = [row for row in table if row[3] == goal]
        corpus = scratch / "sentences.txt"
        corpus.write_text("".join(f"{row[4]}\n" for row in own), encoding="utf-8")
        command, time = work(cgc, binary, category, corpus)
        ours += time
        for (verdict, readings, _, _, sentence), found in zip(own, rows(command, corpus), strict=True):
            is_same = found["status"] == verdict
            is_counted = verdict == "accepted" and readings.isdigit()
            total.update({verdict: 1, f"same {verdict}": is_same, "counted": is_counted})
            total["same counted"] += is_counted and found["readings"] == readings
            if not is_same or (is_counted and found["readings"] != readings):
                print(f"  {sentence}: {verdict} {readings}, and in cgc {found['status']} {found['readings']}")
    theirs = sum(float(row[2]) for row in table) / 1000
    print(f"{grammar.stem}: {len(table)} sentences in {duration(ours)}; the peer's record is {duration(theirs)}")
    return ours, theirs


def prove_corpus(cgc: Path, grammar: Path, scratch: Path) -> None:
    source = output([cgc, "import", "--from", "grail", grammar])
    tests = re.findall(r'^accept "(.*)" as (.*)$', source, flags=re.MULTILINE)
    lexicon = scratch / "corpus.cg"
    lexicon.write_text(re.sub(r"^accept .*$", "", source, flags=re.MULTILINE), encoding="utf-8")
    binary = lexicon.with_suffix(".cgb")
    subprocess.run([cgc, "build", lexicon, "-o", binary], capture_output=True, check=True)
    statuses = Counter[str]()
    total = 0.0
    for goal in sorted({goal for _, goal in tests}):
        corpus = scratch / "sentences.txt"
        corpus.write_text("".join(f"{sentence}\n" for sentence, own in tests if own == goal), encoding="utf-8")
        command, time = work(cgc, binary, goal, corpus)
        total += time
        statuses.update(row["status"] for row in rows(command, corpus))
    print(f"{grammar.stem}: {dict(statuses)} of {len(tests)} in {duration(total)}")


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("cgc", type=Path)
    arguments.add_argument("folder", type=Path)
    arguments.add_argument("--corpus", type=Path)
    options = arguments.parse_args()
    total = Counter[str]()
    with tempfile.TemporaryDirectory() as scratch:
        times = [compare(options.cgc, path, Path(scratch), total) for path in sorted(options.folder.glob("*.pl"))]
        for kind in ("accepted", "rejected", "counted"):
            print(f"{kind}: {total[f'same {kind}']} of {total[kind]} agree")
        print(f"in all {duration(sum(ours for ours, _ in times))}, to {duration(sum(theirs for _, theirs in times))}")
        if options.corpus:
            prove_corpus(options.cgc, options.corpus, Path(scratch))


if __name__ == "__main__":
    main()
