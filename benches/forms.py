"""Compare cgc's flat meanings with OpenCCG's logical forms, and say each form again.

Usage: python benches/forms.py CGC FOLDER...

Each folder has a `grammar.xml` and a `forms.jsonl`. A line of that has a `sentence`, its `meanings`, whether
OpenCCG's realiser `gives_sentence` back, among how many `realisations`, and the `ms` that this took.
"""

import json
import re
import sys
import tempfile
import time
from pathlib import Path

from timing import duration, one_core, output, rows


def measure(cgc: Path, folder: Path, scratch: Path) -> str:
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
    back = {
        form["sentence"]
        for (form, _), saying in zip(wanted, said, strict=True)
        if any(each["sentence"] == form["sentence"] for each in saying["sentences"])
    }
    theirs = sum(form["ms"] for form, _ in wanted) / 1000
    total = len({form["sentence"] for form, _ in wanted})
    return f"{result}; {len(back)} of {total} come back in {duration(ours)}; OpenCCG's recorded {duration(theirs)}"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        for name in sys.argv[2:]:
            print(f"| `{Path(name).name}` | {measure(Path(sys.argv[1]), Path(name), Path(temporary))} |", flush=True)
