"""The `facetcut` command."""

import signal
import sys

from . import _native, _own_run
from ._command import host


def main() -> int:
    match sys.argv[1:]:
        case ["--supervised", "own-run", code, setting, seed]:
            return _own_run.main(code, int(setting), int(seed))
        case arguments:
            # Python would put off Ctrl-C until the native part returns.
            if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
                signal.signal(signal.SIGINT, signal.SIG_DFL)
            return _native.main(host(), ["facetcut", *arguments])


if __name__ == "__main__":
    sys.exit(main())
