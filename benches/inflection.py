"""Measure what an inflecting grammar gains: named agreement errors, and its size beside a spelled-out twin.

Usage: python benches/inflection.py CGC GRAMMAR.cg
"""

import itertools
import json
import re
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from timing import output, rows

BRACKETS = re.compile(r"\[[^\]]*\]")
SET = re.compile(r"(?:\w+=(\?\w+):)?(\w+(?:\|\w+)+)")


@dataclass
class Score:
    errors: int = 0
    # The message's first clash has a feature that is wrong, and the word that was changed.
    named: int = 0


def exported(cgc: Path, grammar: Path) -> dict[str, Any]:
    lexicon: dict[str, Any] = json.loads(output([cgc, "export", grammar, "--to", "json"]))
    return lexicon


def stated(category: str, owners: dict[str, str]) -> dict[tuple[int, str], set[str]]:
    """The values of each feature of each atom."""
    found: dict[tuple[int, str], set[str]] = {}
    for atom, brackets in enumerate(re.findall(r"\w+(\[[^\]]*\])?", category)):
        for value in re.findall(r"(?<![?\w])\w+(?![=\w])", brackets):
            found.setdefault((atom, owners[value]), set()).add(value)
    return found


def wrong_features(right: str, wrong: str, owners: dict[str, str]) -> set[str]:
    """The features in which two categories of one shape have no value in common."""
    ours, theirs = stated(right, owners), stated(wrong, owners)
    return {slot[1] for slot, values in ours.items() if slot in theirs and not values & theirs[slot]}


def errors(cgc: Path, grammar: Path, spelled: Path) -> Iterator[tuple[str, str, set[str]]]:
    """Each accepted test with one word in another form of its stem that differs in one feature.

    A form may fill several cells, so there may be more than one such feature. `spelled` is the grammar's
    twin, whose entries have no sets and so tell which values each word has in the test.
    """
    lexicon = exported(cgc, grammar)
    owners = {value: feature for feature, values in lexicon["features"].items() for value in values}
    for test in rows([cgc, "test", grammar]):
        if test["kind"] != "accept":
            continue
        explained = rows([cgc, "explain", spelled, test["sentence"]])[0]
        words = [word["word"] for word in explained["words"]]
        for at, used in enumerate(explained["assignment"]):
            # The forms of a stem share their terms.
            terms = {entry["meaning"] for entry in lexicon["entries"] if entry["word"] == words[at]} - {None}
            forms: dict[str, set[str]] = {}
            for entry in lexicon["entries"]:
                if entry["meaning"] in terms and BRACKETS.sub("", entry["category"]) == BRACKETS.sub("", used):
                    wrong = wrong_features(used, entry["category"], owners)
                    if len(wrong) == 1 and entry["word"] != words[at]:
                        forms.setdefault(entry["word"], set()).update(wrong)
            for form, features in forms.items():
                yield " ".join([*words[:at], form, *words[at + 1 :]]), form, features


def agreement(cgc: Path, grammar: Path, verbose: bool = False) -> Score:
    """Counts only the errors that make the sentence fail."""
    score = Score()
    with tempfile.TemporaryDirectory() as folder:
        spelled = Path(folder) / "twin.cg"
        spelled.write_text(twin(cgc, grammar), encoding="utf-8")
        cases = list(errors(cgc, grammar, spelled))
    for sentence, form, features in cases:
        explained = rows([cgc, "explain", grammar, sentence])[0]
        if explained["status"] != "rejected":
            continue
        first = explained["message"].split(";")[0]
        is_named = f"`{form}`" in first and any(f" {feature}=" in first for feature in features)
        score.errors += 1
        score.named += is_named
        if verbose and not is_named:
            print(f"{sentence} ({form}, {', '.join(features)}): {explained['message']}")
    return score


def spelled_out(category: str) -> Iterator[str]:
    """The category once for each choice from its sets. All places of one variable have the same value."""
    sets = {found[1] or str(found.start()): found[2].split("|") for found in SET.finditer(category)}
    for choice in itertools.product(*sets.values()):
        chosen, text = dict(zip(sets, choice, strict=True)), category
        for found in reversed(list(SET.finditer(category))):
            text = text[: found.start()] + chosen[found[1] or str(found.start())] + text[found.end() :]
        yield text


def twin(cgc: Path, grammar: Path) -> str:
    """The same grammar with a line for each form, and without sets. Its comments, rules and tests stay."""
    kept = re.compile(r"(#|notation|calculus|rules?|atoms|start|feature|accept|reject) ")
    lines = [line for line in grammar.read_text(encoding="utf-8").splitlines() if kept.match(line)]
    for word, entries in itertools.groupby(exported(cgc, grammar)["entries"], lambda entry: entry["word"]):
        alternatives = [
            category + (f" {{ {entry['meaning']} }}" if entry["meaning"] else "")
            for entry in entries
            for category in spelled_out(entry["category"])
        ]
        lines.append(f"{word} : {' | '.join(alternatives)}")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    binary, source = Path(sys.argv[1]), Path(sys.argv[2])
    print(agreement(binary, source, verbose=True))
    print(f"{source.stat().st_size:,} bytes; its twin {len(twin(binary, source).encode()):,}")
