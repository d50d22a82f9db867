"""A digital base picture that decodes at the floor, and an analog remainder that sharpens it.

This is hybrid digital-analog coding (Mittal and Phamdo, 2002). hybrid_plan.py has the reasoning,
and source/remainder.py the estimate.
"""

import copy
import dataclasses
import functools
import math
from typing import Any

import numpy as np

from jscd.arrays import Bytes, Picture, Symbols, fit
from jscd.channels import Soft
from jscd.cores import on_all_cores
from jscd.errors import NoPictureError
from jscd.fec.interleaver import gather, scatter
from jscd.options import Option
from jscd.pictures import Geometry
from jscd.schemes import hybrid_sender, trained
from jscd.schemes.base import Decoded, Payload, Scheme
from jscd.schemes.budget import Budget
from jscd.schemes.floor import FLOOR_SNR
from jscd.schemes.header import COMPLEX, SHAPED, Header
from jscd.schemes.hybrid_format import POWER_UNIT, PayloadLayout
from jscd.schemes.layers import protect, recover
from jscd.schemes.sources import CODER, ENHANCE, MODEL, Enhance, Source, check_coder, network_for
from jscd.source import remainder
from jscd.source.enhancement import Estimate
from jscd.source.model import Model
from jscd.source.variances import VarianceModel, as_variance_model, shipped_variance_model

# A picture is final once the analog values have under this error left for each sample.
_UNSEEN_ERROR = 0.01
_MOST_KEPT = 2**20  # samples

VARIANCE_MODEL = Option(
    "variance_model",
    as_variance_model,
    None,
    "FILE",
    "a variance model from `jscd train variance`",
    ("wiener",),
)


def base_values(base: Bytes, layout: PayloadLayout) -> Symbols:
    """What the base adds to each value of the payload, before it is scattered."""
    values = protect(base, [layout.parameters.layer])
    values *= layout.parameters.amplitude
    return fit(values, layout.values)


def recover_base(soft: Soft, layout: PayloadLayout) -> Bytes:
    """Every byte before the first block that fails. The analog values under it count as noise."""
    numbers = layout.parameters
    heard = _gathered(soft, slice(numbers.digital))
    evidence, precision = heard.evidence, heard.known_precision
    weights = numbers.amplitude / (1 + precision * np.float32(numbers.under_power / POWER_UNIT))
    evidence *= weights
    precision *= weights
    precision *= numbers.amplitude
    del weights
    try:
        return recover(heard, [numbers.layer])
    except NoPictureError as error:
        needed = 10 ** (error.status["value_floor"] / 10)
        power = (numbers.digital_power - 2 * needed * numbers.under_power) / POWER_UNIT
        error.status = {**error.status, "value_floor": 10 * math.log10(needed / max(power, 1e-3))}
        raise


def encode(picture: Picture, budget: Budget, **options: Any) -> Payload:
    """The picture's payload: the coded base and the remainder, added and scattered."""
    layout, base, values, copies = hybrid_sender.split(picture, budget, **options)
    values += base_values(base, layout)
    return Payload(
        layout.parameters.pack(), scatter(values), copies, version=layout.parameters.version
    )


def decode(
    header: Header,
    soft: Soft,
    decoder: str,
    model: Model | None,
    variance_model: VarianceModel | None,
    enhance: Enhance,
) -> Decoded:
    """The picture of a payload. Half of its progress is the base, and half the remainder."""
    layout = PayloadLayout.of(header, soft.size)
    base, source = recover_base(soft, layout), layout.parameters.source
    share = base.size / layout.parameters.bytes
    if decoder == "base" or share < 1 or not layout.ranked:
        progress = share / 2 if layout.ranked else share
        final = share == 1 and (decoder == "base" or not layout.ranked)
        picture = source.picture(layout.split(base)[2], header.geometry, model, enhance)
        return Decoded(picture, progress, final, {"analog": 0.0, "coder": source.coder})
    estimate, before, after = estimate_of(layout, base, soft, model, variance_model)
    removed, final = 1 - after / before, after < _UNSEEN_ERROR * header.geometry.samples
    picture = estimate.picture(network_for(enhance, source.coder))
    return Decoded(picture, 0.5 + removed / 2, final, {"analog": removed, "coder": source.coder})


def estimate_of(
    layout: PayloadLayout,
    base: Bytes,
    soft: Soft,
    model: Model | None = None,
    variance_model: VarianceModel | None = None,
) -> tuple[Estimate, float, float]:
    """From a whole base and the analog values, with the expected error before and after them."""
    numbers, (corrections, scales, data) = layout.parameters, layout.split(base)
    shipped = shipped_variance_model()
    variances = trained.named(numbers.variance_model, variance_model, shipped, "--variance-model")
    digital = protect(base, [numbers.layer])
    described = data.tobytes(), numbers.source, layout.geometry, model, variances
    if layout.geometry.samples > _MOST_KEPT:
        estimate = _of_base(*described)
    else:
        estimate = copy.deepcopy(_of_last_base(*described))
    remainder.correct(estimate.classes, corrections)
    ranking = remainder.Ranking(estimate.classes, estimate.threshold, layout.ranked)

    def add(segment: tuple[slice, remainder.Scale]) -> tuple[float, float]:
        part, scale = segment
        heard = _gathered(soft, place := layout.place_of(part))
        if place.start < numbers.digital:
            heard.evidence[:] -= 2 * numbers.amplitude * heard.known_precision * digital[place]
        return ranking.estimate(estimate.coefficients, part, scale, heard)

    errors = sum(on_all_cores(add, zip(layout.segments, scales, strict=True)), np.zeros(2))
    return dataclasses.replace(estimate, has_analog=True), float(errors[0]), float(errors[1])


def _of_base(
    data: bytes, source: Source, size: Geometry, model: Model | None, variances: VarianceModel
) -> Estimate:
    return Estimate.of(source.prefix(np.frombuffer(data, np.uint8), size, model), variances)


# Previews, further passes and a sweep's trials all bring the same base again.
_of_last_base = functools.lru_cache(1)(_of_base)


def _gathered(soft: Soft, part: slice) -> Soft:
    return soft.reordered(lambda values: gather(values, part))


SCHEME = Scheme(
    "hybrid",
    4,
    ("base", "wiener"),
    encode,
    decode,
    sender_options=(FLOOR_SNR, MODEL, CODER, VARIANCE_MODEL),
    receiver_options=(MODEL, VARIANCE_MODEL, ENHANCE),
    check=check_coder,
    versions=(COMPLEX, SHAPED),
    hangs_on_floor=True,
)
