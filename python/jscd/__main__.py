import sys

from jscd.cli import main

sys.exit(main())
