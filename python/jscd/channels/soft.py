"""What a receiver knows of the values that were sent."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from jscd.arrays import Floats, Llrs, Samples, fit, to_values
from jscd.cores import cores_for, on_all_cores
from jscd.errors import InputError


@dataclass(frozen=True, eq=False)
class Soft:
    """What was heard of each real value x of a stream, as y = x + noise of variance s^2.

    ln p(y | x) = evidence x / 2 - precision x^2 / 2 + a constant, so the Soft of two passes is
    their sum, and zero is an erasure. Both arrays are float32, one item to a value.

    >>> one = Soft(np.float32([2, -4]), np.float32([1, 1]))
    >>> both = one + one
    >>> (both.evidence / (2 * both.precision)).tolist()
    [1.0, -2.0]
    """

    evidence: Llrs
    """2y / s^2. Where x is +1 or -1, this is its LLR."""
    precision: Floats | None = None
    """1 / s^2, or None if it is unknown. The evidence may then have any scale."""

    @classmethod
    def of(cls, heard: "Soft | Llrs | Samples") -> "Soft":
        """A Soft as it is. LLRs or complex symbols become one of unknown precision."""
        if isinstance(heard, Soft):
            return heard
        if np.iscomplexobj(heard):
            return cls(to_values(np.ravel(heard).astype(np.complex64, copy=False)))
        return cls(np.asarray(heard, np.float32).ravel())

    @classmethod
    def erased(cls, size: int, with_precision: bool = True) -> "Soft":
        """Nothing heard of that many values."""
        precision = np.zeros(size, np.float32) if with_precision else None
        return cls(np.zeros(size, np.float32), precision)

    @property
    def size(self) -> int:
        """The number of values."""
        return self.evidence.size

    @property
    def known_precision(self) -> Floats:
        """The precision, for values that mean nothing without it."""
        if self.precision is None:
            raise InputError("LLRs are not enough for this stream: it needs each value's precision")
        return self.precision

    def reordered(self, order: Callable[[Floats], Floats]) -> "Soft":
        """With both arrays picked or shuffled by that function. Long ones get a core each."""
        if self.precision is None:
            return Soft(order(self.evidence))
        each = on_all_cores if cores_for(self.size // 4) > 1 else map
        return Soft(*each(order, (self.evidence, self.precision)))

    def __getitem__(self, places: slice | np.ndarray) -> "Soft":
        return Soft(
            self.evidence[places], None if self.precision is None else self.precision[places]
        )

    def __add__(self, other: "Soft") -> "Soft":
        if self.precision is None or other.precision is None:
            return Soft(self.evidence + other.evidence)
        return Soft(self.evidence + other.evidence, self.precision + other.precision)

    def scaled(self, factor: float) -> "Soft":
        """As if the noise variance were `factor` times smaller."""
        precision = None if self.precision is None else self.precision * np.float32(factor)
        return Soft(self.evidence.clip(-1e18, 1e18) * np.float32(factor), precision)

    def fitted(self, size: int) -> "Soft":
        """Cut to `size` values, or padded with erasures."""
        precision = None if self.precision is None else fit(self.precision, size)
        return Soft(fit(self.evidence, size), precision)
