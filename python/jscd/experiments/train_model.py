"""Fit the source model to pictures."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

import numpy as np

from jscd import _core
from jscd.arrays import Picture
from jscd.experiments.views import random_view
from jscd.source import wavelet
from jscd.source.model import Model

_VIEWS = 768
_EXAMPLES = 24_000_000
_RATES = np.linspace(0.006, 0, 4)


def train_model(
    pictures: Sequence[Picture],
    seed: int = 0,
    scale: float = 1.0,
    progress: Callable[[Iterable], Iterable] = iter,
) -> Model:
    """`scale` multiplies the number of examples, and with it the time and memory."""
    rng, trainer = np.random.default_rng(seed), _core.Trainer(seed)
    views = max(round(_VIEWS * scale), 1)
    for index in progress(range(views)):
        view = random_view(pictures[index % len(pictures)], rng)
        answers = int(view.shape[0] * view.shape[1] * 2 ** rng.uniform(-3.5, 0.5)) + 1
        step = _core.SPIHT_STEP * 2 ** rng.uniform(-0.5, 1.5)
        # Weighing short streams up keeps the model good where weak links use it.
        trainer.add(wavelet.analyse(view), step, answers, _EXAMPLES / _VIEWS / (1.5 * answers))
    for first, last in progress(list(pairwise(_RATES))):
        trainer.epoch(first, last)
    return Model.rounded(trainer.rows(), trainer.outputs())
