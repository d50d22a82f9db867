"""Fit the source model to pictures."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

import numpy as np
from PIL import Image

from jscd import _core
from jscd.arrays import Picture
from jscd.source import wavelet
from jscd.source.model import Model

_LONGEST_CROP = 768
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
        view = _random_view(pictures[index % len(pictures)], rng)
        answers = int(view.shape[0] * view.shape[1] * 2 ** rng.uniform(-3.5, 0.5)) + 1
        step = _core.SPIHT_STEP * 2 ** rng.uniform(-0.5, 1.5)
        # Weighing short streams up keeps the model good where weak links use it.
        trainer.add(wavelet.analyse(view), step, answers, _EXAMPLES / _VIEWS / (1.5 * answers))
    for first, last in progress(list(pairwise(_RATES))):
        trainer.epoch(first, last)
    return Model.rounded(trainer.rows(), trainer.outputs())


def _random_view(picture: Picture, rng: np.random.Generator) -> Picture:
    """Crops, scales, turns and recolourings, so that a few pictures stand for many."""
    height, width = (min(side, _LONGEST_CROP) for side in picture.shape[:2])
    top, left = (
        rng.integers(spare + 1) for spare in np.subtract(picture.shape[:2], (height, width))
    )
    image = Image.fromarray(picture[top : top + height, left : left + width])
    if rng.random() < 0.5:
        image = image.convert("L")
    if rng.random() < 0.3 and min(image.size) >= 128:
        side = int(min(image.size) / 2**0.5) // 2
        x, y = image.width // 2, image.height // 2
        turned = image.rotate(rng.uniform(0, 90), Image.Resampling.BICUBIC)
        image = turned.crop((x - side, y - side, x + side, y + side))
    if rng.random() < 0.7:
        zoom = 2 ** rng.uniform(-0.8, 0.6)
        image = image.resize(
            [max(round(s * zoom), 1) for s in image.size], Image.Resampling.LANCZOS
        )
    view = np.rot90(np.asarray(image), rng.integers(4))
    if rng.random() < 0.5:
        view = view[::-1]
    if view.ndim == 3 and rng.random() < 0.3:
        view = view[..., rng.permutation(3)]
    return np.invert(view) if rng.random() < 0.3 else view
