"""Run every benchmark and print the table of docs/performance.md.

Usage: python benches/run.py DATA_FOLDER [--only NAME ...]
"""

import argparse
import json
import lzma
import random
import re
import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import astuple, dataclass
from functools import partial
from pathlib import Path

import editing
import inflection
import learning
import meanings
import openccg
import python_nltk
import repair
import settings
import tagging
from timing import Command, duration, output, peak_megabytes, rows, seconds

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"
Rows = Iterator[tuple[str, str]]

CATEGORIES = ["np", "n", "np/n", "n/n", r"np\s", r"(np\s)/np", r"(n\n)/np", r"(s\s)/np", r"((np\s)/np)/np", r"(np\s)/s"]


@dataclass
class Bench:
    cgc: Path
    data: Path
    scratch: Path
    openccg: str | None
    depccg: Path | None

    def file(self, name: str, text: str) -> Path:
        (self.scratch / name).write_text(text, encoding="utf-8")
        return self.scratch / name

    def built(self, source: Path) -> Path:
        binary = self.scratch / f"{source.stem}.cgb"
        output([self.cgc, "build", source, "-o", binary])
        return binary

    def for_nltk(self, source: Path) -> Path:
        return self.file(f"{source.stem}.nltk", output([self.cgc, "export", source, "--to", "nltk"]))

    def lexicon(self, words: int) -> Path:
        """Made-up words with one to three categories each, after a few real ones."""
        path, chance = self.scratch / f"words{words}.cg", random.Random(1)
        if not path.exists():
            with path.open("w", encoding="utf-8") as out:
                out.write("notation lambek\natoms s, np, n\nJohn : np\nsleeps : np\\s\n")
                for number in chance.sample(range(words), words):
                    stem = "".join(chance.choices("abcdeghiklmnoprstu", k=chance.randint(2, 6)))
                    out.write(f"{stem}{number} : {' | '.join(chance.sample(CATEGORIES, chance.randint(1, 3)))}\n")
                out.write('accept "John sleeps"\n')
        return path

    def stems(self, count: int) -> Path:
        """Made-up nouns with five cases, two numbers and two degrees of definiteness, and three spelling rules."""
        chance = random.Random(1)
        cells = [
            f'"~+{number}{case}{article}" [{num}, c{at}, {definite}]'
            for at, case in enumerate(["a", "un", "ir", "es", "om"])
            for num, number in [("sg", ""), ("pl", "l")]
            for definite, article in [("bare", ""), ("definite", "et")]
        ]
        head = [
            "notation lambek\natoms s, np",
            "feature num = sg | pl\nfeature case = c0 | c1 | c2 | c3 | c4\nfeature article = bare | definite",
            f"paradigm noun = {' | '.join(cells)}",
            'spelling `a\\+a` => "aa"\nspelling `([ptk])\\+l` => "$1el"\nspelling `e\\+([ie])` => "$1"',
            'John : np\nsleeps : np\\s\naccept "John sleeps"',
        ]
        letters = "abcdeghiklmnoprstu"
        stems = [f"{''.join(chance.choices(letters, k=3))}{number}{chance.choice(letters)}" for number in range(count)]
        return self.file("stems.cg", "\n".join([*head, *(f"{stem} : np @inflect(noun)" for stem in stems), ""]))


def self_contained(example: Path) -> str:
    """Its text, with what it imports written into it."""
    text = example.read_text(encoding="utf-8")
    return re.sub(r'(?m)^import "(.*)"$', lambda found: self_contained(example.parent / found[1]), text)


def beside_nltk(run: Callable[[], float], *arguments: str | Path) -> str:
    """NLTK works in turns and cgc is timed around each, so that a change in the machine's speed touches both."""
    command: Command = [sys.executable, ROOT / "benches" / "nltk_side.py", *arguments]
    samples, theirs = [], 0.0
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as nltk:
        assert nltk.stdin and nltk.stdout
        while nltk.stdout.readline():
            samples.append(run())
            print(file=nltk.stdin, flush=True)
            theirs += float(nltk.stdout.readline())
    if nltk.returncode:
        raise RuntimeError("NLTK failed; is tests/nltk/requirements.txt installed?")
    ours = statistics.mean([*samples, run()])
    return f"{duration(ours)}; NLTK {duration(theirs)}; **{theirs / ours:,.0f}×**"


def statuses(answers: list[dict[str, str]]) -> str:
    return ", ".join(f"{count} {status}" for status, count in Counter(row["status"] for row in answers).items())


def build(bench: Bench) -> Rows:
    source = bench.data / "ccgbank.cg"
    binary = bench.built(source)
    ours = partial(seconds, [bench.cgc, "build", source, "-o", binary], runs=21)
    yield "Build `ccgbank.cg` with all checks; NLTK only loads it", beside_nltk(ours, bench.for_nltk(source))
    packed = len(lzma.compress(source.read_bytes(), preset=9))
    yield "Its `.cgb`", f"{binary.stat().st_size:,} bytes; `xz -9` of the source {packed:,}"


def parse(bench: Bench) -> Rows:
    source, corpus = bench.data / "french.cg", bench.data / "french.txt"
    command: Command = [bench.cgc, "parse", bench.built(source), "--jobs", "1"]
    ours = partial(seconds, command, corpus)
    result = beside_nltk(ours, bench.for_nltk(source), "application", corpus)
    yield "Parse `french.txt` and count its readings; NLTK only fills its chart", result
    yield "Of that, starting the process and opening the grammar", duration(seconds(command, runs=101))
    expected = [json.loads(line) for line in (bench.data / "french-expected.jsonl").open(encoding="utf-8")]
    right = sum(
        row["readings"] == gold["ab_readings"] for row, gold in zip(rows(command, corpus), expected, strict=True)
    )
    yield "Its counts of readings that equal the reference's", f"{right} of {len(expected)}"
    kept = rows([bench.cgc, "disambiguate", source, corpus])
    pairs = (
        pair for row, gold in zip(kept, expected, strict=True) for pair in zip(row["tokens"], gold["gold"], strict=True)
    )
    yield (
        "Treebank categories that disambiguation drops",
        str(sum(gold not in token["categories"] for token, gold in pairs)),
    )
    lambek: Command = [*command, "--calculus", "lambek", "--max", "0"]
    answers = rows(lambek, corpus)
    counted = sum(row["readings"] is not None for row in answers)
    yield (
        "The same in the Lambek calculus",
        f"{duration(seconds(lambek, corpus))}; {statuses(answers)}, {counted} fully counted",
    )


def ccg(bench: Bench) -> Rows:
    treebank = bench.file(
        "sick.cg", output([bench.cgc, "import", "--from", "auto", "--tests", bench.data / "sick.auto"])
    )
    tests = rows([bench.cgc, "test", treebank])
    corpus = bench.file("sick.txt", "".join(f"{test['sentence']}\n" for test in tests))
    # NLTK has no unary rules, so nouns become noun phrases in the lexicon. Importing that gives cgc NLTK's rules.
    lexicon = bench.for_nltk(treebank).read_text(encoding="utf-8")
    theirs = bench.file("sick.nltk", re.sub(r"^(.*) => N$", r"\1 => N\n\1 => NP", lexicon, flags=re.MULTILINE))
    same = bench.built(bench.file("same.cg", output([bench.cgc, "import", "--from", "nltk", theirs])))
    ours = partial(seconds, [bench.cgc, "parse", same, "--jobs", "1"], corpus, runs=3)
    result = beside_nltk(ours, theirs, "default", corpus)
    yield "Count the readings of `sick.auto` under NLTK's default CCG rules", result


def multimodal(bench: Bench) -> Rows:
    return openccg.measure(bench.cgc, bench.data / "openccg", bench.openccg)


def best(bench: Bench) -> Rows:
    return tagging.measure(bench.cgc, bench.data, bench.scratch, bench.depccg)


def python(bench: Bench) -> Rows:
    # Only this benchmark needs the package installed.
    import python_batch

    french = bench.file("french100.txt", (bench.data / "french.txt").read_text(encoding="utf-8") * 100)
    yield from python_batch.batches(bench.cgc, "`french.txt` 100 times", bench.built(bench.data / "french.cg"), french)
    tests = re.findall(r'accept "(.*?)"', (EXAMPLES / "english.cg").read_text(encoding="utf-8"))
    short = bench.file("english.txt", "".join(f"{sentence}\n" for sentence in tests) * 1000)
    name = "the short tests of `english.cg` 1,000 times"
    yield from python_batch.batches(bench.cgc, name, bench.built(EXAMPLES / "english.cg"), short)
    yield (
        "Python: add an entry and parse with it, to 10 words and to 800,000",
        python_batch.extending(bench.lexicon(10), bench.lexicon(800_000)),
    )


def stand_in(bench: Bench) -> Rows:
    return python_nltk.measure(bench.cgc, bench.data)


def loading(bench: Bench) -> Rows:
    return python_nltk.loading(bench.cgc, bench.data)


def server_memory(edits: dict[str, float]) -> str:
    return f"{edits['early_mb']:.0f} MB early and {edits['late_mb']:.0f} MB late in 10,000 edits"


def scale(bench: Bench) -> Rows:
    for words in (80_000, 800_000):
        source = bench.lexicon(words)
        for name in ("build", "check"):
            command: Command = [bench.cgc, name, source]
            cold = seconds(command)
            yield f"`cgc {name}`, {words:,} words", f"{duration(cold)}, {peak_megabytes(command):.0f} MB"
        edits = editing.measure(bench.cgc, source, 10_000)
        share = edits["p95_ms"] / 1000 / cold
        result = f"{edits['p95_ms']:.1f} ms, {share:.0%} of a cold check; {server_memory(edits)}"
        yield f"From an edit to its diagnostics (95th percentile), {words:,} words", result
    large, tiny = (
        seconds([bench.cgc, "parse", bench.built(bench.lexicon(n)), "John sleeps"], runs=101) for n in (800_000, 10)
    )
    yield "First parse from the `.cgb` of 800,000 words", f"{duration(large)}, {large / tiny:.1f}× that from a tiny one"


def paradigms(bench: Bench) -> Rows:
    german = EXAMPLES / "german.cg"
    score = inflection.agreement(bench.cgc, german)
    yield (
        f"{score.errors} agreement errors in `german.cg`",
        f"{score.named / score.errors:.1%} have feature and word named",
    )
    twin = bench.file("twin.cg", inflection.twin(bench.cgc, german))
    if [test["status"] for test in rows([bench.cgc, "test", twin])] != [
        test["status"] for test in rows([bench.cgc, "test", german])
    ]:
        raise RuntimeError("the twin is another grammar")
    ours, theirs = german.stat().st_size, twin.stat().st_size
    yield "`german.cg` beside its spelled-out twin", f"{ours:,} bytes and {theirs:,}: {ours / theirs:.0%}"

    stems, listed = bench.stems(40_000), bench.lexicon(800_000)
    turns = [
        (seconds([bench.cgc, "build", stems], runs=1), seconds([bench.cgc, "build", listed], runs=1)) for _ in range(7)
    ]
    short, long = (statistics.median(times) for times in zip(*turns, strict=True))
    yield (
        "Build 40,000 stems of 20 forms, and 800,000 listed words",
        f"{duration(short)} and {duration(long)}: {short / long:.2f}×",
    )
    cold, edits = seconds([bench.cgc, "check", stems]), editing.measure(bench.cgc, stems, 1_000)
    result = f"{edits['p95_ms']:.1f} ms, {edits['p95_ms'] / 1000 / cold:.0%} of a cold check"
    yield "From an edit of a stem to its diagnostics (95th percentile)", result
    delay, settling = editing.retype(bench.cgc, stems, 'paradigm noun = "~+')
    yield (
        "Ten keys in that paradigm",
        f"a request waits at most {duration(delay)}; diagnostics come {duration(settling)} after the last",
    )


def edit(bench: Bench) -> Rows:
    edits = editing.measure(bench.cgc, bench.data / "ccgbank.cg", 10_000)
    yield (
        "From an edit to its diagnostics (95th percentile), `ccgbank.cg`",
        f"{edits['p95_ms']:.1f} ms; {server_memory(edits)}",
    )


def corpus(bench: Bench) -> Rows:
    binary, text = bench.built(bench.data / "french.cg"), (bench.data / "french.txt").read_text(encoding="utf-8")
    short, long = bench.file("short.txt", text * 100), bench.file("long.txt", text * 1000)

    def job(path: Path, jobs: int) -> Command:
        return [bench.cgc, "disambiguate", binary, path, "--jobs", str(jobs), "--frequencies", bench.scratch / "f.tsv"]

    turns = [(seconds(job(long, 1), runs=1), seconds(job(long, 2), runs=1)) for _ in range(5)]
    one, two = (statistics.median(times) for times in zip(*turns, strict=True))
    tokens = 1000 * len(text.split())
    yield (
        f"Disambiguate {tokens:,} tokens on one core and on two",
        f"{duration(one)} and {duration(two)}: {one / two:.2f}×",
    )
    yield (
        "Its memory, and that for a tenth of the corpus",
        " and ".join(f"{peak_megabytes(job(p, 2)):.1f} MB" for p in (long, short)),
    )


def polymorphism(bench: Bench) -> Rows:
    def half(length: int, letters: str) -> list[str]:
        return random.Random(length).choices(letters, k=length // 2)

    languages: list[tuple[Path, Callable[[int], list[str]]]] = [
        (ROOT / "tests" / "cases" / "packing.cg", lambda n: ["a"] * (n // 2) + half(n, "bc")),
        (EXAMPLES / "copy.cg", lambda n: half(n, "ab") * 2),
        (EXAMPLES / "anbncn.cg", lambda n: sorted("abc" * round(n / 3))),
    ]
    for source, sentence in languages:
        commands: list[Command] = [
            [bench.cgc, "parse", bench.built(source), " ".join(sentence(n)), "--max", "0"] for n in (25, 50, 100, 200)
        ]
        yield (
            f"`{source.name}` at 25, 50, 100 and 200 words",
            ", ".join(duration(seconds(command)) for command in commands),
        )


def interactive(bench: Bench) -> Rows:
    dutch = re.findall(r'accept "(.*)"', (EXAMPLES / "dutch.cg").read_text(encoding="utf-8"))[0]
    yield (
        "`cgc explain`, the 51-word Dutch sentence",
        duration(seconds([bench.cgc, "explain", EXAMPLES / "dutch.cg", dutch])),
    )
    sentence = (
        "the girl in the red dress gave Mary a new book about subjacency and Peter a long paper "
        "but Fred thinks Ben thinks John admires and Jane loves the man who only spoke English with the new teacher in the dress"
    )
    command: Command = [bench.cgc, "parse", EXAMPLES / "axiomatic.cg", sentence]
    result = f"{duration(seconds(command))}, {int(rows(command)[0]['readings']):,} readings"
    yield f"An axiomatic sentence of {len(sentence.split())} words with three coordinators", result


def repairs(bench: Bench) -> Rows:
    sentences = (bench.data / "french.txt").read_text(encoding="utf-8").splitlines()
    tests = "".join(f"accept {json.dumps(sentence, ensure_ascii=False)}\n" for sentence in sentences)
    sources = {path.name: self_contained(path) for path in sorted(EXAMPLES.glob("*.cg"))}
    # The slips are made of plain slashes.
    sources = {name: source for name, source in sources.items() if "calculus typelogical" not in source}
    sources["french.cg"] = (bench.data / "french.cg").read_text(encoding="utf-8") + tests
    total = repair.Score()
    for name, source in [*sources.items(), ("", "")]:
        score = repair.measure(bench.cgc, source, 100) if name else total
        result = f"{score.mended / score.cases:.0%} mended by one of three fixes, {score.restored / score.cases:.0%} restored by the first"
        result += f" ({score.whole / score.cases:.0%} with the whole line)"
        yield f"{score.cases} broken entries in {f'`{name}`' if name else 'all'}", result
        total = repair.Score(*(a + b for a, b in zip(astuple(total), astuple(score), strict=True)))


def causes(bench: Bench) -> Rows:
    scores = [
        settings.measure(bench.cgc, self_contained(path), 40) for path in sorted(EXAMPLES.glob("*.cg"))
    ]
    cases, caused = sum(score.cases for score in scores), sum(score.settings for score in scores)
    yield (
        f"{cases} correct lexicons with a wrong setting or a test beyond their calculus",
        f"`--fix` changes an entry in {sum(score.damaged for score in scores)}",
    )
    named = sum(score.named for score in scores)
    yield f"The {caused} of those that a setting causes", f"{named / caused:.0%} have it as the first fix"


def terms(bench: Bench) -> Rows:
    examples = {path.stem: self_contained(path) for path in sorted(EXAMPLES.glob("*.cg"))}
    yield from meanings.found_slips(bench.cgc, [examples[name] for name in ("english", "german", "turkish")], 100)
    yield from meanings.restored_entries(bench.cgc, list(examples.values()))
    yield from meanings.typed_lexicon(bench.cgc, 86_000)


def learn(bench: Bench) -> Rows:
    return learning.measure(bench.cgc, bench.data / "geoquery")


def main() -> None:
    beside_others = (build, parse, ccg, multimodal, best, python, loading, stand_in)
    alone = (corpus, scale, paradigms, edit, polymorphism, interactive, repairs, causes, terms, learn)
    benchmarks = {each.__name__: each for each in (*beside_others, *alone)}
    parser = argparse.ArgumentParser(description="Run cgc's benchmarks.")
    parser.add_argument("data", type=Path, help="the folder with ccgbank.cg, french.cg and the rest")
    parser.add_argument("--only", nargs="+", choices=benchmarks, default=list(benchmarks))
    parser.add_argument("--cgc", type=Path, help="the binary to measure (default: build a release)")
    parser.add_argument("--openccg", metavar="COMMAND", help="runs OpenCCG, as benches/openccg.py describes")
    parser.add_argument("--depccg", type=Path, metavar="PYTHON", help="an interpreter that has depccg installed")
    arguments = parser.parse_args()
    if not arguments.cgc:
        subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    print("| Work | Result |\n| --- | --- |")
    with tempfile.TemporaryDirectory() as scratch:
        cgc = arguments.cgc or ROOT / "target" / "release" / "cgc"
        bench = Bench(cgc, arguments.data, Path(scratch), arguments.openccg, arguments.depccg)
        for name in arguments.only:
            for work, result in benchmarks[name](bench):
                print(f"| {work} | {result} |", flush=True)


if __name__ == "__main__":
    main()
