"""The `knotary` command."""

import signal
import sys

from . import _core


def main() -> int:
    """Runs the command line, and gives its exit status."""
    # Python's handler would only act once the command has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _core.run(["knotary", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
