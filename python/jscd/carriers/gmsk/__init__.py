"""Coherent GMSK: the single carrier's frames and receiver, for a sender of two tones."""
