"""Score `cgc coordination` against the dependency trees of a CoNLL-U file.

Usage: python benches/coordination.py target/release/cgc DATA_FOLDER
"""

import argparse
import json
import subprocess
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

# The sentence's number and the token's ID, both from 1.
Place = tuple[int, int]
# A verdict and the principle that gave it.
Ruling = tuple[str, str]

VERBAL = {"VERB", "AUX"}
# ID, FORM, LEMMA, UPOS, XPOS and FEATS. The other columns would give the answer away.
VISIBLE_COLUMNS = 6


@dataclass(frozen=True)
class Word:
    form: str
    upos: str
    head: int
    relation: str


def read_sentences(text: str) -> list[dict[int, Word]]:
    sentences = []
    for block in text.split("\n\n"):
        rows = [line.split("\t") for line in block.split("\n")]
        words = {int(r[0]): Word(r[1], r[3], int(r[6]), r[7]) for r in rows if r[0].isdigit()}
        if words:
            sentences.append(words)
    return sentences


def is_predicate(words: dict[int, Word], at: int) -> bool:
    has_copula = any(word.head == at and word.relation == "cop" for word in words.values())
    return has_copula or (at in words and words[at].upos in VERBAL)


def gold_verdicts(sentences: list[dict[int, Word]]) -> dict[Place, str]:
    """What each "and" and "or" between conjuncts joins, in the sentences that have a verb."""
    gold = {}
    for number, words in enumerate(sentences, 1):
        if not any(word.upos in VERBAL for word in words.values()):
            continue
        for at, word in words.items():
            if word.form.lower() not in {"and", "or"} or (word.upos, word.relation) != ("CCONJ", "cc"):
                continue
            conjunct = words.get(word.head)
            if conjunct and conjunct.relation == "conj":
                joins_predicates = is_predicate(words, word.head) and is_predicate(words, conjunct.head)
                gold[number, at] = "predicate" if joins_predicates else "other"
    return gold


def blanked(text: str) -> str:
    rows = [line.split("\t") for line in text.split("\n") if not line.startswith("#")]
    return "\n".join("\t".join(r[:VISIBLE_COLUMNS] + ["_"] * len(r[VISIBLE_COLUMNS:])) for r in rows)


def run_cgc(cgc: Path, text: str, principles: str) -> dict[Place, Ruling]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "blanked.conllu")
        file.write_text(blanked(text), encoding="utf-8")
        command = [str(cgc), "coordination", "--conllu", str(file), "--principles", principles, "--format", "json"]
        output = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
    findings = map(json.loads, output.splitlines())
    return {(found["sentence"], found["token"]): (found["verdict"], found["by"]) for found in findings}


def share(places: list[Place], gold: dict[Place, str], found: dict[Place, Ruling]) -> str:
    right = sum(found[place][0] == gold[place] for place in places)
    return f"{right}/{len(places)} = {right / max(len(places), 1):.1%}"


def report(gold: dict[Place, str], found: dict[Place, Ruling]) -> None:
    print("  all sentences ", share(list(gold), gold, found))
    print("  odd sentences ", share([place for place in gold if place[0] % 2 == 1], gold, found))
    print("  even sentences", share([place for place in gold if place[0] % 2 == 0], gold, found))
    for ruling, _ in Counter(found[place] for place in gold).most_common():
        places = [place for place in gold if found[place] == ruling]
        print(f"    {ruling[1]:22}{ruling[0]:14}{share(places, gold, found)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cgc", type=Path, help="the cgc binary")
    parser.add_argument("data", type=Path, help="the folder with ewt-coordination.conllu, or any CoNLL-U file")
    arguments = parser.parse_args()
    file = arguments.data / "ewt-coordination.conllu" if arguments.data.is_dir() else arguments.data
    if not file.is_file():
        parser.error(f"there is no file {file}")
    text = file.read_text(encoding="utf-8-sig")
    gold = gold_verdicts(read_sentences(text))
    for principles in ("paper", "all"):
        print(f"--principles {principles}")
        report(gold, run_cgc(arguments.cgc.resolve(), text, principles))


if __name__ == "__main__":
    main()
