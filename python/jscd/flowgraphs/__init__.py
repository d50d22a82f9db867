"""The flowgraph that `jscd simulate` and the demo run."""
