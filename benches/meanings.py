"""How well cgc finds slips in terms, restores a deleted entry, and bears a large typed lexicon."""

import random
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

import editing
from timing import duration, one_core, output, rows, seconds

Rows = Iterator[tuple[str, str]]

TERM = re.compile(r"\{ ([^{}]*) \}")
BINDER = re.compile(r"\\([\w ]+)\.")
# A line of plain words with one category and its term.
ENTRY = re.compile(r"(\w+(?:, \w+)*) : ([^|{@#]*) \{ ([^{}]*) \}$")


def slips(term: str) -> Iterator[tuple[str, str]]:
    """Each kind of slip that can be made in `term`, with its result."""
    bound = [name for names in BINDER.findall(term) for name in names.split()]
    constants = [found for found in re.finditer(r"(?<![$\w])[a-z_]{3,}", term) if found[0] not in ("exists", "all")]
    if constants:
        yield "a misspelt constant", f"{term[: constants[0].end()]}q{term[constants[0].end() :]}"
    if bound and ", " in term:
        yield "an argument less", re.sub(r", \w+\)", ")", term, count=1)
    if bound and term.endswith(")"):
        yield "an argument more", f"{term[:-1]}, {bound[-1]})"
    yield "a lambda more", f"\\u. {term}"
    if term.startswith("\\"):
        yield "a lambda less", re.sub(r"^\\\w+(?:\. |( ))", lambda found: "\\" if found[1] else "", term)
    # By the examples' custom, a capital is a function and `x` is a thing.
    if "x" in bound and (function := next((name for name in bound if name.isupper()), None)):
        yield "a variable of the wrong type", term.replace("(x", f"({function}", 1)


def found_slips(cgc: Path, grammars: list[str], each: int) -> Rows:
    """A slip is found if its line gets a warning or an error. The tests are taken out, so they cannot help."""
    found: dict[str, list[bool]] = {}
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch) / "slip.cg"
        for grammar in grammars:
            lines = [line for line in grammar.split("\n") if not line.startswith(("accept", "reject", "  means"))]
            terms = [(at, term) for at, line in enumerate(lines) if " : " in line and (term := TERM.search(line))]
            cases = [(at, term, *slip) for at, term in terms for slip in slips(term[1]) if slip[1] != term[1]]
            for at, term, kind, wrong in random.Random(1).sample(cases, min(each, len(cases))):
                line = lines[at][: term.start(1)] + wrong + lines[at][term.end(1) :]
                file.write_text("\n".join([*lines[:at], line, *lines[at + 1 :]]), encoding="utf-8")
                said = rows([cgc, "check", file])
                found.setdefault(kind, []).append(any(r["line"] == at + 1 and r["severity"] != "hint" for r in said))
    for kind, results in sorted(found.items()):
        yield f"Slips in terms: {kind}", f"{sum(results)} of {len(results)} reported at their entry"


def restores(cgc: Path, file: Path, proof: str) -> bool:
    """Whether the first fix for `file` makes all its tests pass, and the test `proof` too."""
    faults = [row for row in rows([cgc, "check", file]) if row["severity"] == "warning" and row["fixes"]]
    faults.sort(key=lambda row: row["code"] not in ("unknown-word", "wrong-meaning"))
    if not faults:
        return False
    lines = file.read_text(encoding="utf-8").split("\n")
    for edit in reversed(faults[0]["fixes"][0]["edits"]):
        first, last = edit["line"] - 1, edit["end_line"] - 1
        lines[first : last + 1] = [lines[first][: edit["column"] - 1] + edit["text"] + lines[last][edit["end_column"] - 1 :]]
    file.write_text("\n".join([*lines, proof, ""]), encoding="utf-8")
    results = rows([cgc, "test", file])
    return bool(results) and all(row.get("passed") for row in results)


def restored_entries(cgc: Path, grammars: list[str]) -> Rows:
    """Deletes one word that has a term of its own, and that a test with `means` uses."""
    results = []
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch) / "lacking.cg"
        for grammar in grammars:
            lines = grammar.split("\n")
            used = {word for sentence in re.findall(r'(?m)^accept "(.*)".* means', grammar) for word in sentence.split()}
            for at, entry in enumerate(map(ENTRY.match, lines)):
                if not entry or "coordinator" in entry[2]:
                    continue
                words = entry[1].split(", ")
                for word in sorted(used.intersection(words)):
                    others = ", ".join(other for other in words if other != word)
                    rest = others and others + lines[at][entry.end(1) :]
                    file.write_text("\n".join([*lines[:at], rest, *lines[at + 1 :]]), encoding="utf-8")
                    proof = f'accept "{word}" as {entry[2]} means {{ {entry[3].replace("$word", word)} }}'
                    results.append(restores(cgc, file, proof))
    yield "A deleted entry with a term", f"{sum(results)} of {len(results)} restored by the first fix"


def typed_lexicon(cgc: Path, entries: int) -> Rows:
    shapes = [
        ("np", "e", "{0}"),
        ("n", "e -> t", r"\x. {0}(x)"),
        ("n/n", "e -> t", r"\P x. {0}(x) & P(x)"),
        (r"(np\s)/np", "e -> e -> t", r"\y x. {0}(x, y)"),
    ]
    head = "notation lambek\natoms s, np, n\nthe : np/n\n"
    words = [(f"w{number}", *shapes[number % len(shapes)]) for number in range(entries)]
    plain = "".join(f"{word} : {category}\n" for word, category, _, _ in words)
    termed = "".join(f"{word} : {category} {{ {term.format(word)} }}\n" for word, category, _, term in words)
    constants = "".join(f"constant {word} : {of}\n" for word, _, of, _ in words)
    denoted = "denotes np = e\ndenotes s = t\ndenotes n = e -> t\n"
    with tempfile.TemporaryDirectory() as scratch, one_core():
        file, times = Path(scratch) / "large.cg", []
        for text in (plain, termed, denoted + termed + constants):
            file.write_text(head + text, encoding="utf-8")
            assert "warning" not in output([cgc, "check", file, "--format", "short"])
            times.append(duration(seconds([cgc, "check", file])))
        edits = editing.measure(cgc, file, 1_000)
    yield f"`cgc check`, {entries:,} entries: without terms, with terms, and with all types declared", ", ".join(times)
    yield "From an edit to its diagnostics (95th percentile), with those types", f"{edits['p95_ms']:.1f} ms"
