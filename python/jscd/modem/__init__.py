"""Frames, synchronisation and recordings: from a stream's symbols to the air and back."""
