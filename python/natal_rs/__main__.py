"""The `natal` command, which `python -m natal_rs` runs too."""

import signal
import sys

from natal_rs import _native


def main() -> int:
    # Python's own handler would wait for the command to return.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["natal", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
