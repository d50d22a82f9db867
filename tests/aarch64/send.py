"""Encodes with the kernels of the program given in place of ours, then decodes with ours."""

import subprocess
import sys
from unittest import mock

import numpy as np

import jscd
from jscd import _core
from jscd.source.model import WIDTHS, shipped_model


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


def width_and_weights(kernel):
    (model,) = (m for m in map(shipped_model, WIDTHS) if m.kernel is kernel)
    return WIDTHS[model.coder], model.weights


def compress(planes, step, kernel, most_bytes, last, _keeps_logits):
    width, weights = width_and_weights(kernel)
    numbers = (*planes.shape, most_bytes, last + 1, 256 * step, width)
    answer = call("compress", numbers, planes, weights)
    end = 8 + 8 * int(answer[0])
    return embedded(answer[end:].copy()), answer[8:end].view(np.uint64), np.empty(0, np.int16)


def turn_colours(planes, matrix):
    planes.flat = call("turn", planes.shape, planes, matrix, kind=np.float32)


def decompress_knowing(data, planes, step, kernel, _logits, out, knowledge):
    width, weights = width_and_weights(kernel)
    numbers = (*out.shape, planes, data.size, 256 * step, width)
    answer = call("decompress", numbers, out, weights, data)
    out.flat, knowledge.flat = answer[: out.nbytes].view(np.float32), answer[out.nbytes : -1]
    return int(answer[-1])


def variance_classes(knowledge, threshold, weights, _threads):
    shape = knowledge.shape[1:]
    return call("classes", (*shape, threshold), knowledge, weights).reshape(shape)


def mix(values, _):
    values[:] = call("mix", [values.size], values, kind=np.float32)


FOREIGN = {
    "decompress_knowing": decompress_knowing,
    "variance_classes": variance_classes,
    "mix": mix,
    "analyse": analyse,
    "rcpc_encode": rcpc_encode,
    "permutation": lambda size, seed: call("permutation", (size, seed), kind=np.uint32),
    "ldpc_encode": lambda bits, *sizes: call("ldpc", (bits.size, *sizes), bits),
    "spiht_encode": lambda planes, *sizes: embedded(call("spiht", (*planes.shape, *sizes), planes)),
    "compress": compress,
    "turn_colours": turn_colours,
}

picture = jscd.load_picture(jscd.SAMPLE)[:301, :437]
for plan in {}, {"scheme": "spiht"}, {"modulation": "16qam"}, {"scheme": "hybrid"}:
    with mock.patch.multiple(_core, **FOREIGN):
        symbols = jscd.encode(picture, **plan)
    quality = jscd.psnr(picture, jscd.decode(jscd.Channel("awgn", 1)(symbols)).picture)
    identical = np.array_equal(symbols, jscd.encode(picture, **plan))
    print(f"{plan}: {quality:.2f} dB, identical symbols: {identical}")
    assert quality > 28 and identical
