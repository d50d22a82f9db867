"""OFDM with long symbols, which outlast a room's echo."""
