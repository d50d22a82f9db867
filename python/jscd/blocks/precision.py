"""A Soft as a segment. A stream has no room for the precision, so that goes on the `jscd` tag."""

import numpy as np

from jscd.arrays import Samples, fit, to_complex, to_values
from jscd.blocks.pdu import Meta
from jscd.channels import Soft

KEY = "precision"
"""The bytes of a float32 for each real value."""


def tag_of(soft: Soft) -> Meta:
    """The tag's entry for the precision; empty if that is unknown."""
    return {} if soft.precision is None else {KEY: soft.precision.astype("<f4").tobytes()}


def symbols_of(soft: Soft) -> Samples:
    """The complex symbols that were heard, at unit gain, and zero where they are erased."""
    precision = soft.known_precision
    return to_complex(soft.evidence / np.where(precision > 0, 2 * precision, np.float32(np.inf)))


def soft_of(items: np.ndarray, meta: Meta | None, first: int = 0) -> Soft:
    """The Soft of a segment's LLRs or complex symbols, from its item `first` on."""
    is_complex = np.iscomplexobj(items)
    values = to_values(items) if is_complex else items
    if (stored := (meta or {}).get(KEY)) is None:
        return Soft(values)
    precision = np.frombuffer(stored, "<f4", len(stored) // 4)[first * (1 + is_complex) :]
    precision = fit(precision, values.size)
    with np.errstate(all="ignore"):
        return Soft(2 * precision * values if is_complex else values, precision)


def without(meta: Meta | None) -> Meta:
    """The tag without the precision."""
    return {key: value for key, value in (meta or {}).items() if key != KEY}
