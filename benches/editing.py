"""Time from a keystroke to its diagnostics, and the memory of the real language server.

    python benches/editing.py target/release/cgc GRAMMAR [--edits N]

A typist adds entries at random places, one character at a time, and rubs them out again. Every other
entry has a category that the lexicon lacks, so the lexicon-level checks have to run afresh.
"""

import argparse
import itertools
import json
import random
import re
import statistics
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Json = dict[str, Any]

# An entry on one line, with its first category and that category's paradigm.
ENTRY = re.compile(r"[^#:]+ : ([^|{@#]*[^|{@#\s])( @inflect\(\w+\))?")


class Server:
    """A running `cgc lsp`."""

    def __init__(self, cgc: Path) -> None:
        self.process = subprocess.Popen([cgc, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert self.process.stdin and self.process.stdout
        self.input, self.output = self.process.stdin, self.process.stdout

    def send(self, method: str, params: Json, **more: int) -> None:
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.input.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.input.flush()

    def receive(self) -> tuple[Json, float]:
        """The next message, and when its last byte arrived."""
        header = self.output.readline()
        if not header:
            raise RuntimeError("the server has ended")
        self.output.readline()
        body = self.output.read(int(header.split(b":")[1]))
        arrived = time.perf_counter()
        return json.loads(body), arrived

    def diagnosed(self, version: int) -> float:
        """When the first diagnostics of `version` arrive."""
        while True:
            message, arrived = self.receive()
            if (
                message.get("method") == "textDocument/publishDiagnostics"
                and message["params"].get("version") == version
            ):
                return arrived

    def megabytes(self) -> tuple[float, float]:
        """The resident memory now and at its peak. Only Linux tells the peak."""
        status = Path(f"/proc/{self.process.pid}/status")
        if status.exists():
            sizes = dict(re.findall(r"(VmRSS|VmHWM):\s*(\d+)", status.read_text()))
            return int(sizes["VmRSS"]) / 1024, int(sizes.get("VmHWM", sizes["VmRSS"])) / 1024
        now = int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(self.process.pid)])) / 1024
        return now, now

    def close(self) -> None:
        self.process.kill()
        self.process.communicate()


def change(start: tuple[int, int], end: tuple[int, int], text: str) -> Json:
    places = [{"line": line, "character": character} for line, character in (start, end)]
    return {"range": {"start": places[0], "end": places[1]}, "text": text}


def keystrokes(text: str) -> Iterator[Json]:
    """Changes without end, always the same. The text returns to `text` after each entry."""
    lines, chance = text.split("\n"), random.Random(1)
    sample = chance.sample(range(len(lines)), min(len(lines), 2_000))
    entries = [
        (line, found[1], found[2] or "")
        for line in sample
        if (found := ENTRY.match(lines[line])) and found[1] != "coordinator"
    ]
    if not entries:
        raise ValueError("the grammar has no entry to imitate")
    for number in itertools.count():
        (line, category, paradigm), (_, other, _) = chance.choice(entries), chance.choice(entries)
        if number % 2:
            category = f"({category})/({other})"
        entry = f"typed{number} : {category}{paradigm}"
        columns = [len(entry[:length].encode("utf-16-le")) // 2 for length in range(len(entry) + 1)]
        yield change((line, 0), (line, 0), "\n")
        for column, character in zip(columns, entry, strict=False):
            yield change((line, column), (line, column), character)
        # A few characters go one by one, and then the whole line.
        for length in range(len(entry), len(entry) - 3, -1):
            yield change((line, columns[length - 1]), (line, columns[length]), "")
        yield change((line, 0), (line + 1, 0), "")


def measure(cgc: Path, grammar: Path, edits: int) -> dict[str, float]:
    """Opens `grammar` and makes `edits` keystrokes, each once the last has its diagnostics.

    `early_mb` and `late_mb` are the median resident memory in the second and the last tenth of the run.
    """
    text, uri = grammar.read_text(encoding="utf-8"), grammar.resolve().as_uri()
    server, delays, sizes = Server(cgc), [], []
    try:
        server.send("initialize", {"capabilities": {}}, id=0)
        server.receive()
        server.send("initialized", {})
        started = time.perf_counter()
        document = {"uri": uri, "languageId": "cg", "version": 0, "text": text}
        server.send("textDocument/didOpen", {"textDocument": document})
        opening = server.diagnosed(0) - started
        for version, keystroke in enumerate(itertools.islice(keystrokes(text), max(edits, 10)), start=1):
            started = time.perf_counter()
            edit = {"textDocument": {"uri": uri, "version": version}, "contentChanges": [keystroke]}
            server.send("textDocument/didChange", edit)
            delays.append(1000 * (server.diagnosed(version) - started))
            sizes.append(server.megabytes())
    finally:
        server.close()
    resident, tenth = [now for now, _ in sizes], len(sizes) // 10
    return {
        "open_ms": 1000 * opening,
        "median_ms": statistics.median(delays),
        "p95_ms": statistics.quantiles(delays, n=20, method="inclusive")[-1],
        "early_mb": statistics.median(resident[tenth : 2 * tenth]),
        "late_mb": statistics.median(resident[-tenth:]),
        "peak_mb": max(peak for _, peak in sizes),
    }


def retype(cgc: Path, grammar: Path, before: str) -> tuple[float, float]:
    """Types ten letters after `before`, 50 ms apart, each with a request for completions.

    Gives the longest wait for an answer, and the time from the last key to its diagnostics.
    """
    text, uri = grammar.read_text(encoding="utf-8"), grammar.resolve().as_uri()
    head = text[: text.index(before) + len(before)].split("\n")
    place, server, waits = (len(head) - 1, len(head[-1])), Server(cgc), []
    try:
        server.send("initialize", {"capabilities": {}}, id=0)
        server.receive()
        server.send("initialized", {})
        server.send(
            "textDocument/didOpen", {"textDocument": {"uri": uri, "languageId": "cg", "version": 0, "text": text}}
        )
        server.diagnosed(0)
        for version in range(1, 12):
            started, keystroke = time.perf_counter(), change(place, place, "x")
            server.send(
                "textDocument/didChange",
                {"textDocument": {"uri": uri, "version": version}, "contentChanges": [keystroke]},
            )
            if version < 11:
                server.send(
                    "textDocument/completion",
                    {"textDocument": {"uri": uri}, "position": keystroke["range"]["start"]},
                    id=version,
                )
                while server.receive()[0].get("id") != version:
                    pass
                waits.append(time.perf_counter() - started)
                time.sleep(0.05)
        return max(waits), server.diagnosed(11) - started
    finally:
        server.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cgc", type=Path, help="the binary")
    parser.add_argument("grammar", type=Path, help="a .cg file in UTF-8; it is not changed")
    parser.add_argument("--edits", type=int, default=1_000, help="how many keystrokes (default: %(default)s)")
    arguments = parser.parse_args()
    for name, value in measure(arguments.cgc, arguments.grammar, arguments.edits).items():
        print(f"{name:10} {value:8.1f}")


if __name__ == "__main__":
    main()
