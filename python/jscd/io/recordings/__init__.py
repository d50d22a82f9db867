"""Baseband in files and pipes."""
