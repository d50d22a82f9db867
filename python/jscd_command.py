"""Starts the `jscd` command. It lies outside the package, to run before NumPy is loaded."""

import gc
import os


def main() -> int:
    """Runs the command, and returns its exit status."""
    # Our matrices are small. Threads for them would only spin, and double the CPU time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.disable()  # nothing that is imported is garbage
    from jscd import cli

    gc.freeze()
    gc.enable()
    return cli.main()
