"""Encodes with the kernels of the program given in place of ours, then decodes with ours."""

import subprocess
import sys
from unittest import mock

import numpy as np

import jscd
from jscd import _core
from jscd.source.model import shipped_model


def call(name, numbers, *arrays, kind=np.uint8):
    content = b"".join(
        bytes(array) if isinstance(array, bytes) else array.tobytes() for array in arrays
    )
    command = [*sys.argv[1:], name, *(str(int(number)) for number in numbers)]
    return np.frombuffer(
        subprocess.run(command, input=content, stdout=subprocess.PIPE, check=True).stdout, kind
    ).copy()


def embedded(answer):
    planes, size = map(int, answer[:16].view(np.uint64))
    return answer[16 : 16 + size], planes, answer[16 + size :].copy().view(np.float64)


def analyse(pixels):
    shape = (pixels.shape[2], *pixels.shape[:2])
    return call("analyse", shape, pixels, kind=np.float32).reshape(shape)


def rcpc_encode(bits, rate):
    return call("rcpc", (*bits.shape, rate), bits).reshape(
        len(bits), _core.rcpc_length(bits.shape[1], rate)
    )


FOREIGN = {
    "analyse": analyse,
    "rcpc_encode": rcpc_encode,
    "permutation": lambda size, seed: call("permutation", (size, seed), kind=np.uint32),
    "ldpc_encode": lambda bits, *sizes: call("ldpc", (bits.size, *sizes), bits),
    "spiht_encode": lambda planes, *sizes: embedded(call("spiht", (*planes.shape, *sizes), planes)),
    "compress": lambda planes, step, _, *sizes: embedded(
        call("compress", (*planes.shape, *sizes, 64 * step), planes, shipped_model().weights)
    ),
}

picture = jscd.load_picture(jscd.SAMPLE)[:301, :437]
for scheme in "layered", "spiht":
    with mock.patch.multiple(_core, **FOREIGN):
        symbols = jscd.encode(picture, scheme)
    received = jscd.decode(jscd.Channel("awgn", 1)(symbols))
    identical = np.array_equal(symbols, jscd.encode(picture, scheme))
    print(
        f"{scheme}: {jscd.psnr(picture, received.picture):.2f} dB, identical symbols: {identical}"
    )
    assert received.status["final"] and identical
