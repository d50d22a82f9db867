"""Many training pictures from a few."""

import numpy as np
from PIL import Image

from jscd.arrays import Picture


def random_view(picture: Picture, rng: np.random.Generator, longest_crop: int = 768) -> Picture:
    """Crops, scales, turns and recolourings, so that a few pictures stand for many."""
    height, width = (min(side, longest_crop) for side in picture.shape[:2])
    top, left = (
        rng.integers(spare + 1) for spare in np.subtract(picture.shape[:2], (height, width))
    )
    image = Image.fromarray(picture[top : top + height, left : left + width])
    if rng.random() < 0.5:
        image = image.convert("L")
    if rng.random() < 0.3 and min(image.size) >= 128:
        side = int(min(image.size) / 2**0.5) // 2
        x, y = image.width // 2, image.height // 2
        turned = image.rotate(rng.uniform(0, 90), Image.BICUBIC)
        image = turned.crop((x - side, y - side, x + side, y + side))
    if rng.random() < 0.7:
        zoom = 2 ** rng.uniform(-0.8, 0.6)
        image = image.resize([max(round(s * zoom), 1) for s in image.size], Image.LANCZOS)
    view = np.rot90(np.asarray(image), rng.integers(4))
    if rng.random() < 0.5:
        view = view[::-1]
    if view.ndim == 3 and rng.random() < 0.3:
        view = view[..., rng.permutation(3)]
    return np.invert(view) if rng.random() < 0.3 else view
