"""`python -m symctrl` is the `symctrl` command."""

import sys

from symctrl.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
