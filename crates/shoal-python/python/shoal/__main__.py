"""The `shoal` command."""

import signal
import sys

from shoal import _native


def main() -> int:
    """Runs the command that the process's arguments name."""
    # The command has its own way with Ctrl-C, and Python's would wait for it to end.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["shoal", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
