"""A digital base picture that decodes at the floor, and an analog remainder that sharpens it at
every SNR above. hybrid_plan.py has the reasoning, and source/remainder.py the estimate."""

from typing import Any

import numpy as np

from jscd.arrays import Bytes, Picture, Symbols, fit
from jscd.channels import Soft
from jscd.fec.interleaver import gather, scatter
from jscd.schemes import hybrid_sender, trained
from jscd.schemes.base import Decoded, Payload, Scheme
from jscd.schemes.budget import Budget
from jscd.schemes.floor import FLOOR_SNR
from jscd.schemes.header import COMPLEX, Header
from jscd.schemes.hybrid_format import POWER_UNIT, Layout
from jscd.schemes.layers import protect, recover
from jscd.schemes.options import MODEL, Option
from jscd.source import compressed, remainder, wavelet
from jscd.source.model import Model, shipped_model
from jscd.source.variances import VarianceModel, as_variance_model, shipped_variance_model

# A picture is final once the analog values have under this error left for each sample.
_UNSEEN_ERROR = 0.01

VARIANCE_MODEL = Option(
    "variance_model",
    as_variance_model,
    None,
    "FILE",
    "a variance model from `jscd train variance`",
    ("wiener",),
)


def base_values(base: Bytes, layout: Layout) -> Symbols:
    """What the base adds to each value of the payload, before it is scattered."""
    values = protect(base, [layout.parameters.layer])
    values *= layout.parameters.amplitude
    return fit(values, layout.values)


def recover_base(soft: Soft, layout: Layout) -> Bytes:
    """Every byte before the first block that fails. The analog values under it count as noise."""
    numbers = layout.parameters
    heard = _gathered(soft, slice(numbers.digital))
    evidence, precision = heard.evidence, heard.known_precision
    weights = numbers.amplitude / (1 + precision * np.float32(numbers.under_power / POWER_UNIT))
    evidence *= weights
    precision *= weights
    precision *= numbers.amplitude
    del weights
    return recover(heard, [numbers.layer])


def encode(picture: Picture, budget: Budget, **options: Any) -> Payload:
    """See Scheme."""
    layout, base, values, copies = hybrid_sender.split(picture, budget, **options)
    values += base_values(base, layout)
    return Payload(layout.parameters.pack(), scatter(values), copies, version=COMPLEX)


def decode(
    header: Header,
    soft: Soft,
    decoder: str,
    model: Model | None,
    variance_model: VarianceModel | None,
) -> Decoded:
    """See Scheme. Half of the progress is the base, and half the analog error that is removed."""
    layout = Layout.of(header, soft.size)
    numbers = layout.parameters
    model = trained.named(numbers.model, model, shipped_model(), "--model")
    base = recover_base(soft, layout)
    corrections, scales, source = layout.split(base)
    arguments = source, header.geometry, numbers.planes, numbers.step, model
    share = base.size / numbers.bytes
    if decoder == "base" or share < 1 or not layout.ranked:
        progress = share / 2 if layout.ranked else share
        final = share == 1 and (decoder == "base" or not layout.ranked)
        return Decoded(compressed.decode(*arguments), progress, final, {"analog": 0.0})
    shipped = shipped_variance_model()
    variances = trained.named(numbers.variance_model, variance_model, shipped, "--variance-model")
    digital = protect(base, [numbers.layer])
    prefix = compressed.read_prefix(*arguments)
    coefficients, classes, threshold = (
        prefix.coefficients,
        variances.classes(prefix),
        prefix.threshold,
    )
    del prefix
    remainder.correct(classes, corrections)
    ranking, errors = remainder.Ranking(classes, threshold, layout.ranked), np.zeros(2)
    for part, scale in zip(layout.segments, scales, strict=True):
        heard = _gathered(soft, place := layout.place_of(part))
        if place.start < numbers.digital:
            heard.evidence[:] -= 2 * numbers.amplitude * heard.known_precision * digital[place]
        errors += ranking.estimate(coefficients, part, scale, heard)
    del ranking, classes, digital
    removed = float(1 - errors[1] / errors[0])
    final = bool(errors[1] < _UNSEEN_ERROR * header.geometry.samples)
    return Decoded(wavelet.synthesise(coefficients), 0.5 + removed / 2, final, {"analog": removed})


def _gathered(soft: Soft, part: slice) -> Soft:
    return Soft(gather(soft.evidence, part), gather(soft.known_precision, part))


SCHEME = Scheme(
    "hybrid",
    4,
    ("base", "wiener"),
    encode,
    decode,
    sender_options=(FLOOR_SNR, MODEL, VARIANCE_MODEL),
    receiver_options=(MODEL, VARIANCE_MODEL),
    versions=(COMPLEX,),
)
