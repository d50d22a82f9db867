import binascii
import functools
import heapq
import itertools
import math

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import optional
from helpers import random_bits, run_graph, same
from jscd import Channel, InputError
from jscd.arrays import to_symbols
from jscd.fec import crc, rcpc

blocks = optional.module("gnuradio.blocks")
gr = optional.module("gnuradio.gr")
trellis = optional.module("gnuradio.trellis")

GENERATORS = (0o133, 0o171, 0o145, 0o133)
ORDER = (0, 4, 2, 6, 1, 5, 3, 7)
FREE_DISTANCES = {9: 3, 10: 4, 12: 6, 14: 7, 16: 10, 18: 10, 20: 11, 22: 12, 24: 14, 28: 16, 32: 19}


def outputs(register, step, rate):
    return [
        (register & g).bit_count() % 2
        for j, g in enumerate(GENERATORS)
        if 8 * j + ORDER[step % 8] < rate
    ]


def reference_encode(bits, rate):
    register, coded = 0, []
    for step, bit in enumerate([*map(int, bits), *[0] * 6]):
        register = bit << 6 | register >> 1
        coded += outputs(register, step, rate)
    return coded


def free_distance(rate):
    """The lightest path from the zero state back to it, from any phase of the puncturing."""
    paths, seen = [(sum(outputs(64, step, rate)), 32, step + 1) for step in range(8)], set()
    heapq.heapify(paths)
    while True:
        weight, state, step = heapq.heappop(paths)
        if state == 0:
            return weight
        if (state, step % 8) not in seen:
            seen.add((state, step % 8))
            for register in state, 64 | state:
                heapq.heappush(
                    paths, (weight + sum(outputs(register, step, rate)), register >> 1, step + 1)
                )


def heard(bits, rate, snr):
    """Rounded to the decoders' sixteenths, so that a reference can agree exactly."""
    llrs = Channel("awgn", snr)(to_symbols(rcpc.encode(bits, rate)).ravel())
    return (np.round(16 * llrs.clip(-15, 15)) / 16).reshape(len(bits), -1)


@pytest.mark.parametrize("rate", rcpc.RATES)
def test_encoder_matches_the_definition(rate, rng):
    bits = random_bits(rng, 1, 45)
    assert rcpc.encode(bits, rate)[0].tolist() == reference_encode(bits[0], rate)


def test_free_distances():
    assert {rate: free_distance(rate) for rate in FREE_DISTANCES} == FREE_DISTANCES


def test_crc_is_ccitt():
    packet = crc.packetise(np.unpackbits(np.frombuffer(b"123456789", np.uint8)), 72)
    assert np.packbits(packet[0, 72:]).tobytes() == binascii.crc_hqx(b"123456789", 0xFFFF).to_bytes(
        2, "big"
    )
    assert crc.passes(packet).all()
    assert not crc.passes(packet ^ np.eye(88, dtype=np.uint8)).any()


@pytest.mark.parametrize(("rate", "length"), [(9, 11), (13, 6), (16, 1), (23, 12), (32, 7)])
def test_decisions_and_soft_output_match_brute_force(rate, length, rng):
    words = np.array(list(itertools.product((0, 1), repeat=length)), np.uint8)
    llrs = heard(random_bits(rng, 37, length), rate, -6)
    priors = rng.integers(-40, 40, (37, length)) / 16
    scores = llrs @ rcpc.encode(words, rate).T + priors @ words.T
    decided = rcpc.viterbi(llrs, length, rate, priors)
    assert (
        scores[np.arange(37), decided @ (1 << np.arange(length)[::-1])] == scores.max(axis=1)
    ).all()
    soft = [scores[:, bit == 1].max(axis=1) - scores[:, bit == 0].max(axis=1) for bit in words.T]
    assert (rcpc.sova(llrs, length, rate, priors) == np.transpose(soft)).all()


def test_soft_output_matches_gr_trellis(rng):
    llrs = heard(random_bits(rng, 1, 500), 16, -2)
    siso = trellis.siso_f(
        trellis.fsm(1, 2, [0o133, 0o171]), 506, 0, 0, True, False, trellis.TRELLIS_MIN_SUM
    )
    costs = -llrs.reshape(-1, 2) @ np.array([[0, 0, 1, 1], [0, 1, 0, 1]])
    graph, sink = gr.top_block(), blocks.vector_sink_f()
    graph.connect(blocks.vector_source_f([0] * 1012), siso, sink)
    graph.connect(blocks.vector_source_f(costs.ravel().tolist()), (siso, 1))
    run_graph(graph)
    zero, one = np.reshape(sink.data(), (-1, 2))[:500].T
    assert np.allclose(rcpc.sova(llrs, 500, 16)[0], zero - one, atol=1e-3)


def test_bit_error_rate_meets_the_union_bound_over_twelve_million_bits(rng):
    bits, snr = random_bits(rng, 200, 60000), 0.5
    weights = {10: 36, 12: 211, 14: 1404, 16: 11633, 18: 77433, 20: 502690}
    bound = sum(w * math.erfc(math.sqrt(d * 10 ** (snr / 10))) / 2 for d, w in weights.items())
    errors = rcpc.viterbi(heard(bits, 16, snr), 60000, 16) != bits
    assert 0.6 * bound < errors.mean() < 1.15 * bound
    assert errors[:, 30000:].sum() < 1.4 * errors[:, :30000].sum()


def test_extreme_inputs_do_not_overflow(rng):
    bits = random_bits(rng, 3, 3000)
    llrs, priors = to_symbols(rcpc.encode(bits, 32)) * np.inf, to_symbols(bits) * 1e30
    llrs[:, ::5] = np.nan
    assert (rcpc.viterbi(llrs, 3000, 32, priors) == bits).all()
    assert ((rcpc.sova(llrs, 3000, 32, priors) > 0) == bits).all()


def test_every_vector_path_gives_the_same(on_every_vector_path, rng):
    llrs, priors = heard(random_bits(rng, 41, 333), 19, -4), rng.normal(0, 1, (41, 333))
    assert same(on_every_vector_path(lambda: rcpc.viterbi(llrs, 333, 19, priors)))
    assert same(on_every_vector_path(lambda: rcpc.sova(llrs, 333, 19, priors)))


def test_list_finds_a_packet_exactly_when_its_rank_allows(rng):
    words = np.unpackbits(np.arange(2**18, dtype=">u4").view(np.uint8).reshape(-1, 4), axis=1)[
        :, -18:
    ]
    coded, valid = rcpc.encode(words, 12).astype(np.float32), crc.passes(words)
    ranks = []
    for llrs in heard(crc.append(random_bits(rng, 25, 2)), 12, -5):
        scores = coded @ llrs
        best = scores[valid].max()
        ahead, level = np.count_nonzero(scores > best), np.count_nonzero(scores >= best)
        assert rcpc.encode(rcpc.list_decode(llrs, 18, 12, level)[None], 12)[0] @ llrs == best
        assert not ahead or rcpc.list_decode(llrs, 18, 12, ahead) is None
        ranks.append(ahead)
    assert max(ranks) > 20


@pytest.mark.parametrize("text", ["8/8", "8/33", "3/4", "0/8", "1/5", "fast", ""])
def test_bad_rates_are_refused(text):
    with pytest.raises(InputError, match="8/9 to 8/32"):
        rcpc.parse_rate(text)


@given(st.integers(1, 90), st.integers(9, 32), st.sampled_from([0.04, 1, 99]), st.booleans())
@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=150)
def test_a_lone_packet_gives_just_what_it_gives_in_a_batch(
    on_every_vector_path, bits, rate, scale, has_priors
):
    """The smallest scale makes many ties, and the largest tries to overflow."""
    rng = np.random.default_rng(bits)
    llrs = scale * rng.normal(size=(32, rcpc.coded_length(bits, rate))).astype(np.float32)
    llrs[1], llrs[2] = scale, -scale
    priors = scale * rng.normal(size=(32, bits)).astype(np.float32) if has_priors else None
    for decode in rcpc.viterbi, rcpc.sova:
        batch = decode(llrs, bits, rate, priors)
        few = functools.partial(decode, llrs[:4], bits, rate, priors[:4] if has_priors else None)
        assert same([batch[:4], *on_every_vector_path(few)])
