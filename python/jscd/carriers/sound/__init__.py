"""What the waveforms within 300 to 2,700 Hz share: OFDM, the frame's grid, and filters."""
