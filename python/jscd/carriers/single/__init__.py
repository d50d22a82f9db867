"""The single carrier: frames of BPSK or QPSK, each found and estimated on its own.

To hear a frame, `band` cuts a channel wherever `survey` sees a flat top of our width. `acquisition`
finds the chirps, `estimation` fits the rest, and `demodulator` says where to look next.
"""
