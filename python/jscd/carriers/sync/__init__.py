"""Sync words and places around a stream of bits, for any binary modem to carry."""
