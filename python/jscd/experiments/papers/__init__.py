"""The three papers' experiments. Each module has run(), which yields sections of a report."""
