"""Import the grammars of Grail and LinearOne, and compare cgc's verdicts and counts with theirs.

Usage: python benches/typelogical.py CGC FOLDER [--corpus GRAMMAR.pl] [--peer COMMAND]

Each `NAME.pl` in FOLDER has a `NAME.tsv`, whose columns are the peer's verdict, its number of readings, its
milliseconds, the goal and the sentence. The examples of the corpus are all meant to have a proof.

COMMAND is run with a grammar as its last argument, and picks the prover that it is for. Each line of its input is a
goal, a tab and a sentence. For each it prints the number of proofs, a tab, and the seconds of the search with its
meanings. That leaves out the start of Prolog, the loading of the grammar and the drawing of proofs.
"""

import argparse
import json
import re
import shlex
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


def peer_work(peer: str, grammar: Path, questions: list[tuple[str, str]]) -> tuple[int, float]:
    """How many of the goals with their sentences the peer proves, and its time for all."""
    call: Command = [*shlex.split(peer), grammar]
    text = "".join(f"{goal}\t{sentence}\n" for goal, sentence in questions)
    with one_core():
        done = subprocess.run(call, input=text, capture_output=True, encoding="utf-8", errors="replace", check=True)
    answers = [line.split("\t") for line in done.stdout.splitlines()]
    if len(answers) != len(questions):
        raise RuntimeError(f"`{peer}` gives {len(answers)} answers to the {len(questions)} sentences of {grammar}")
    return sum(proofs != "0" for proofs, _ in answers), sum(float(time) for _, time in answers)


def compare(cgc: Path, grammar: Path, peer: str | None, scratch: Path, total: Counter[str]) -> tuple[float, float]:
    """cgc's time, and the peer's if it is given."""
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
    print(f"{grammar.stem}: {len(table)} sentences in {duration(ours)}")
    if not peer:
        return ours, 0.0
    proved, theirs = peer_work(peer, grammar, [(row[3], row[4]) for row in table])
    print(f"  the peer proves {proved} of its {sum(row[0] == 'accepted' for row in table)} in {duration(theirs)}")
    return ours, theirs


def ratio(ours: float, theirs: float) -> str:
    return f"{duration(ours)}; the peer {duration(theirs)}: {theirs / ours:,.0f}×" if theirs else duration(ours)


def prove_corpus(cgc: Path, grammar: Path, peer: str | None, scratch: Path) -> None:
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
    theirs = 0.0
    if peer:
        examples = re.findall(r'^example\(" (.*)\.", (.*)\)\.$', grammar.read_text(encoding="utf-8"), flags=re.MULTILINE)
        proved, theirs = peer_work(peer, grammar, [(goal, sentence) for sentence, goal in examples])
        print(f"{grammar.stem}: the peer proves {proved} of {len(examples)}")
    print(f"{grammar.stem}: {dict(statuses)} of {len(tests)} in {ratio(total, theirs)}")


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("cgc", type=Path)
    arguments.add_argument("folder", type=Path)
    arguments.add_argument("--corpus", type=Path)
    arguments.add_argument("--peer", metavar="COMMAND", help="without it, only cgc is timed")
    options = arguments.parse_args()
    total = Counter[str]()
    with tempfile.TemporaryDirectory() as scratch:
        grammars = sorted(options.folder.glob("*.pl"))
        times = [compare(options.cgc, path, options.peer, Path(scratch), total) for path in grammars]
        for kind in ("accepted", "rejected", "counted"):
            print(f"{kind}: {total[f'same {kind}']} of {total[kind]} agree")
        print(f"in all {ratio(sum(ours for ours, _ in times), sum(theirs for _, theirs in times))}")
        if options.corpus:
            prove_corpus(options.cgc, options.corpus, options.peer, Path(scratch))


if __name__ == "__main__":
    main()
