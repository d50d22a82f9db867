"""No argument of a public function may crash the interpreter, so it is tried in another one."""

import contextlib
import sys
import warnings

import numpy as np

import jscd
import optional
from jscd.fec import crc, rcpc
from jscd.pictures import Geometry
from jscd.source import spiht
from optional import needs

resource = optional.module("resource")

PICTURE = np.arange(48, dtype=np.uint8).reshape(6, 8)
BITS = np.ones((1, 40), np.uint8)
LLRS = np.ones((1, rcpc.coded_length(40, 16)), np.float32)
CALLS = [
    (rcpc.coded_length, 40, 16),
    (rcpc.encode, BITS, 16),
    (rcpc.viterbi, LLRS, 40, 16, BITS),
    (rcpc.sova, LLRS, 40, 16, BITS),
    (rcpc.viterbi, np.ones((1, 12)), 0, 16),
    (rcpc.sova, np.ones((1, 12)), 0, 16),
    (rcpc.sova, np.ones((0, min(2**33 + 12, sys.maxsize // 8))), 2**32, 16),
    (rcpc.sova, np.ones((1, 10)), 2**64 - 1, 16),
    (rcpc.list_decode, LLRS, 40, 16, 8),
    (crc.append, BITS),
    (crc.packetise, BITS[0], 8),
    (crc.passes, BITS),
    (spiht.encode, PICTURE, 99, 8),
    (spiht.decode, BITS[0], Geometry(8, 6, 1), 9),
    (lambda *given: spiht.parser(*given[:2]).feed(given[2]), Geometry(8, 6, 1), 9, BITS[0]),
    (lambda *sides: spiht.decode(BITS[0], Geometry(*sides), 28), 8, 6, 1),
    (jscd.encode, PICTURE, "spiht"),
    (jscd.Sender().encode, PICTURE, int, 0.0),
    (jscd.decode, jscd.encode(PICTURE), None),
    (lambda *soft: jscd.decode(jscd.Soft(*soft)), jscd.encode(PICTURE), None),
    (jscd.psnr, PICTURE, PICTURE),
    (jscd.Channel(), LLRS[0]),
    (jscd.transmit, PICTURE),
    (jscd.receive, jscd.transmit(PICTURE)),
]
NUMBERS = [0, 1, -1, 17, 65536, 2**31 - 1, 2**32, 2**63, 2**64 - 1, 2**64 - 6, 0.5, np.nan, np.inf]
ARRAYS = [
    np.full(shape, value).astype(kind)
    for shape in [(), (0,), (0, 0), (1, 0), (0, 40), (7,), LLRS.shape, (2, 2, 2), (9000,)]
    for value, kind in [(255, "u1"), (np.nan, "f4"), (1e38, "f4"), (np.inf, "c8")]
]


def try_everything():
    resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32))
    warnings.simplefilter("ignore")
    for function, *arguments in CALLS:
        for place in range(len(arguments)):
            for odd in None, "", *NUMBERS, *ARRAYS:
                print(function, place, repr(odd)[:60], flush=True)
                with contextlib.suppress(Exception):
                    function(*arguments[:place], odd, *arguments[place + 1 :])
    print("survived")


@needs("gnuradio")
def test_no_argument_crashes_the_interpreter():
    from helpers import run

    assert run(sys.executable, __file__).stdout.endswith("survived\n")


if __name__ == "__main__":
    try_everything()
