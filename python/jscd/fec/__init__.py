"""Channel codes: CRC, RCPC with its decoders, LDPC, and interleavers."""
