"""Receivers that use what the source left redundant."""
