"""Running a command and measuring it."""

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

Command = list[str | Path]


def seconds(command: Command, stdin: Path | None = None, runs: int = 5) -> float:
    """The median wall time of the whole process, its output thrown away."""
    times = []
    for _ in range(runs):
        with open(stdin or os.devnull, "rb") as source:
            start = time.perf_counter()
            subprocess.run(command, stdin=source, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
            times.append(time.perf_counter() - start)
    return sorted(times)[runs // 2]


@contextmanager
def one_core() -> Iterator[None]:
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def peak_megabytes(command: Command, stdin: Path | None = None) -> float:
    """By GNU time, as a child of this process would be charged with this process's memory."""
    with tempfile.NamedTemporaryFile("r") as report, open(stdin or os.devnull, "rb") as source:
        timed: Command = ["/usr/bin/time", "-f", "%M", "-o", report.name, *command]
        subprocess.run(timed, stdin=source, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
        return int(report.read()) / 1024


def output(command: Command, stdin: Path | None = None) -> str:
    """What the command prints. Status 1, for input at fault, is an answer like any other."""
    with open(stdin or os.devnull, "rb") as source:
        done = subprocess.run(command, stdin=source, capture_output=True, encoding="utf-8", check=False)
    if done.returncode not in (0, 1):
        raise RuntimeError(f"{command}: {done.stderr}")
    return done.stdout


def rows(command: Command, stdin: Path | None = None) -> list[dict[str, Any]]:
    return [json.loads(line) for line in output([*command, "--format", "json"], stdin).splitlines()]


def duration(value: float) -> str:
    return f"{value:.2f} s" if value >= 1 else f"{value * 1000:.3g} ms"
