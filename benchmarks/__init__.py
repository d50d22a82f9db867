"""Measurements of speed and quality. Run each as `.venv/bin/python -m benchmarks.NAME`."""
