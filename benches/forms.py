"""Compare cgc's flat meanings with OpenCCG's logical forms, and say each form again.

Usage: python benches/forms.py CGC FOLDER... [--openccg COMMAND]

Each folder has a `grammar.xml` and a `forms.jsonl`. A line of that has a `sentence`, its `meanings`, whether
OpenCCG's realiser `gives_sentence` back, among how many `realisations`, and the `ms` that this took.

COMMAND is run with a `grammar.xml` as its last argument, and reads one sentence from each line of its input. For each it
prints the number of its forms, a tab, and the seconds that `Realizer.realize` took for them all.
"""

import argparse
import json
import re
import shlex
import subprocess
import tempfile
import time
from pathlib import Path

from timing import duration, one_core, output, rows


def warm_realiser(command: str, folder: Path, sentences: list[str]) -> float:
    """The seconds of OpenCCG's second pass through the sentences."""
    text = "".join(f"{sentence}\n" for sentence in sentences) * 2
    call = [*shlex.split(command), str(folder / "grammar.xml")]
    lines = subprocess.run(call, input=text, capture_output=True, encoding="utf-8", check=True).stdout.splitlines()
    return sum(float(line.split("\t")[1]) for line in lines[len(sentences) :])


def measure(cgc: Path, folder: Path, scratch: Path, openccg: str | None) -> str:
    forms = [json.loads(line) for line in (folder / "forms.jsonl").read_text(encoding="utf-8").splitlines()]
    lexicon = re.sub(r"(?m)^(accept|reject) .*\n", "", output([cgc, "import", folder / "grammar.xml"]))
    grammar, meanings = scratch / "grammar.cg", scratch / "meanings.txt"
    tests = [
        f"accept {json.dumps(form['sentence'], ensure_ascii=False)}"
        + "".join(f" means {{ {meaning} }}" for meaning in form["meanings"])
        for form in forms
    ]
    grammar.write_text("\n".join([lexicon, *tests]), encoding="utf-8")
    agreeing = sum(test["passed"] for test in rows([cgc, "test", grammar]))
    result = f"all forms for {agreeing} of {len(forms)}"
    if not agreeing:
        return result

    grammar.write_text(lexicon, encoding="utf-8")
    output([cgc, "build", grammar])
    wanted = [(form, meaning) for form in forms if form["gives_sentence"] for meaning in form["meanings"]]
    meanings.write_text("".join(f"{meaning}\n" for _, meaning in wanted), encoding="utf-8")
    # OpenCCG uses a word without a meaning only once, so cgc may have more sentences, even without end.
    most = str(3 * max(form["realisations"] for form, _ in wanted))
    with one_core():
        started = time.perf_counter()
        said = rows([cgc, "generate", grammar.with_suffix(".cgb"), "--means", "-", "-n", most], meanings)
        ours = time.perf_counter() - started
        sentences = [form["sentence"] for form in forms if form["gives_sentence"]]
        recorded = sum(form["ms"] for form, _ in wanted) / 1000
        theirs = warm_realiser(openccg, folder, sentences) if openccg else recorded
    back = {
        form["sentence"]
        for (form, _), saying in zip(wanted, said, strict=True)
        if any(each["sentence"] == form["sentence"] for each in saying["sentences"])
    }
    peer = f"OpenCCG {'warmed up' if openccg else 'as recorded'} {duration(theirs)}: {theirs / ours:.1f}×"
    return f"{result}; {len(back)} of {len(set(sentences))} come back in {duration(ours)}; {peer}"


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("cgc", type=Path)
    arguments.add_argument("folders", type=Path, nargs="+")
    arguments.add_argument("--openccg", metavar="COMMAND")
    options = arguments.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for folder in options.folders:
            print(f"| `{folder.name}` | {measure(options.cgc, folder, Path(scratch), options.openccg)} |", flush=True)


if __name__ == "__main__":
    main()
