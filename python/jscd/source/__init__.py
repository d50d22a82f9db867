"""Source coders: the wavelet, SPIHT and its models, and the scalar and vector quantisers."""
