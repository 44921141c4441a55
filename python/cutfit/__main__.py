"""The `cutfit` command, also run as `python -m cutfit`."""

import signal
import sys

from . import _native


def main() -> int:
    """Run the command on this process's arguments, and give its exit code."""
    # Python's own handler would only note the signal, and act when the command had ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["cutfit", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
