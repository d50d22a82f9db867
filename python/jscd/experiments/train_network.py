"""Fit the sharpening network to pictures, on squared error alone. Only this needs PyTorch."""

import contextlib
import importlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from jscd.arrays import Picture
from jscd.channels import Channel
from jscd.errors import InputError, NoPictureError
from jscd.experiments.views import random_view
from jscd.link.sender import encode
from jscd.pictures import Geometry
from jscd.schemes import hybrid, weaving
from jscd.schemes.hybrid_format import PayloadLayout
from jscd.source import colours, compressed, network, wavelet
from jscd.source.enhancement import GRAIN, Estimate, Scene
from jscd.source.model import shipped_model
from jscd.source.network import INPUTS, OUTPUTS, SHAPES, Network
from jscd.source.variances import shipped_variance_model

_STEPS, _BATCH, _PATCH, _THREADS = 16_000, 6, 96, 2
_VIEW, _POOL, _STEPS_A_VIEW = 256, 400, 5
_RATE, _WARM_STEPS, _MOMENTUM = 1e-3, 50, 0.93
_EASY_ERROR = 0.5  # a pixel, so that a flat patch does not weigh too much


def train_network(
    pictures: Sequence[Picture],
    seed: int = 0,
    scale: float = 1.0,
    progress: Callable[[Iterable], Iterable] = iter,
) -> Network:
    """A network for those pictures. `scale` multiplies the time.

    The inner layers learn by Muon (Jordan and others, 2024), which steps along the momentum made
    orthogonal.
    """
    try:
        torch = importlib.import_module("torch")
    except ImportError:
        raise InputError("training a network needs PyTorch: pip install torch") from None
    # Its own threads crawl if another program wants a core, so ours share out each batch.
    torch.set_num_threads(1)
    rng, steps = np.random.default_rng(seed), max(round(_STEPS * scale), 1)
    filters, biases = {}, {}
    for name, (side, inputs, outputs) in SHAPES.items():
        spread = (0.1 if name.startswith("leave") else 1) / (3 * side**2 * inputs) ** 0.5
        start = torch.tensor(
            rng.normal(0, spread, (outputs, side, side, inputs)).astype(np.float32)
        )
        filters[name], biases[name] = start.requires_grad_(), torch.zeros(outputs).requires_grad_()

    def layer(name: str, image: Any, rectify: bool, onto: Any) -> Any:
        image, kernel = (
            x.permute(0, 3, 1, 2) for x in (image.relu() if rectify else image, filters[name])
        )
        result = torch.conv2d(image, kernel, biases[name], 1, SHAPES[name][0] // 2)
        return result.permute(0, 2, 3, 1) + (0 if onto is None else onto)

    momenta = {n: torch.zeros_like(w) for n, w in filters.items() if not n.startswith("leave")}
    adam = torch.optim.Adam(
        [*biases.values(), *(w for n, w in filters.items() if n not in momenta)], betas=(0.9, 0.99)
    )
    weights = [*filters.values(), *biases.values()]

    def slopes_of(patches: list[list[np.ndarray]]) -> Any:
        levels = [torch.from_numpy(np.stack(level)).float() for level in zip(*patches, strict=True)]
        return torch.autograd.grad(_loss(layer, levels) / _THREADS, weights)

    def direction_of(name: str) -> Any:
        slope = filters[name].grad
        return _orthogonal(slope.lerp(momenta[name].lerp_(slope, 1 - _MOMENTUM), _MOMENTUM))

    examples = _examples(pictures, np.random.default_rng([seed, 1]))
    pool = [next(examples) for _ in range(min(_POOL, steps))]
    threads = ThreadPoolExecutor(_THREADS, initializer=torch.set_num_threads, initargs=(1,))
    for step in progress(range(steps)):
        if step % _STEPS_A_VIEW == 0:
            pool = [*pool[1:], next(examples)]
        patches = [_patch(pool[n], rng) for n in rng.integers(len(pool), size=_BATCH)]
        shares = threads.map(slopes_of, (patches[n::_THREADS] for n in range(_THREADS)))
        for weight, *slopes in zip(weights, *shares, strict=True):
            weight.grad = sum(slopes)
        torch.nn.utils.clip_grad_norm_(weights, 0.3)
        rate = adam.param_groups[0]["lr"] = _RATE * min(
            (step + 1) / _WARM_STEPS, 1, 1.25 * (1 - step / steps)
        )
        adam.step()
        with torch.no_grad():
            for name, direction in zip(momenta, threads.map(direction_of, momenta), strict=True):
                filters[name] -= rate * (0.4 * direction + 0.2 * filters[name])
    threads.shutdown()
    matrices = (torch.vstack([filters[name].flatten(1).T, biases[name]]) for name in SHAPES)
    return Network(b"".join(m.detach().numpy().astype("<f2").tobytes() for m in matrices))


def _examples(pictures: Sequence[Picture], rng: np.random.Generator) -> Iterator[Any]:
    """Without end. Each is made on another thread while the one before is in use."""
    with ThreadPoolExecutor(1) as maker:
        upcoming = maker.submit(_example, pictures, rng)
        while True:
            ready, upcoming = upcoming.result(), maker.submit(_example, pictures, rng)
            yield ready


def _loss(layer: network.Layer, levels: list[Any]) -> Any:
    """Each patch's squared error, against what it was."""
    before: Any = _EASY_ERROR * _PATCH**2
    after: Any = 0
    outputs = network.run(layer, [level[..., :INPUTS].contiguous() for level in levels])
    for level, steps in zip(levels, outputs, strict=True):
        errors, wanted = level[..., OUTPUTS : 2 * OUTPUTS].square(), level[..., INPUTS:]
        before = before + wanted.square().sum((1, 2, 3))
        after = after + (wanted - steps * errors).square().sum((1, 2, 3))
    return (after / before).mean()


def _orthogonal(slopes: Any) -> Any:
    """With equal singular values and entries near 1, by Newton and Schulz's iteration."""
    matrix = slopes.flatten(1) / (slopes.norm() + 1e-12)
    for _ in range(5):
        square = matrix @ matrix.T
        matrix = 3.4445 * matrix + (2.0315 * square @ square - 4.775 * square) @ matrix
    return (matrix * max(matrix.shape) ** 0.5).reshape(slopes.shape)


def _patch(example: list[np.ndarray], rng: np.random.Generator) -> list[np.ndarray]:
    top, left = GRAIN * rng.integers((_VIEW - _PATCH) // GRAIN + 1, size=2)
    return [
        level[top >> shift :, left >> shift :][: _PATCH >> shift, : _PATCH >> shift]
        for shift, level in enumerate(example, 1)
    ]


def _example(pictures: Sequence[Picture], rng: np.random.Generator) -> list[np.ndarray]:
    """For each level: the network's inputs, and then the true errors."""
    view = random_view(pictures[rng.integers(len(pictures))], rng, 448)
    top, left = (rng.integers(max(side - _VIEW, 0) + 1) for side in view.shape[:2])
    view = view[top : top + _VIEW, left : left + _VIEW]
    view = np.pad(
        view,
        [(0, _VIEW - side) for side in view.shape[:2]] + [(0, 0)] * (view.ndim - 2),
        "symmetric",
    )
    if rng.random() < 0.3:  # a camera's grain, which scaled photographs have lost
        grain = rng.normal(0, rng.uniform(0.5, 3), (_VIEW, _VIEW, 1)[: view.ndim])
        view = np.rint(view + grain + rng.normal(0, 0.7, view.shape)).clip(0, 255).astype(np.uint8)
    estimate = (rng.random() < 0.4 and _by_hybrid(view, rng)) or _by_prefix(view, rng)
    true, scene, whole = wavelet.analyse(view), Scene(estimate), slice(0, _VIEW)
    colours.turn(true, estimate.angles)
    wrong = (true - estimate.coefficients) / scene.unit
    examples = []
    for level, shown in enumerate(scene.looks(whole, whole, twice=False)[0]):
        errors = np.zeros((*shown.shape[:2], OUTPUTS), np.float32)
        for n, band in enumerate(scene.bands(wrong, level, whole, whole)):
            errors[..., n] = band
        examples.append(np.dstack([shown, errors]).clip(-999, 999).astype(np.float16))
    return examples


def _by_prefix(view: Picture, rng: np.random.Generator) -> Estimate:
    """From 0.04 to 2 bits a pixel. Most end where they were meant to."""
    count = int(_VIEW**2 / 8 * 2 ** rng.triangular(-4.7, -2, 1))
    encoder = compressed.Encoder(view, shipped_model(2 if rng.random() < 0.9 else 1))
    ending = encoder.ending(count) if rng.random() < 0.75 else ()
    stream = encoder.encode(count, *ending)
    described = Geometry.of(view), stream.planes, stream.step, encoder.model
    return Estimate.of(compressed.read_prefix(stream.data, *described), shipped_variance_model())


def _by_hybrid(view: Picture, rng: np.random.Generator) -> Estimate | None:
    floor, symbols = rng.uniform(-6, 2), int(_VIEW**2 * 2 ** rng.uniform(-2.7, 0))
    channel = Channel("awgn", floor + rng.triangular(0.3, 1, 27), seed=int(rng.integers(2**31)))
    with contextlib.suppress(NoPictureError):
        header, soft = weaving.read_header(
            channel(encode(view, "hybrid", symbols=symbols, floor_snr=floor))
        )
        layout = PayloadLayout.of(header, soft.size)
        base = hybrid.recover_base(soft, layout)
        if layout.ranked and base.size == layout.parameters.bytes:
            return hybrid.estimate_of(layout, base, soft)[0]
    return None
