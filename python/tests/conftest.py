import json
import subprocess
import sys
from pathlib import Path

import pytest

import cgc

ROWING = r"""
notation lambek
atoms s, np, n
feature num = sg | pl
type iv = np\s
paradigm noun = "~" [sg] | "~+s" [pl]

Ann, Bo, "New York" : np
the : np/n
boat : n @inflect(noun)
rows : iv { \x. row(x) }
sees : iv/np { \y x. see(x, y) }
with : (np\np)/np { \y x. having(x, y) } @0.3 | (iv\iv)/np { \y V x. using(V(x), y) } @0.7
and : coordinator
"""


@pytest.fixture
def root():
    return Path(__file__).resolve().parents[2]


@pytest.fixture
def rowing_source():
    return ROWING


@pytest.fixture
def rowing():
    return cgc.compile(ROWING)


@pytest.fixture
def command():
    """Runs the command that the package holds, and gives the JSON objects that it prints."""

    def run(*arguments, stdin=""):
        call = [sys.executable, "-m", "cgc", *map(str, arguments), "--format", "json"]
        done = subprocess.run(call, input=stdin, capture_output=True, encoding="utf-8", check=False)
        return [json.loads(line) for line in done.stdout.splitlines()]

    return run
