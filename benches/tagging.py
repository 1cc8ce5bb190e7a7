"""Real text: the accuracy of learnt grammars, and best-first search beside depccg's.

Every third sentence of a tagged file is held out. Accuracy is the share of its tokens that have their gold category
in the best derivation, with `[nb]` and `[X]` ignored. Every token of a sentence without a parse is wrong.
"""

import json
import re
import subprocess
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from timing import Command, duration, one_core, output, peak_megabytes, rows, seconds

Sentence = list[tuple[str, str]]

CATEGORIES_PER_WORD = 20
# What is known of a wider context counts as this many sightings in the next narrower one.
BACKOFF = 1.0


def read(lines: list[str]) -> list[Sentence]:
    return [[(token.rsplit("|", 2)[0], token.rsplit("|", 1)[1]) for token in line.split()] for line in lines]


class CountingTagger:
    """The chance of each category, from counts for a word's shape, then its endings, then the word."""

    def __init__(self, sentences: list[Sentence]) -> None:
        self.counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for word, category in (token for sentence in sentences for token in sentence):
            for context in self.contexts(word):
                self.counts[context][category] += 1

    @staticmethod
    def contexts(word: str) -> list[str]:
        shape = "digit" if re.search(r"\d", word) else "capital" if word[0].isupper() else "plain"
        return ["", shape, *(f"{shape} {word[-length:]}" for length in (1, 2, 3)), f"= {word}"]

    def token(self, word: str) -> dict[str, Any]:
        chances: dict[str, float] = dict.fromkeys(self.counts[""], 0.0)
        for context in self.contexts(word):
            counts = self.counts[context]
            total = counts.total() + BACKOFF
            chances = {category: (counts[category] + BACKOFF * old) / total for category, old in chances.items()}
        best = sorted(chances, key=lambda category: -chances[category])[:CATEGORIES_PER_WORD]
        return {"word": word, "categories": best, "weights": [float(f"{chances[each]:.4g}") for each in best]}


def accuracy(found: dict[int, list[str]], gold: list[Sentence]) -> float:
    """`found` has the categories of each parsed sentence, by its index."""

    def plain(category: str) -> str:
        return category.replace("[nb]", "").replace("[X]", "")

    right = sum(
        plain(category) == plain(wanted)
        for at, categories in found.items()
        if len(categories) == len(gold[at])
        for category, (_, wanted) in zip(categories, gold[at], strict=True)
    )
    return right / sum(map(len, gold))


def leaves(auto: str) -> dict[int, list[str]]:
    """The categories of the words in what `--format auto` writes, by the index of the line."""
    derivations = re.findall(r"^ID=(\d+)\.1 .*\n(.*)", auto, flags=re.MULTILINE)
    return {int(line) - 1: re.findall(r"\(<L (\S+) ", tree) for line, tree in derivations}


def beside_depccg(cgc: Path, binary: Path, scores: Path, gold: list[Sentence], depccg: Path | None) -> str:
    command: Command = [cgc, "parse", binary, "--tagged", "--best", "--format", "auto", "--jobs", "1"]
    right = accuracy(leaves(output(command, scores)), gold)
    with one_core():
        before = seconds(command, scores, runs=3)
        if not depccg:
            return f"{right:.1%} in {duration(before)}"
        side: Command = [depccg, Path(__file__).with_name("depccg_side.py"), scores]
        theirs = json.loads(subprocess.run(side, capture_output=True, check=True).stdout)
        ours = (before + seconds(command, scores, runs=3)) / 2
    their_right = accuracy(dict(enumerate(theirs["categories"])), gold)
    return (
        f"{right:.1%} in {duration(ours)}; depccg {their_right:.1%} in {duration(theirs['seconds'])}; "
        f"**{theirs['seconds'] / ours:,.0f}×**"
    )


def learnt(cgc: Path, tagged: Path, scratch: Path, depccg: Path | None) -> Iterator[tuple[str, str]]:
    lines = [line for line in tagged.read_text(encoding="utf-8").splitlines() if line.strip()]
    training = [line for at, line in enumerate(lines) if at % 3 != 2]
    gold = read(lines[2::3])

    def written(ending: str, text: str) -> Path:
        path = scratch / f"{tagged.stem}.{ending}"
        path.write_text(text, encoding="utf-8")
        return path

    source = written(
        "cg", output([cgc, "import", "--from", "tagged", "--weights", written("train", "\n".join(training))])
    )
    binary = source.with_suffix(".cgb")
    output([cgc, "build", source, "-o", binary])
    text = written("txt", "".join(" ".join(word for word, _ in sentence) + "\n" for sentence in gold))
    command: Command = [cgc, "parse", binary, "--best", "--format", "auto", "--jobs", "1"]
    found = leaves(output(command, text))
    yield (
        f"`{tagged.name}`: {len(gold)} held-out sentences under the grammar learnt from {len(training)}",
        f"{accuracy(found, gold):.1%} of tokens right, {len(found)} parsed, {duration(seconds(command, text, runs=3))}",
    )
    tagger = CountingTagger(read(training))
    tokens = ({"tokens": [tagger.token(word) for word, _ in sentence]} for sentence in gold)
    scores = written("jsonl", "".join(json.dumps(sentence) + "\n" for sentence in tokens))
    yield "The same with `--tagged`, on a tagger's scores", beside_depccg(cgc, binary, scores, gold, depccg)


def web(cgc: Path, data: Path, scratch: Path) -> tuple[str, str]:
    source, binary, text = scratch / "dictionary.cg", scratch / "dictionary.cgb", data / "web.txt"
    source.write_text(
        output([cgc, "import", "--from", "tsv", data / "ccgbank.tsv"]) + "rule N => NP\n", encoding="utf-8"
    )
    output([cgc, "build", source, "-o", binary])
    command: Command = [cgc, "parse", binary, "--best", "--jobs", "1"]
    answers = rows(command, text)
    accepted = sum(row["status"] == "accepted" for row in answers)
    cost = f"{duration(seconds(command, text, runs=3))}, {peak_megabytes(command, text):.0f} MB"
    return "`web.txt` with `--best` under `ccgbank.tsv` and `N => NP`", f"{accepted} of {len(answers)} accepted, {cost}"


def own_sentences(cgc: Path, treebank: Path, scratch: Path) -> tuple[str, str]:
    source = scratch / f"{treebank.stem}-tests.cg"
    source.write_text(output([cgc, "import", "--tests", treebank]), encoding="utf-8")
    command: Command = [cgc, "test", source]
    tests = rows(command)
    with one_core():
        each = seconds(command) / len(tests)
    result = f"{sum(test['status'] == 'accepted' for test in tests):,} of {len(tests):,} accepted, {duration(each)} each"
    return f"`cgc test` on the sentences of `{treebank.name}`, under its imported grammar", result


def measure(cgc: Path, data: Path, scratch: Path, depccg: Path | None) -> Iterator[tuple[str, str]]:
    yield web(cgc, data, scratch)
    for treebank in ("sick.auto", "sick-nl.pl"):
        yield own_sentences(cgc, data / treebank, scratch)
    for tagged in sorted(data.glob("*.tagged")):
        yield from learnt(cgc, tagged, scratch, depccg)
