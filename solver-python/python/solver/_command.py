"""The `solver` command, which the package puts on the path."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command, and returns its exit status."""
    # The command handles Ctrl-C itself, and Python's handler would raise once it had returned.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(sys.argv[1:])
