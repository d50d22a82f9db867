"""Carriers: the ways in which a stream's values cross the air, and are heard again."""
