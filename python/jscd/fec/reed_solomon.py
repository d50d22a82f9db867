"""A Reed-Solomon erasure code in O(n log n), by the additive FFT of Lin, Chung and Han (2014).

Each column of a message holds the coefficients of a polynomial over GF(2^m), in their basis
X_i(x) = product of W_j(x) over the bits j of i. W_j is zero on 0 to 2^j - 1, and 1 at 2^j. Row i of
the code is the polynomials' values at i. So any k rows give back every column that has only k
coefficients, and columns of different k share one transform.

>>> message = np.array([[7, 1], [0, 2], [0, 3]], np.uint8)
>>> rows = encode(message, 6)
>>> decode(rows[[5, 0, 3]], np.array([5, 0, 3]))[:3].tolist()
[[7, 1], [0, 2], [0, 3]]
"""

import functools

import numpy as np

_POLYNOMIALS = {8: 0x11D, 16: 0x1002D}


class _Field:
    def __init__(self, bits: int) -> None:
        self.order, powers = 2**bits - 1, [1]
        for _ in range(self.order - 1):
            powers.append(powers[-1] << 1 ^ _POLYNOMIALS[bits] * (powers[-1] >> (bits - 1)))
        # The logarithm of zero is so large that any sum with it lands among the zeros.
        self.powers = np.array([*powers, *powers, *[0] * (2 * self.order + 1)], f"u{bits // 8}")
        self.logs = np.full(self.order + 1, 2 * self.order, np.int32)
        self.logs[powers] = np.arange(self.order)
        self.twiddles, self.slopes = [], []
        """For each j, the logarithms of W_j at every multiple of 2^(j + 1), and of its slope."""
        values, slope = np.arange(self.order + 1), 0
        for _ in range(bits):
            scale = self.order - self.logs[values[1]]
            values, slope = self.times(values, scale), (slope + scale) % self.order
            self.twiddles.append(self.logs[values[::2]])
            self.slopes.append(slope)
            # The next W is W (W + 1), which has the same slope.
            values = self.times(values[::2], self.logs[values[::2] ^ 1])

    def times(self, values: np.ndarray, logs: np.ndarray | int) -> np.ndarray:
        return self.powers[self.logs[values] + logs]

    def transform(self, rows: np.ndarray, undo: bool = False) -> None:
        """In place, from coefficients to values."""
        stages = range(len(rows).bit_length() - 1)
        for stage in stages if undo else reversed(stages):
            low, high = _halves(rows, stage)
            if undo:
                high ^= low
            low ^= self.times(high, self.twiddles[stage][: len(low), None, None])
            if not undo:
                high ^= low

    def derivative(self, rows: np.ndarray) -> np.ndarray:
        result = np.zeros_like(rows)
        for stage in range(len(rows).bit_length() - 1):
            _halves(result, stage)[0] ^= self.times(_halves(rows, stage)[1], self.slopes[stage])
        return result


def encode(message: np.ndarray, count: int) -> np.ndarray:
    """`count` rows of the code. There are 256 for a message of uint8, and 65,536 for uint16."""
    rows = np.zeros((_whole_transform(count), message.shape[1]), message.dtype)
    rows[: len(message)] = message
    _field(8 * message.itemsize).transform(rows)
    return rows[:count]


def decode(heard: np.ndarray, numbers: np.ndarray) -> np.ndarray:
    """The message, from the rows of those numbers. A column is right if they are enough for it.

    With L zero at the missing rows, f L is known everywhere, and there f = (f L)' / L'.
    """
    field, size = _field(8 * heard.itemsize), _whole_transform(int(numbers.max()) + 1)
    is_missing = np.ones(size, bool)
    is_missing[numbers] = False
    logs = np.append(0, field.logs[1:size])
    locator = _walsh(_walsh(is_missing) * _walsh(logs)) // size % field.order
    locator = locator.astype(np.int32)[:, None]
    rows = np.zeros((size, heard.shape[1]), heard.dtype)
    rows[numbers] = field.times(heard, locator[numbers])
    field.transform(rows, undo=True)
    field.transform(rows := field.derivative(rows))
    rows = field.times(rows, field.order - locator)
    rows[numbers] = heard
    field.transform(rows, undo=True)
    return rows


_field = functools.cache(_Field)


def _whole_transform(count: int) -> int:
    return 1 << (count - 1).bit_length()


def _halves(rows: np.ndarray, stage: int) -> np.ndarray:
    """Views of the rows whose number has that bit clear, and of those that have it set."""
    return rows.reshape(-1, 2, 1 << stage, *rows.shape[1:]).swapaxes(0, 1)


def _walsh(values: np.ndarray) -> np.ndarray:
    result = values.astype(np.int64)
    for stage in range(len(values).bit_length() - 1):
        low, high = _halves(result, stage)
        low[:], high[:] = low + high, low - high
    return result
