"""Build the release archive, and the wheel and the .vsix beside it.

Usage: python3 scripts/release.py [FOLDER]    (default: dist)
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COMPLETIONS = {"bash": "cgc.bash", "zsh": "_cgc", "fish": "cgc.fish", "powershell": "_cgc.ps1"}


def said(*command: str | Path) -> str:
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def main() -> None:
    out = Path(sys.argv[1] if len(sys.argv) > 1 else ROOT / "dist").resolve()
    out.mkdir(parents=True, exist_ok=True)
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    windows = os.name == "nt"
    cgc = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / ("cgc.exe" if windows else "cgc")
    name = f"cgc-{said(cgc, '--version').split()[1]}-{said('rustc', '--print', 'host-tuple').strip()}"
    with tempfile.TemporaryDirectory() as scratch:
        top = Path(scratch) / name
        for folder in ("bin", "completions", "man"):
            (top / folder).mkdir(parents=True)
        shutil.copy(cgc, top / "bin")
        for shell, file in COMPLETIONS.items():
            (top / "completions" / file).write_text(said(cgc, "completions", shell), encoding="utf-8")
        (top / "man" / "cgc.1").write_text(said(cgc, "completions", "--man"), encoding="utf-8")
        for folder in ("docs", "examples"):
            shutil.copytree(ROOT / folder, top / folder, ignore=shutil.ignore_patterns("*.cgb"))
        for file in ("README.md", "LICENSE"):
            shutil.copy(ROOT / file, top)
        print(shutil.make_archive(str(out / name), "zip" if windows else "gztar", scratch, name))
    # Under pip, maturin would tag the wheel `linux_x86_64`, which PyPI refuses.
    tagging = "--config-settings=build-args=--compatibility pypi"
    subprocess.run([sys.executable, "-m", "pip", "wheel", "--no-deps", tagging, "--wheel-dir", out, ROOT], check=True)
    npm = shutil.which("npm") or sys.exit("the .vsix needs npm, which was not found")
    extension, environment = ROOT / "editors" / "vscode", {**os.environ, "CGC_BINARY": str(cgc)}
    subprocess.run([npm, "ci"], cwd=extension, check=True)
    subprocess.run([npm, "run", "package", "--", str(out)], cwd=extension, env=environment, check=True)


if __name__ == "__main__":
    main()
