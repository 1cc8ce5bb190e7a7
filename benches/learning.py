"""The accuracy and the time of `cgc learn`."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from timing import duration, output, rows, seconds

FOLDS = 5


def cross_validated(cgc: Path, grammar: Path, pairs: Path) -> float:
    """The share of pairs that are right when every fifth is held out, in turn."""
    lines, right = pairs.read_text(encoding="utf-8").splitlines(), 0
    with tempfile.TemporaryDirectory() as scratch:
        seen, unseen, learnt = (Path(scratch) / name for name in ("seen.tsv", "unseen.tsv", "learnt.cg"))
        for fold in range(FOLDS):
            seen.write_text("\n".join(line for at, line in enumerate(lines) if at % FOLDS != fold), encoding="utf-8")
            unseen.write_text("\n".join(lines[fold::FOLDS]), encoding="utf-8")
            learnt.write_text(output([cgc, "learn", grammar, seen, "--hold-out", "0"]), encoding="utf-8")
            right += sum(row["passed"] for row in rows([cgc, "test", learnt, unseen]))
    return right / len(lines)


def measure(cgc: Path, folder: Path) -> Iterator[tuple[str, str]]:
    english = folder / "geo.cg", folder / "train.tsv"
    yield "English, from a seed lexicon: five-fold cross-validation on 600 pairs", f"{cross_validated(cgc, *english):.1%}"
    spanish = cross_validated(cgc, folder / "es.cg", folder / "es.tsv")
    yield "Spanish, from names alone: the same on 250 pairs", f"{spanish:.1%}"
    time = seconds([cgc, "learn", *english], runs=1)
    yield "`cgc learn` on the 600 pairs, with its held-out run, on two cores", duration(time)
