"""The K=7 rate-1/2 decoders beside GNU Radio's, on 2048-bit frames."""

import ctypes
import functools
import tempfile
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import jscd
from benchmarks.timing import Ratio, compare, require, wall
from gnuradio import blocks, fec, gr, trellis
from jscd.arrays import to_symbols
from jscd.experiments.trials import mean_and_error
from jscd.fec import rcpc

_BITS, _FRAMES, _RATE = 2048, 512, 16
_SISO_FRAMES = 16
_FLOWGRAPH_ROUNDS = 16


def ratios() -> Iterator[tuple[str, Ratio]]:
    """Each key with its ratio."""
    bits = np.random.default_rng(0).integers(0, 2, (_FRAMES, _BITS), np.uint8)
    llrs = jscd.Channel("awgn", 0)(to_symbols(rcpc.encode(bits, _RATE)).ravel()).reshape(
        _FRAMES, -1
    )

    def check(name: str, ours: np.ndarray, peer: np.ndarray) -> None:
        """Frame by frame on the same noise, we may not be worse by two standard errors."""
        count = min(ours.size, peer.size) // _BITS
        our_errors, peer_errors = (
            (decided.reshape(-1, _BITS)[:count] != bits[:count]).sum(axis=1)
            for decided in (ours, peer)
        )
        excess, error = mean_and_error(our_errors - peer_errors)
        require(peer_errors.mean() < 5 and excess <= 2 * error, f"{name}: the error rates differ")

    kernel = _CcKernel(llrs)
    check("viterbi", rcpc.viterbi(llrs, _BITS, _RATE), kernel())
    check("sova", rcpc.sova(llrs, _BITS, _RATE) > 0, kernel())
    yield (
        "viterbi_vs_cc_decoder",
        compare(wall(lambda: rcpc.viterbi(llrs, _BITS, _RATE)), wall(kernel)),
    )
    yield (
        "soft_output_vs_cc_decoder",
        compare(wall(lambda: rcpc.sova(llrs, _BITS, _RATE)), wall(kernel)),
    )

    frames = np.split(llrs, _FRAMES)
    for name, decode in ("viterbi", rcpc.viterbi), ("soft_output", rcpc.sova):
        singly = functools.partial(_one_at_a_time, decode, frames)
        require(
            np.array_equal(np.vstack(singly()), decode(llrs, _BITS, _RATE)),
            f"a lone {name} differs",
        )
        yield f"lone_{name}_vs_cc_decoder", compare(wall(singly), wall(kernel))

    few = llrs[:_SISO_FRAMES]
    siso, sink = _siso_graph(few)
    siso.run()
    costs = np.reshape(sink.data(), (_SISO_FRAMES, -1, 2))[:, :_BITS]
    check("siso", rcpc.sova(few, _BITS, _RATE) > 0, costs[..., 0] > costs[..., 1])
    yield (
        "soft_output_vs_trellis_siso",
        compare(
            wall(lambda: rcpc.sova(llrs, _BITS, _RATE)),
            lambda: wall(_siso_graph(few)[0].run)() * _FRAMES / _SISO_FRAMES,
            5,
        ),
    )

    def our_block() -> Any:
        return jscd.sova_decoder(f"8/{_RATE}", _BITS)

    def their_block() -> Any:
        return fec.extended_decoder(_cc_decoder(), None, puncpat="11")

    # The stock block takes the channel's output, of which an LLR at 0 dB is four times.
    check("block", _run_block(our_block(), llrs, 1)[1], _run_block(their_block(), llrs / 4, 1)[1])
    yield (
        "decoder_block_vs_extended_decoder",
        compare(
            lambda: _run_block(our_block(), llrs, _FLOWGRAPH_ROUNDS)[0],
            lambda: _run_block(their_block(), llrs / 4, _FLOWGRAPH_ROUNDS)[0],
            7,
        ),
    )


def _one_at_a_time(decode: Callable[..., np.ndarray], frames: list[np.ndarray]) -> list[np.ndarray]:
    return [decode(frame, _BITS, _RATE) for frame in frames]


def _cc_decoder() -> Any:
    return fec.cc_decoder.make(_BITS, 7, 2, [109, 79], 0, 0, fec.CC_TERMINATED, False)


class _CcKernel:
    """gr-fec's decoder with no scheduler, on input already in its own 8-bit form."""

    def __init__(self, llrs: np.ndarray) -> None:
        self._decoder = _cc_decoder()
        self._soft = np.clip(128 + 12 * llrs, 0, 255).astype(np.uint8)
        self._bits = np.zeros((len(llrs), _BITS), np.uint8)
        capsule = ctypes.pythonapi.PyCapsule_New
        capsule.restype, capsule.argtypes = ctypes.py_object, [ctypes.c_void_p] * 3
        self._frames = [
            [capsule(row.ctypes.data, None, None) for row in rows]
            for rows in zip(self._soft, self._bits, strict=True)
        ]

    def __call__(self) -> np.ndarray:
        for soft, bits in self._frames:
            self._decoder.generic_work(soft, bits)
        return self._bits


def _siso_graph(llrs: np.ndarray) -> tuple[Any, Any]:
    costs = -llrs.reshape(-1, 2) @ np.array([[0, 0, 1, 1], [0, 1, 0, 1]])
    machine = trellis.fsm(1, 2, [0o133, 0o171])
    siso = trellis.siso_f(
        machine, _BITS + rcpc.TAIL_BITS, 0, 0, True, False, trellis.TRELLIS_MIN_SUM
    )
    graph, sink = gr.top_block(), blocks.vector_sink_f()
    graph.connect(blocks.vector_source_f([0] * llrs.size), (siso, 0), sink)
    graph.connect(blocks.vector_source_f(costs.ravel().tolist()), (siso, 1))
    return graph, sink


def _run_block(decoder: Any, values: np.ndarray, rounds: int) -> tuple[float, np.ndarray]:
    graph = gr.top_block()
    sink = blocks.vector_sink_b() if rounds == 1 else blocks.null_sink(1)
    with tempfile.NamedTemporaryFile() as file:
        np.tile(values.ravel(), rounds).tofile(file.name)
        graph.connect(blocks.file_source(gr.sizeof_float, file.name), decoder, sink)
        return wall(graph.run)(), np.array(sink.data() if rounds == 1 else [])
