"""The Linde-Buzo-Gray algorithm (1980), and the statistics of neighbouring indices."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
from PIL import Image

from jscd.arrays import Picture
from jscd.source import vq

_MOST_VECTORS = 400_000
_LEAST_IMPROVEMENT = 2e-4
_SHIFTS = ((0, 0), (1, 2), (2, 1), (3, 3))


def train_codebook(
    pictures: Sequence[Picture],
    seed: int = 0,
    augment: bool = True,
    progress: Callable[[Iterable], Iterable] = iter,
) -> vq.Codebook:
    """A codebook for those pictures. With `augment`, they are also turned and mirrored."""
    rng = np.random.default_rng(seed)
    planes = [np.asarray(Image.fromarray(picture).convert("L")) for picture in pictures]
    views = _views(planes) if augment else planes
    vectors = np.concatenate([vq.to_blocks(view).reshape(-1, vq.SIDE**2) for view in views])
    vectors = vectors[rng.permutation(len(vectors))[:_MOST_VECTORS]].astype(np.float32)
    codewords = vectors.mean(axis=0, keepdims=True)
    for _ in progress(range(vq.INDEX_BITS)):
        nudge = rng.normal(0, 0.5, codewords.shape)
        codewords = _lloyd(vectors, np.concatenate([codewords + nudge, codewords - nudge]))
    pixels = np.rint(codewords).clip(0, 255).astype(np.uint8)
    pixels = pixels[np.argsort(pixels.mean(axis=1), kind="stable")]
    return vq.Codebook.of(pixels, *_statistics(planes, pixels))


def _views(planes: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
    for plane in planes:
        for turned in plane, plane.T:
            yield from (turned, turned[::-1], turned[:, ::-1], turned[::-1, ::-1])


def _lloyd(vectors: np.ndarray, codewords: np.ndarray) -> np.ndarray:
    before = np.inf
    while True:
        indices = vq.nearest(vectors, codewords)
        errors = ((vectors - codewords.astype(np.float32)[indices]) ** 2).sum(axis=1)
        counts = np.bincount(indices, minlength=len(codewords))
        sums = [np.bincount(indices, pixel, len(codewords)) for pixel in vectors.T]
        codewords = np.transpose(sums) / np.maximum(counts, 1)[:, None]
        # A codeword that nothing chose moves to where the error is worst.
        if unused := np.count_nonzero(counts == 0):
            codewords[counts == 0] = vectors[np.resize(np.argsort(-errors), unused)]
        if errors.mean() >= before * (1 - _LEAST_IMPROVEMENT):
            return codewords
        before = errors.mean()


def _statistics(
    planes: Sequence[np.ndarray], codewords: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    counts = np.zeros((2, vq.CODEWORDS**2))
    for view in _views(planes):
        for top, left in _SHIFTS[: min(view.shape)]:
            blocks = vq.to_blocks(view[top:, left:])
            indices = vq.nearest(blocks.reshape(-1, vq.SIDE**2), codewords).reshape(
                blocks.shape[:2]
            )
            for pairs, lines in zip(counts, (indices, indices.T), strict=True):
                joint = lines[:, :-1].astype(int) * vq.CODEWORDS + lines[:, 1:]
                pairs += np.bincount(joint.ravel(), minlength=pairs.size)
    counts = counts.reshape(2, vq.CODEWORDS, vq.CODEWORDS)
    prior = counts.sum(axis=(0, 1)) + 1
    prior /= prior.sum()
    by_chance = np.outer(prior, prior) * counts.sum(axis=(1, 2), keepdims=True)
    # Another picture may favour other indices, so the prior is flattened. No fit is recorded.
    return prior**0.85 / (prior**0.85).sum(), (counts + 0.5) / (by_chance + 0.5)
