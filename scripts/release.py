"""Build the release archive, and beside it the wheel, the source distribution and both kinds of .vsix.

Usage: python3 scripts/release.py [FOLDER]    (default: dist)

It needs Node, `rustup target add wasm32-unknown-unknown` and `pip install -r scripts/requirements.txt`.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# The oldest that VS Code runs on. Zig links against it, whichever one this system has.
GLIBC = "2.28"
COMPLETIONS = {"bash": "cgc.bash", "zsh": "_cgc", "fish": "cgc.fish", "powershell": "_cgc.ps1"}


def said(*command: str | Path) -> str:
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def main() -> None:
    out = Path(sys.argv[1] if len(sys.argv) > 1 else ROOT / "dist").resolve()
    out.mkdir(parents=True, exist_ok=True)
    host = said("rustc", "--print", "host-tuple").strip()
    has_glibc = host.endswith("-linux-gnu")
    build = ["zigbuild", "--target", f"{host}.{GLIBC}"] if has_glibc else ["build", "--target", host]
    subprocess.run(["cargo", *build, "--release", "--locked"], cwd=ROOT, check=True)
    windows = os.name == "nt"
    cgc = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / host / "release" / ("cgc.exe" if windows else "cgc")
    name = f"cgc-{said(cgc, '--version').split()[1]}-{host}"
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
    tagging = ["--zig", "--compatibility", f"manylinux_{GLIBC.replace('.', '_')}"] if has_glibc else []
    subprocess.run(["maturin", "build", "--release", "--locked", *tagging, "--out", str(out)], cwd=ROOT, check=True)
    subprocess.run(["maturin", "sdist", "--out", str(out)], cwd=ROOT, check=True)
    npm = shutil.which("npm") or sys.exit("the .vsix needs npm, which was not found")
    extension, environment = ROOT / "editors" / "vscode", {**os.environ, "CGC_BINARY": str(cgc)}
    subprocess.run([npm, "ci"], cwd=extension, check=True)
    for kind in (["--universal"], []):
        subprocess.run([npm, "run", "package", "--", *kind, str(out)], cwd=extension, env=environment, check=True)


if __name__ == "__main__":
    main()
