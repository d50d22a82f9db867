"""The three papers' methods in plain Python, for reading. The tests hold the fast ones to them."""
