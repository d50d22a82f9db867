"""`python -m jscd` runs the command."""

import sys

from jscd.cli import main

if __name__ == "__main__":
    sys.exit(main())
