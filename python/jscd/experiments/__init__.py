"""Training, sweeps and the papers' experiments."""
