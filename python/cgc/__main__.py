"""The `cgc` command."""

import signal
import sys

from . import _cgc


def main() -> int:
    # Python's own handler would wait for the command to return.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _cgc.main(["cgc", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
