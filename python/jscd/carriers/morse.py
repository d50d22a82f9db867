"""A call sign in Morse code (ITU-R M.1677-1), at 20 words a minute."""

from collections.abc import Iterator

import numpy as np

from jscd.arrays import Floats

_TABLE = """
    A.- B-... C-.-. D-.. E. F..-. G--. H.... I.. J.--- K-.- L.-.. M-- N-. O--- P.--. Q--.- R.-. S...
    T- U..- V...- W.-- X-..- Y-.-- Z--.. 0----- 1.---- 2..--- 3...-- 4....- 5..... 6-.... 7--...
    8---.. 9----. /-..-. --....-
"""
_CODES = {entry[0]: entry[1:] for entry in _TABLE.split()}
_DOT_SECONDS, _EDGE_SECONDS = 0.06, 0.005
_WORD_GAP = 7  # dots


def keying(callsign: str, rate: float) -> Iterator[Floats]:
    """The envelope at `rate` samples a second, a dot's length at a time, with a gap on both sides.

    Its edges are raised cosines, so that it does not click.
    """
    letters = ("0".join("1" if sign == "." else "111" for sign in _CODES[c]) for c in callsign)
    dots = "0" * _WORD_GAP + "000".join(letters) + "0" * _WORD_GAP
    edge = (np.arange(round(_DOT_SECONDS * rate)) / (_EDGE_SECONDS * rate)).clip(0, 1)
    rise = (0.5 - 0.5 * np.cos(np.pi * edge)).astype(np.float32)
    for before, now in zip("0" + dots, dots, strict=False):
        yield int(before) + (int(now) - int(before)) * rise
