"""The single carrier: frames of BPSK or QPSK, each found and estimated on its own."""
