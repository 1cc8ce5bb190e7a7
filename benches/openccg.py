"""Import OpenCCG grammars, and compare cgc's verdicts and speed with OpenCCG's.

Usage: python benches/openccg.py CGC FOLDER [--openccg COMMAND]

Each folder in FOLDER has a `grammar.xml` and a `verdicts.tsv`, whose lines are `accepted` or `rejected`, a tab and
a sentence. COMMAND is run with a `grammar.xml` as its last argument, and reads one sentence from each line of its
input. For each it prints `accepted` or `rejected`, a tab, and the seconds that `Parser.parse` took. That leaves out
the start of the JVM and the loading of the grammar. OpenCCG also builds logical forms, which cgc does only on request.
"""

import argparse
import shlex
import statistics
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from timing import Command, duration, one_core, output, rows, seconds

# OpenCCG goes through the sentences this often. By the last time the JVM has compiled its parser.
PASSES = 3
RUNS = 21


@dataclass
class Imported:
    folder: Path
    source: Path
    binary: Path
    corpus: Path
    verdicts: list[str]


def imported(cgc: Path, folder: Path, scratch: Path) -> Imported:
    source, binary, corpus = (scratch / f"{folder.name}.{ending}" for ending in ("cg", "cgb", "txt"))
    source.write_text(output([cgc, "import", "--from", "openccg", folder / "grammar.xml"]), encoding="utf-8")
    subprocess.run([cgc, "build", source, "-o", binary], capture_output=True, check=True)
    lines = [line.split("\t") for line in (folder / "verdicts.tsv").read_text(encoding="utf-8").splitlines()]
    corpus.write_text("".join(f"{sentence}\n" for _, sentence in lines), encoding="utf-8")
    return Imported(folder, source, binary, corpus, [verdict for verdict, _ in lines])


def parser(cgc: Path, grammar: Imported) -> Command:
    return [cgc, "parse", grammar.binary, "--jobs", "1", "--max", "0"]


def agreement(cgc: Path, grammar: Imported) -> str:
    statuses = [row["status"] for row in rows(parser(cgc, grammar), grammar.corpus)]
    # OpenCCG also rejects a sentence with an unknown word.
    ours = [status if status in ("accepted", "gave-up") else "rejected" for status in statuses]
    same = [theirs for own, theirs in zip(ours, grammar.verdicts, strict=True) if own == theirs]
    shares = [f"{same.count(kind)} of {grammar.verdicts.count(kind)} {kind}" for kind in ("accepted", "rejected")]
    return f"{', '.join(shares)}, {ours.count('gave-up')} gave up"


def size(cgc: Path, grammar: Imported) -> str:
    ours, theirs = grammar.source.stat().st_size, sum(path.stat().st_size for path in grammar.folder.glob("*.xml"))
    check = seconds([cgc, "check", grammar.source])
    return f"{ours:,} bytes, {ours / theirs:.0%} of the XML; `cgc check` {duration(check)}"


def openccg_passes(command: str, grammar: Imported) -> list[float]:
    """The seconds that OpenCCG takes for each pass through the sentences."""
    sentences, count = grammar.corpus.read_text(encoding="utf-8"), len(grammar.verdicts)
    call: Command = [*shlex.split(command), grammar.folder / "grammar.xml"]
    done = subprocess.run(call, input=sentences * PASSES, capture_output=True, encoding="utf-8", check=True)
    answers = [line.split("\t") for line in done.stdout.splitlines()]
    if [verdict for verdict, _ in answers] != grammar.verdicts * PASSES:
        raise RuntimeError(f"`{command}` does not give the verdicts of {grammar.folder}")
    return [sum(float(time) for _, time in answers[at : at + count]) for at in range(0, len(answers), count)]


def speed(cgc: Path, grammar: Imported, openccg: str | None) -> str:
    """cgc's time is that of a run with the sentences, less that of a run with none."""

    def work(command: Command) -> float:
        return statistics.median(
            seconds(command, grammar.corpus, runs=1) - seconds(command, runs=1) for _ in range(RUNS)
        )

    with one_core():
        verdicts = work(parser(cgc, grammar))
        forms = work([cgc, "parse", grammar.binary, "--jobs", "1", "--format", "json"])
        if not openccg:
            return f"{duration(verdicts)}; with forms {duration(forms)}"
        first, *_, warm = openccg_passes(openccg, grammar)
    return (
        f"{duration(verdicts)}; OpenCCG {duration(first)}: **{first / verdicts:,.0f}×**; "
        f"warmed up {duration(warm)}: {warm / verdicts:,.0f}×; with forms {duration(forms)}: {warm / forms:,.0f}×"
    )


def measure(cgc: Path, data: Path, openccg: str | None) -> Iterator[tuple[str, str]]:
    with tempfile.TemporaryDirectory() as scratch:
        for verdicts in sorted(data.glob("*/verdicts.tsv")):
            grammar = imported(cgc, verdicts.parent, Path(scratch))
            name = f"OpenCCG's `{verdicts.parent.name}`"
            yield f"{name}, imported", size(cgc, grammar)
            yield f"{name}, verdicts that agree", agreement(cgc, grammar)
            yield f"{name}, parsing alone", speed(cgc, grammar, openccg)


if __name__ == "__main__":
    options = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    options.add_argument("cgc", type=Path)
    options.add_argument("folder", type=Path)
    options.add_argument("--openccg", metavar="COMMAND", help="without it, only cgc is timed")
    arguments = options.parse_args()
    for work, result in measure(arguments.cgc, arguments.folder, arguments.openccg):
        print(f"| {work} | {result} |", flush=True)
