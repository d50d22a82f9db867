"""Whole pictures, from memory to memory, beside OpenJPEG at a quarter of a bit a pixel."""

import dataclasses
import functools
import itertools
from collections.abc import Iterator

import numpy as np

import jscd
from benchmarks.peers import jpeg2000
from benchmarks.scaling import tiled
from benchmarks.timing import Ratio, Timed, compare, require, wall
from jscd.arrays import Picture
from jscd.cores import on_one_core
from jscd.experiments.codecs import opened
from jscd.pictures import Geometry
from jscd.source import compressed, spiht
from jscd.source.enhancement import Estimate
from jscd.source.model import shipped_model
from jscd.source.network import Network, shipped_network
from jscd.source.variances import shipped_variance_model

_DRAWS = 20


def ratios(picture: Picture) -> Iterator[tuple[str, Ratio]]:
    """Each key with its ratio, for a grey picture."""
    bits = picture.size // 4
    codestream = jpeg2000(picture, bits)
    their_encode = wall(lambda: jpeg2000(picture, bits))
    their_decode = wall(lambda: opened(codestream, is_grey=True))
    theirs = jscd.psnr(picture, opened(codestream, is_grey=True))

    stream = spiht.encode(picture, bits)
    decode = functools.partial(spiht.decode, stream.data, Geometry.of(picture), stream.planes)
    require(jscd.psnr(picture, decode()) > theirs - 1, "SPIHT's picture is poor")
    yield (
        "spiht_encode_vs_openjpeg",
        compare(wall(lambda: spiht.encode(picture, bits)), their_encode),
    )
    yield "spiht_decode_vs_openjpeg", compare(wall(decode), their_decode)

    layered = _draws(picture, "layered", "awgn")
    require(jscd.decode(layered[0]).status["final"], "a layer was lost")
    yield "layered_encode_vs_openjpeg", compare(wall(lambda: jscd.encode(picture)), their_encode)
    yield "layered_decode_vs_openjpeg", compare(_decoding(layered, None), their_decode, _DRAWS)

    # Two pictures in turn, since a receiver remembers the last base.
    both = [jscd.encode(each, "hybrid") for each in (picture, np.roll(picture, 1, 1))]
    hybrid = [heard.evidence for heard in map(jscd.Channel(), both * (_DRAWS // 2))]
    require(jscd.decode(hybrid[0]).status["analog"] > 0, "the remainder was not used")
    encode_hybrid = wall(lambda: jscd.encode(picture, "hybrid"))
    yield "hybrid_encode_vs_openjpeg", compare(encode_hybrid, their_encode)
    yield "hybrid_decode_vs_openjpeg", compare(_decoding(hybrid, None), their_decode, _DRAWS)
    yield "enhance_vs_openjpeg", compare(_sharpening(picture, bits // 8), their_decode)

    colour = jscd.load_picture(jscd.SAMPLE)
    their_colour = wall(
        functools.partial(opened, jpeg2000(colour, colour.size // 12), is_grey=False)
    )
    yield (
        "enhance_colour_vs_openjpeg",
        compare(_sharpening(colour, colour.size // 96), their_colour),
    )

    large = np.tile(colour, (1, 2, 1))[:480, :640]
    packing, layering = wall(lambda: list(jscd.pack(large))), wall(lambda: jscd.encode(large))
    yield "pack_vs_layered_encode", compare(packing, layering, 9)

    # The effort varies from draw to draw, so each round is the sum over all of them.
    planned = _draws(picture, "spiht", "awgn")
    joint, sova = (
        wall(functools.partial(_decode_all, planned, name)) for name in ("joint", "sova")
    )
    yield "joint_vs_sova", compare(joint, sova, 5)

    for scheme, method in ("scalar", "mohr"), ("vq", "index-median"):
        draws = _draws(picture, scheme, "bsc")
        for decoder in method, "mmse":
            none, better = (
                jscd.psnr(picture, jscd.decode(draws[0], d).picture) for d in ("none", decoder)
            )
            require(better > none, f"{scheme} {decoder} gains nothing")
            key = f"{scheme}_{decoder.replace('-', '_')}_vs_openjpeg"
            yield key, compare(_decoding(draws, decoder), their_decode, 9)


def core_ratios() -> Iterator[tuple[str, Ratio]]:
    """All of the machine's cores against one. The key is for a machine with two."""
    picture = tiled(jscd.load_picture(jscd.SAMPLE), 1936, 1291)
    heard = jscd.Channel("awgn", 0)(jscd.encode(picture, "hybrid"))
    every, one = wall(lambda: jscd.decode(heard)), wall(lambda: on_one_core(jscd.decode, heard))
    yield "decode_two_cores_vs_one", compare(every, one, 3)


def _sharpening(picture: Picture, count: int) -> Timed:
    """What follows the arithmetic decoder: the variance model, the network and the transform."""
    encoder = compressed.Encoder(picture, shipped_model(2))
    stream = encoder.encode(count, *encoder.ending(count))
    prefix = compressed.read_prefix(
        stream.data, Geometry.of(picture), stream.planes, stream.step, encoder.model
    )

    def finished(network: Network | None) -> Picture:
        fresh = dataclasses.replace(prefix, coefficients=prefix.coefficients.copy())
        return Estimate.of(fresh, shipped_variance_model()).picture(network)

    plain, sharp = (jscd.psnr(picture, finished(each)) for each in (None, shipped_network()))
    require(sharp > plain, "the network gains nothing")
    return wall(lambda: finished(shipped_network()))


def _draws(picture: Picture, scheme: str, kind: str) -> list[np.ndarray]:
    """At the design SNR, or with 1% bit errors."""
    symbols, channel = jscd.encode(picture, scheme), jscd.Channel(kind, snr=0, ber=0.01)
    return [channel(symbols) for _ in range(_DRAWS)]


def _decoding(draws: list[np.ndarray], decoder: str | None) -> Timed:
    turns = itertools.cycle(draws)
    return wall(lambda: jscd.decode(next(turns), decoder, enhance="off"))


def _decode_all(draws: list[np.ndarray], decoder: str) -> None:
    for llrs in draws:
        jscd.decode(llrs, decoder)
