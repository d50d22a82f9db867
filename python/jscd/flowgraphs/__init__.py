"""The flowgraphs that `jscd simulate`, `tx` and `rx` run."""
