"""Channel codes: CRC, RCPC with its decoders, LDPC, Reed-Solomon, and interleavers."""
