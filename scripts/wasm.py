"""Build the language server as WebAssembly, with its JavaScript bindings.

Usage: python3 scripts/wasm.py FOLDER [PROFILE]    (default: wasm)

It needs `rustup target add wasm32-unknown-unknown`.
"""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TARGET = "wasm32-unknown-unknown"


def cargo(command: str, *arguments: str | Path) -> None:
    if subprocess.run(["cargo", command, "--locked", "-p", "cgc-wasm", *arguments], cwd=ROOT, check=False).returncode:
        sys.exit(1)


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    profile = sys.argv[2] if len(sys.argv) > 2 else "wasm"
    cargo("build", "--lib", "--target", TARGET, "--profile", profile)
    built = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / TARGET / ("debug" if profile == "dev" else profile)
    # Optimising the binder would take longer than running it.
    unoptimised = ["--config", "profile.dev.opt-level=0"]
    cargo("run", *unoptimised, "--features", "bind", "--", built / "cgc_wasm.wasm", Path(sys.argv[1]).resolve())


if __name__ == "__main__":
    main()
