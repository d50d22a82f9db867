"""Fit a source model to pictures."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

import numpy as np

from jscd import _core
from jscd.arrays import Picture
from jscd.experiments.views import random_view
from jscd.source import compressed, wavelet
from jscd.source.model import WIDTHS, Model

_VIEWS = 768
_EXAMPLES = 24_000_000
_ROUNDS, _VIEWS_A_ROUND, _EXAMPLES_A_VIEW = 40, 264, 25_000
_ANSWERS_A_BYTE = 11
_RATES = np.linspace(0.006, 0, 4)


def train_model(
    pictures: Sequence[Picture],
    seed: int = 0,
    scale: float = 1.0,
    progress: Callable[[Iterable], Iterable] = iter,
) -> Model:
    """A model for source coder 1. `scale` multiplies the examples, the time and the memory."""
    rng, trainer = np.random.default_rng(seed), _core.Trainer(seed, WIDTHS[1])
    views = max(round(_VIEWS * scale), 1)
    for index in progress(range(views)):
        view = random_view(pictures[index % len(pictures)], rng)
        answers = int(view.shape[0] * view.shape[1] * 2 ** rng.uniform(-3.5, 0.5)) + 1
        step = _core.SPIHT_STEP * 2 ** rng.uniform(-0.5, 1.5)
        # Weighing short streams up keeps the model good where weak links use it.
        share = _EXAMPLES / _VIEWS / (1.5 * answers)
        trainer.add(wavelet.analyse(view), step, answers, share, None, _core.NO_PLANE)
    for first, last in progress(list(pairwise(_RATES))):
        trainer.epoch(first, last)
    return Model.rounded(trainer.rows(), trainer.outputs())


def train_wide_model(
    pictures: Sequence[Picture],
    seed: int = 0,
    scale: float = 1.0,
    progress: Callable[[Iterable], Iterable] = iter,
) -> Model:
    """A model for source coder 2. In each round, the last model chooses new views' answers."""
    rng, trainer = np.random.default_rng(seed), _core.Trainer(seed, WIDTHS[2])
    rounds = max(round(_ROUNDS * scale), 2)
    views = max(round(_VIEWS_A_ROUND * _ROUNDS * scale / rounds), 1)
    for first, last in progress(list(pairwise(np.linspace(0.002, 0, rounds + 1)))):
        guide = Model.rounded(trainer.rows(), trainer.outputs())
        trainer.forget_examples()
        for index in rng.permutation(max(views, len(pictures)))[:views]:
            view = random_view(pictures[index % len(pictures)], rng, 384)
            _add_view(trainer, compressed.Encoder(view, guide), rng)
        trainer.epoch(first, last)
    return Model.rounded(trainer.rows(), trainer.outputs())


def _add_view(
    trainer: _core.Trainer, encoder: compressed.Encoder, rng: np.random.Generator
) -> None:
    """Half are cut anywhere and not chosen, as hybrid's bases and the fallback layers are."""
    count = int(encoder.coefficients[0].size * 2 ** rng.uniform(-7, -3)) + 1
    answers = _ANSWERS_A_BYTE * count
    step, last = (
        encoder.ending(count)
        if rng.random() < 0.5
        else (rng.choice(compressed.STEPS[2]), _core.NO_PLANE)
    )
    most, share = answers * (1 if last == _core.NO_PLANE else 2), _EXAMPLES_A_VIEW / answers
    trainer.add(encoder.coefficients, step / 64, most, share, encoder.model.kernel, last)
