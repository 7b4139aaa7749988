"""The `fractour` command."""

import signal
import sys

from . import _native


def main() -> None:
    # Ctrl-C ends the program at once, as it does the one that cargo builds. Finished work is saved.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.main(["fractour", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
