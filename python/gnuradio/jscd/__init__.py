"""`from gnuradio import jscd` gives the same module as `import jscd`."""

import sys

import jscd

sys.modules[__name__] = jscd
