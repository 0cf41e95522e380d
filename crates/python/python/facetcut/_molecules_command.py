"""The entry point of `facetcut-molecules`, which is installed even where RDKit is not."""

import sys


def main() -> int:
    try:
        from .chem import _command
    except ImportError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return _command.main()
