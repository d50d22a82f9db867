"""The few things that each operating system does in its own way.

`APART` has the keywords with which a child process is kept from our signals. `CLOSED_PIPE` has the
error numbers of a write to a pipe whose reader has gone.
"""

import sys

if sys.platform == "win32":
    from jscd.io import windows as system
else:
    from jscd.io import posix as system

__all__ = ["system"]
