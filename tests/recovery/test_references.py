"""The fast code against the plain references, and those against brute force."""

import itertools

import numpy as np
import pytest

import jscd
from jscd import _core
from jscd.arrays import to_symbols
from jscd.fec import crc, rcpc
from jscd.pictures import Geometry
from jscd.recovery import filters
from jscd.reference import apri_sova
from jscd.reference import filters as plain
from jscd.source import spiht
from jscd.source.scalar import HeardBand, Quantiser
from jscd.source.tables import PUBLISHED


def in_sixteenths(llrs):
    """As the kernels round them."""
    return np.rint(16 * llrs).clip(-255, 255) / 16


@pytest.mark.parametrize(("rate", "snr"), [(12, -0.5), (16, -2.5), (27, -5)])
def test_the_search_gives_the_kernels_bits_and_fails_where_it_fails(rate, snr, grey):
    picture, payload, bits = grey[::4, ::4], 24, 24 + crc.CRC_BITS
    stream, geometry = spiht.encode(picture, 30 * payload), Geometry.of(picture)
    parser, channel = spiht.parser(geometry, stream.planes), jscd.Channel(snr=snr)
    failed = rescued = 0
    for number, packet in enumerate(crc.packetise(stream.data, payload)):
        draws = (
            in_sixteenths(channel(to_symbols(rcpc.encode(packet[None], rate)[0])))
            for _ in range(999)
        )
        # Only a packet that plain Viterbi gets wrong shows what the priors do.
        llrs = next(x for x in draws if (rcpc.viterbi(x[None], bits, rate) != packet).any())
        earlier = stream.data[: number * payload].tolist()
        prior = apri_sova.spiht_prior(geometry, stream.planes, earlier, payload)
        path = apri_sova.search(apri_sova.by_step(llrs.tolist(), bits, rate), prior)
        found = parser.apri_search(_core.Trellis(llrs, bits, rate), PUBLISHED.probabilities)
        assert found.tolist() == (path if crc.passes(np.uint8([path]))[0] else [])
        failed, rescued = failed + (not found.size), rescued + bool(found.size)
        parser.feed(packet[:payload])
    assert failed >= 3 and rescued >= 3


@pytest.mark.parametrize("rate", [9, 16, 21, 32])
def test_the_soft_output_is_the_kernels(rate, rng):
    llrs, priors = (
        in_sixteenths(rng.normal(0, 2, (3, n))) for n in (rcpc.coded_length(50, rate), 50)
    )
    for heard, known, soft in zip(llrs, priors, rcpc.sova(llrs, 50, rate, priors), strict=True):
        steps = apri_sova.by_step(heard.tolist(), 50, rate)
        assert apri_sova.soft_output(steps, known.tolist()) == soft.tolist()


def test_both_agree_with_trying_every_packet(rng):
    packets = np.array(list(itertools.product((0, 1), repeat=9)), np.uint8)
    llrs, priors = rng.normal(0, 2, rcpc.coded_length(9, 14)), rng.normal(0, 2, 9)
    metrics, steps = (
        rcpc.encode(packets, 14) @ llrs + packets @ priors,
        apri_sova.by_step(llrs, 9, 14),
    )
    assert (
        apri_sova.search(steps, lambda path: priors[len(path)])
        == packets[metrics.argmax()].tolist()
    )
    exact = [metrics[bit == 1].max() - metrics[bit == 0].max() for bit in packets.T]
    assert apri_sova.soft_output(steps, priors) == pytest.approx(exact)


@pytest.mark.parametrize("shape", [(1, 1), (2, 7), (19, 23)])
def test_the_filters_give_what_the_plain_ones_give(shape, rng):
    def everywhere(value_at):
        return [[value_at(row, col) for col in range(shape[1])] for row in range(shape[0])]

    band = HeardBand(Quantiser(6, -512, 512), rng.normal(size=(*shape, 6)).astype(np.float32))
    heard, words, values = (
        x.tolist() for x in (band.decided(), band.words(), band.quantiser.values)
    )
    assert filters.clamp_outliers(band.decided()).tolist() == everywhere(
        lambda row, col: plain.clamped(heard, row, col, heard[row][col])
    )
    assert filters.correct_bits(band).tolist() == everywhere(
        lambda row, col: plain.bit_corrected(heard, row, col, words[row][col], values)
    )
    indices = rng.integers(0, 256, shape, np.uint8)
    assert filters.switching_median(indices, 60).tolist() == everywhere(
        lambda row, col: plain.index_filtered(indices.tolist(), row, col, 60)
    )
