"""A BPSK receiver of GNU Radio's own blocks: RECORDING.cf32 BITS.u8 SYMBOLS_TO_SKIP."""

import sys

from gnuradio.filter import firdes

from gnuradio import analog, blocks, digital, fec, gr

_SPS, _ARMS, _ROLL_OFF = 4, 32, 0.35


def main(recording: str, output: str, skipped: str) -> None:
    """Runs the receiver on a recording."""
    pulse = firdes.root_raised_cosine(_ARMS, _ARMS * _SPS, 1, _ROLL_OFF, 11 * _ARMS * _SPS)
    slicer, detector = digital.constellation_bpsk().base(), digital.TED_SIGNAL_TIMES_SLOPE_ML
    level = analog.agc_cc(1e-4, 1, 1)
    frequency = digital.fll_band_edge_cc(_SPS, _ROLL_OFF, 45, 0.005)
    timing = digital.symbol_sync_cc(
        detector, _SPS, 0.01, 1, 1, 0.01, 1, slicer, digital.IR_PFB_MF, _ARMS, pulse
    )
    decoder = fec.extended_decoder(fec.cc_decoder.make(2048, 7, 2, [109, 79]), None, puncpat="11")
    graph = gr.top_block()
    graph.connect(blocks.file_source(gr.sizeof_gr_complex, recording), level, frequency, timing)
    real = [digital.costas_loop_cc(0.01, 2), blocks.complex_to_real()]
    # Nothing tells it which symbol of a pair comes first, so the caller tries both.
    pairing = [blocks.skiphead(gr.sizeof_float, 1)] * int(skipped)
    graph.connect(timing, *real, *pairing, decoder, blocks.file_sink(1, output))
    graph.run()


if __name__ == "__main__":
    main(*sys.argv[1:])
